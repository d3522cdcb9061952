package driver

import (
	"context"
	"time"

	"github.com/crossover/crossover/internal/measure/race"
)

// Glance gives each of some benchmarks of one origin a Hint, from a few slices in one pair of processes. That takes
// a twentieth of a visit, but the heap is cold and the others have been there before, so it is no sample.
// The benchmarks must be in go test's order, and their ops quick.
func (l *Layouts) Glance(ctx context.Context, benchmarks []*Benchmark, until race.Deadline) error {
	const slices = 8
	if err := until.Allow(ctx, 0); err != nil {
		return err
	}
	binaries, err := l.binaries(ctx, benchmarks[0].Origin, 0)
	if err != nil {
		return err
	}
	l.closeSession()
	defer func(start time.Duration) { l.Measured += until.Now() - start }(until.Now())
	s := l.options.startPair(ctx, binaries)
	defer s.close()
	for _, b := range benchmarks {
		if err := until.Allow(ctx, 0); err != nil || s.err != nil { // its visit will show a fault
			return err
		}
		s.seek(b.Name)
		one := s.probe(1, 0)
		p := pace{n: int(max(l.options.Slice/slicesAlone/max(one.wall, 1), 1)), shares: true}
		s.run(series{n: p.n, slices: slices})
		if s.err == nil {
			b.Hint = middleChange(opTimes(p, s.replies[Before].Slices), opTimes(p, s.replies[After].Slices))
		}
		s.leave()
	}
	return nil
}
