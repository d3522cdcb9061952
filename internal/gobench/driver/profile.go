package driver

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/agent/inside"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A Recording is some profiles of each side, which cover the same number of ops.
type Recording struct {
	Profiles [2][][]byte // in pprof's format
	Ops      int
}

// Lengths of one side's profile on one layout, in multiples of Options.Slice.
const (
	profileLength = 50
	coarseLength  = 200 // where only the kernel's ticks take samples
	memoryLength  = 1   // since every allocation is recorded, which makes it some tens of times as long
)

// Profile runs a benchmark that has been timed once more, under the profiler. An accident of alignment would pass
// for a cost, so a profile of time covers several layouts, as far as a limit allows.
func (l *Layouts) Profile(
	ctx context.Context, b *Benchmark, what inside.Sampling, limit time.Duration,
) (r Recording, err error) {
	l.closeSession()
	layouts, length := min(len(b.Layouts), MinLayouts), profileLength*l.options.Slice
	switch {
	case what == inside.SampleMemory:
		layouts, length = 1, memoryLength*l.options.Slice
	case b.Apart || b.pace.shares:
		length = coarseLength * l.options.Slice
	}
	const bothHalves = 2 // of a cache line, which even and odd layouts have
	length = min(length, limit/(2*bothHalves))
	start := time.Now()
	for index := 0; index < layouts && err == nil; index++ {
		if index > 0 && index%bothHalves == 0 && time.Since(start) > limit {
			break
		}
		err = l.record(ctx, b, index, what, length, &r)
	}
	return r, err
}

// record adds a profile of each side on one layout.
func (l *Layouts) record(
	ctx context.Context, b *Benchmark, index int, what inside.Sampling, length time.Duration, r *Recording,
) error {
	binaries, err := l.binariesOf(ctx, b, index)
	if err != nil {
		return err
	}
	var files [2]string
	for side, binary := range binaries {
		files[side] = filepath.Join(filepath.Dir(binary.Path), "profile")
		defer os.Remove(files[side])
		flags := []string{"-test.cpuprofile=" + files[side]}
		if what == inside.SampleMemory {
			flags = []string{"-test.memprofile=" + files[side]}
		}
		if what == inside.SampleMemory && b.Apart {
			flags = append(flags, "-test.memprofilerate=1")
		}
		binaries[side] = binary.With(flags...)
	}
	var ops int
	if b.Apart {
		ops, err = l.sampleApart(ctx, b, binaries, length)
	} else {
		ops, err = l.sampleInside(ctx, b, binaries, what, length)
	}
	if err != nil {
		return err
	}
	r.Ops += ops
	for side, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		r.Profiles[side] = append(r.Profiles[side], data)
	}
	return nil
}

func (l *Layouts) sampleInside(
	ctx context.Context, b *Benchmark, binaries Binaries, what inside.Sampling, length time.Duration,
) (ops int, err error) {
	s := l.options.startPair(ctx, binaries)
	defer s.close()
	s.seek(b.Name)
	s.warm(b.pace)
	sampled := series{n: b.pace.n, slices: int(max(length/max(b.pace.wall, 1), 1)), sample: what}
	sampled.together = b.pace.isTogether()
	s.run(sampled)
	s.leave()
	return sampled.n * sampled.slices, s.err
}

// sampleApart leaves the profiles to package testing, so they have the set-up too.
func (l *Layouts) sampleApart(
	ctx context.Context, b *Benchmark, binaries Binaries, length time.Duration,
) (ops int, err error) {
	op := stats.Median(slices.Concat(b.Values(Before, format.TimeUnit), b.Values(After, format.TimeUnit)))
	ops = 1
	if op > 0 {
		ops = int(min(max(length.Seconds()/op, 1), mostIterations))
	}
	if _, fault := l.runApart(ctx, b, binaries, Iterations(ops)); fault != nil {
		return 0, fault.Err
	}
	return ops, nil
}
