package main_test

// The release_*_test.go files hold the command to what its last release did. They know it
// only as a user does: by its arguments, its output and its files. This file has what they
// share. See docs/compatibility.md.

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

var record = flag.String("record", "",
	"test the tune binary at this absolute `path`, and record its facts as the release's")

// releaseDir has files that the released command wrote, and the facts recorded of it.
const releaseDir = "testdata/release"

// workspace returns a temporary copy of releaseDir.
func workspace(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(releaseDir)); err != nil {
		t.Fatal(err)
	}
	return dir
}

// command returns a command that runs a program in dir. TestMain puts tune on the path.
func command(t *testing.T, dir, program string, args ...string) *exec.Cmd {
	if program == "tune" {
		program = cmp.Or(*record, program)
	}
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(),
		"CROSSOVER_PROFILE=",
		"GIT_CONFIG_GLOBAL="+os.DevNull,
		"GOFLAGS=-buildvcs=false",
		"GORACE=atexit_sleep_ms=0", // or each process of a -race build waits for a second
	)
	return cmd
}

// expect runs a command that must end with the exit code, and returns what it printed.
func expect(t *testing.T, code int, cmd *exec.Cmd) (stdout, stderr string) {
	t.Helper()
	var out, log bytes.Buffer
	cmd.Stdout = &out
	cmd.Stderr = &log
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	if got := cmd.ProcessState.ExitCode(); got != code {
		t.Fatalf("%v: exit code %d, want %d\n%s%s", cmd.Args, got, code, &out, &log)
	}
	return out.String(), log.String()
}

// runTune runs tune in dir, where it must succeed, and returns its standard output.
func runTune(t *testing.T, dir string, args ...string) string {
	t.Helper()
	stdout, _ := expect(t, 0, command(t, dir, "tune", args...))
	return stdout
}

// interruptRun starts a run into dir/out, interrupts it after its first round, and returns
// its exit code.
func interruptRun(t *testing.T, dir, out string, args ...string) int {
	t.Helper()
	cmd := command(t, dir, "tune", append([]string{"--out", out, "--budget", "1h"}, args...)...)
	var log bytes.Buffer
	cmd.Stderr = &log
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait() // the exit code tells how it ended
		close(ended)
	}()
	for !hasRound(filepath.Join(dir, out, "samples.jsonl")) {
		select {
		case <-ended:
			t.Fatalf("%v ended before its first round: %v\n%s", cmd.Args, cmd.ProcessState, &log)
		case <-time.After(time.Millisecond):
		}
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil && !errors.Is(err, os.ErrProcessDone) {
		t.Fatal(err)
	}
	<-ended
	return cmd.ProcessState.ExitCode()
}

func hasRound(samplesPath string) bool {
	data, err := os.ReadFile(samplesPath)
	return err == nil && bytes.Contains(data, []byte(`{"round":`))
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t *testing.T, text string, path ...string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(path...), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func lines(text string) []string {
	return strings.Split(strings.TrimSpace(text), "\n")
}

// separator divides the fields of a fact.
const separator = " | "

// fact returns one thing that is true of the command, such as "gate | --budget | duration".
func fact(fields ...string) string { return strings.Join(fields, separator) }

// holds reports whether want is among the facts. It may have gained fields at its end, as
// a CSV header may gain columns.
func holds(facts []string, want string) bool {
	return slices.ContainsFunc(facts, func(got string) bool {
		return got == want || strings.HasPrefix(got, want+separator)
	})
}

// checkHold fails for each wanted fact that does not hold.
func checkHold(t *testing.T, got, want []string) {
	t.Helper()
	if len(want) == 0 {
		t.Fatal("there are no facts to check")
	}
	for _, fact := range want {
		if !holds(got, fact) {
			t.Errorf("no longer true: %s", fact)
		}
	}
	if t.Failed() {
		t.Logf("true now:\n%s", strings.Join(got, "\n"))
	}
}

// checkRecorded fails unless all that was recorded of the release under this name still holds.
// With -record it records the facts instead.
func checkRecorded(t *testing.T, name string, facts []string) {
	t.Helper()
	facts = slices.Compact(slices.Sorted(slices.Values(facts)))
	path := filepath.Join(releaseDir, "facts", name+".txt")
	if *record != "" {
		var text strings.Builder
		for i, fact := range facts {
			if implied := holds(facts[i+1:], fact); !implied {
				text.WriteString(fact + "\n")
			}
		}
		writeFile(t, text.String(), path)
	}
	checkHold(t, facts, lines(readFile(t, path)))
}
