//go:build !unix

package driver

import "os/exec"

const canPause = false

func pause(*exec.Cmd)  {}
func resume(*exec.Cmd) {}
