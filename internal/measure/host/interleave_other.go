//go:build !linux

package host

import "time"

// Interleave does nothing, since only Linux holds threads to a core.
func Interleave(int, time.Duration) (stop func()) { return func() {} }

// SideBySide makes no call and returns nil, since only Linux holds threads to a core.
func SideBySide([]func()) []time.Duration { return nil }
