//go:build !unix

package gotest

import "os/exec"

// killAsGroup leaves the default, which kills only the process itself.
func killAsGroup(*exec.Cmd) {}

const canPause = false

func pause(*exec.Cmd)  {}
func resume(*exec.Cmd) {}
