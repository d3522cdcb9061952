// Package child runs other programs, so that none of them outlives this one.
//
// Each [Cmd] leads a process group, which is killed when its context ends. That cannot help if
// this process is killed itself, so the system is asked to end the groups then: on Unix by a
// small guardian process, and on Windows by a job object.
//
// No command but a benchmark has a terminal. One that would ask for a password there fails, where a process of a
// background group would be stopped, and so wait for ever.
//
// Ctrl-Z reaches only this process. A benchmark that went on would keep a core busy, and one that
// was stopped would give a wrong time, so each is killed. [Stops] tells its caller to run it again.
// [NewClock] and [WithTimeout] do not count the time that this process was stopped.
package child

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// A Cmd is a command that is killed with all that it started.
type Cmd struct {
	*exec.Cmd
	Benchmark bool // it is timed, and so does not survive Ctrl-Z
}

// noPrompts keeps git, its credential manager and ssh from asking for a password, in a window too. The go command may
// run them as well. A user who has told ssh to run a program for that has one which does not ask.
var noPrompts = []string{
	"GIT_TERMINAL_PROMPT=0", "GCM_INTERACTIVE=never",
	"SSH_ASKPASS_REQUIRE=" + cmp.Or(os.Getenv("SSH_ASKPASS_REQUIRE"), "never"),
}

// Command returns a command that ends with ctx, or with this process.
func Command(ctx context.Context, dir, name string, args ...string) *Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	cmd.WaitDelay = time.Second // for the output that a child of it may hold open
	cmd.Env = append(cmd.Environ(), noPrompts...)
	killGroupOnCancel(cmd)
	return &Cmd{Cmd: cmd}
}

// Start starts the command. Wait must follow.
func (c *Cmd) Start() error { return start(c) }

// Wait waits for the command to end. It may leave a child behind that holds its output open.
func (c *Cmd) Wait() error {
	defer forget(c)
	if err := c.Cmd.Wait(); !errors.Is(err, exec.ErrWaitDelay) {
		return err
	}
	return nil
}

// Run starts the command, and waits for it to end.
func (c *Cmd) Run() error {
	if err := c.Start(); err != nil {
		return err
	}
	return c.Wait()
}

// A Failure is the error of a command that ran.
type Failure struct {
	Said string // all that it said of the cause
}

func (f *Failure) Error() string { return Tail(f.Said) }

// Output runs the command and returns its standard output.
func (c *Cmd) Output() ([]byte, error) {
	var stdout, stderr bytes.Buffer
	c.Stdout, c.Stderr = &stdout, &stderr
	err := c.Run()
	if _, ran := errors.AsType[*exec.ExitError](err); ran {
		said := cmp.Or(strings.TrimSpace(stderr.String()), strings.TrimSpace(stdout.String()), err.Error())
		return stdout.Bytes(), &Failure{said}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot run %s: %w", c.Args[0], err)
	}
	return stdout.Bytes(), nil
}

// Tail returns a program's output cut to a length that suits a message. A crash
// starts with its cause, and a log ends with it, so both ends are kept.
func Tail(output string) string {
	const (
		kept    = 8   // lines at each end
		longest = 300 // bytes in a line
	)
	lines := strings.Split(strings.TrimSpace(output), "\n")
	if len(lines) > 2*kept {
		lines = slices.Concat(lines[:kept], []string{"…"}, lines[len(lines)-kept:])
	}
	for i, line := range lines {
		lines[i] = strings.ReplaceAll(line[:min(len(line), longest)], "\t", "    ")
	}
	return strings.Join(lines, "\n")
}
