//go:build !unix

package build

import "os/exec"

// killAsGroup leaves the default, which kills only the process itself.
func killAsGroup(*exec.Cmd) {}
