package driver

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/agent"
	"github.com/crossover/crossover/internal/gobench/agent/inside"
	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/objfile"
)

// traceLength is the length of the longest traced run, in multiples of Options.Slice. Some code runs
// only once there have been many iterations.
const traceLength = 25

// Trace finds when each of some leaves runs any of the functions that are named. The binary must have the
// agent, and placed is all its functions.
func (o Options) Trace(
	ctx context.Context, b *build.Binary, placed []objfile.Placed, named map[string]bool, leaves []string,
) (map[string]inside.Traced, error) {
	anchor := slices.IndexFunc(placed, func(f objfile.Placed) bool { return f.Name == agent.Anchor })
	if anchor < 0 {
		return nil, errors.New("the binary has no agent")
	}
	addresses := fmt.Appendln(nil, placed[anchor].Address)
	for _, f := range placed {
		if named[f.Name] {
			addresses = fmt.Appendln(addresses, f.Address)
		}
	}
	file := filepath.Join(filepath.Dir(b.Path), "traced")
	if err := os.WriteFile(file, addresses, 0o666); err != nil {
		return nil, err
	}

	found := map[string]inside.Traced{}
	for len(found) < len(leaves) && ctx.Err() == nil {
		s := o.startAlone(ctx, b, file)
		if s.err != nil {
			s.close()
			return nil, s.err
		}
		s.traceSome(leaves[len(found):], found, traceLength*o.Slice)
		s.close()
	}
	return found, ctx.Err()
}

// traceSome traces the first of the leaves, and as many more as it is best to in the same process. What
// has run for one counts as set-up for those after it.
func (s *session) traceSome(leaves []string, found map[string]inside.Traced, length time.Duration) {
	start := time.Now()
	s.seek(leaves[0])
	isDear := time.Since(start) >= dearStart
	for i, name := range leaves {
		if i > 0 {
			s.seek(name)
		}
		if i > 0 && s.err != nil {
			return
		}
		isSure := func() bool { return s.replies[0].Traced >= inside.WhileTimed }
		first := s.probe(1, time.Hour)
		if first.timed < slowOp && !isSure() {
			one := s.probe(1, time.Hour) // which is warm
			s.climb(one, length+2*(one.wall-one.timed), isSure)
		}
		s.leave()
		found[name] = s.replies[0].Traced
		if s.err != nil {
			found[name] = inside.Unknown
		}
		// A process that has had a child can tell nothing of later benchmarks either.
		if found[name] == inside.Unknown || !isDear {
			return
		}
	}
}
