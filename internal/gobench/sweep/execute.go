package sweep

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/measure/search"
)

// warmUp runs each command once before it is timed, and compares what they print.
func (c *commands) warmUp(ctx context.Context, s *search.Sweeper, arms []int, at setting) error {
	var first []byte
	for i, arm := range arms {
		digest := sha256.New()
		if _, err := c.time(ctx, c.templates[arm], at, digest); err != nil {
			return err
		}
		switch {
		case i == 0:
			first = digest.Sum(nil)
		case bytes.Equal(digest.Sum(nil), first):
		case c.Check:
			return fmt.Errorf("the outputs of %q and %q differ at %v", c.Lines[arms[0]], c.Lines[arm], at)
		default:
			note(s, "The commands do not all print the same; --check makes that an error.")
		}
	}
	return nil
}

// time prepares a command, and returns how long it then takes. Its output goes to stdout, or nowhere if that is nil.
func (c *commands) time(ctx context.Context, t template, at setting, stdout io.Writer) (time.Duration, error) {
	for {
		stops := child.Stops()
		if c.prepare != nil {
			if _, err := c.execute(ctx, *c.prepare, at, nil); err != nil && child.Stops() == stops {
				return 0, fmt.Errorf("the preparation %w", err)
			}
		}
		took, err := c.execute(ctx, t, at, stdout)
		if child.Stops() == stops || stdout != nil { // else Ctrl-Z has ended it
			return took, err
		}
	}
}

func (c *commands) execute(ctx context.Context, t template, at setting, stdout io.Writer) (time.Duration, error) {
	words := slices.Clone(t.words)
	for i := range words {
		words[i] = at.fill(words[i])
	}
	limited, _, cancel := child.WithTimeout(ctx, c.Timeout)
	defer cancel()
	var said firstBytes
	cmd := child.Command(limited, "", words[0], words[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.Benchmark = stdout, &said, stdout == nil
	start := time.Now()
	err := cmd.Run()
	took := time.Since(start)
	switch {
	case err == nil || ctx.Err() != nil:
		return took, ctx.Err()
	case limited.Err() != nil:
		return 0, fmt.Errorf("%q timed out at %v: it was stopped after %v; see --timeout", t.line, at, c.Timeout)
	}
	excerpt := strings.TrimSuffix("\n"+child.Tail(string(said)), "\n")
	return 0, fmt.Errorf("%q failed at %v: %w%s", t.line, at, err, excerpt)
}

// String returns text such as "m = 4, n = 100".
func (s setting) String() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(s)) {
		parts = append(parts, fmt.Sprintf("%s = %d", name, s[name]))
	}
	return strings.Join(parts, ", ")
}

// firstBytes keeps enough of what is written for a message.
type firstBytes []byte

func (b *firstBytes) Write(p []byte) (int, error) {
	const kept = 1 << 16
	*b = append(*b, p[:min(len(p), kept-len(*b))]...)
	return len(p), nil
}
