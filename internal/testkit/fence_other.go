//go:build !linux && !darwin

package testkit

import "slices"

// Fenced returns a copy of s. On Linux and macOS the copy lies against an
// unmapped page.
func Fenced[E any](_ Cleaner, s []E, _ bool) []E { return slices.Clip(slices.Clone(s)) }
