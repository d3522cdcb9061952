//go:build unix

package child_test

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/testkit"
)

// The pipe ends only once every process that has inherited it is gone.
func TestACommandEndsWithAllThatItStarted(t *testing.T) {
	from, to, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer from.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cmd := child.Command(ctx, "", "sh", "-c", "sleep 1000 & echo; wait")
	cmd.Stdout = to
	if err := errors.Join(cmd.Start(), to.Close(), from.SetReadDeadline(time.Now().Add(time.Minute))); err != nil {
		t.Fatal(err)
	}
	if _, err := from.Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	cancel()
	if _, err := io.ReadAll(from); err != nil || cmd.Wait() == nil {
		t.Errorf("its child is still there, or it ended of itself: %v", err)
	}
}

func TestOutputSaysWhyACommandFailed(t *testing.T) {
	run := func(name string, args ...string) error {
		_, err := child.Command(t.Context(), "", name, args...).Output()
		return err
	}
	for script, want := range map[string]string{
		"echo out; echo err >&2; exit 1": "err", "echo out; exit 1": "out", "exit 3": "exit status 3",
	} {
		failure, ok := errors.AsType[*child.Failure](run("sh", "-c", script))
		if !ok || failure.Said != want {
			t.Errorf("%s gave %v, want %q", script, failure, want)
		}
	}
	testkit.WantError(t, run("no-such-program"), "cannot run no-such-program")
}

func TestPeakMemoryIsInBytes(t *testing.T) {
	cmd := child.Command(t.Context(), "", "sh", "-c", ":")
	testkit.WantEqual(t, "before it has run", cmd.PeakMemory(), 0)
	if err := cmd.Run(); err != nil || cmd.PeakMemory() < 100<<10 || cmd.PeakMemory() > 1<<30 {
		t.Errorf("got %d, %v", cmd.PeakMemory(), err)
	}
}

func TestTailKeepsBothEnds(t *testing.T) {
	lines := strings.Split(child.Tail("panic\n"+strings.Repeat("frame\n", 1000)+strings.Repeat("x", 1000)), "\n")
	if len(lines) != 17 || lines[0] != "panic" || lines[8] != "…" || len(lines[16]) != 300 {
		t.Errorf("got %q", lines)
	}
}

func TestATimeoutEndsItsContext(t *testing.T) {
	ctx, renew, cancel := child.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	renew()
	<-ctx.Done()
	patient, _, cancel := child.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	testkit.WantEqual(t, "an hour later", patient.Err(), nil)
}
