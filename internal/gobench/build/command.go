package build

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// Command returns a command that, when ctx ends, is killed with all that it started.
func Command(ctx context.Context, dir, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	cmd.WaitDelay = time.Second // for the output that a child of it may hold open
	killAsGroup(cmd)
	return cmd
}

// Output runs cmd and returns its standard output. An error holds what the command
// said of it.
func Output(cmd *exec.Cmd) ([]byte, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if _, ran := errors.AsType[*exec.ExitError](err); ran {
		return out, errors.New(cmp.Or(Tail(stderr.String()), Tail(string(out)), err.Error()))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot run %s: %w", cmd.Args[0], err)
	}
	return out, nil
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
