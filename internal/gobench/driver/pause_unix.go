//go:build unix

package driver

import (
	"os/exec"
	"syscall"
)

const canPause = true

// pause and resume signal the command's whole group. They fail only if the process has
// ended, which its output shows.

func pause(cmd *exec.Cmd)  { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGSTOP) }
func resume(cmd *exec.Cmd) { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGCONT) }
