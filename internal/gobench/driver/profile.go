package driver

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// A Recording is some profiles of each side, which cover the same number of ops.
type Recording struct {
	Profiles [2][][]byte // in pprof's format
	Ops      int
}

// Profile runs a benchmark once more under the profiler, with n iterations in each process. An accident of alignment
// would pass for a cost, so it covers up to that many layouts, as far as a limit allows. threads says that the
// benchmark uses them.
func (d *Driver) Profile(
	ctx context.Context, b *Benchmark, what inside.Sampling, n, layouts int, threads bool, limit time.Duration,
) (r Recording, err error) {
	const bothHalves = 2 // of a cache line, which even and odd layouts have
	start := time.Now()
	for layout := range layouts {
		if layout > 0 && layout%bothHalves == 0 && time.Since(start) > limit {
			break
		}
		binaries, err := d.link(ctx, b, layout, func() time.Duration { return time.Since(start) })
		if err != nil {
			return r, err
		}
		for side, binary := range binaries {
			profile, err := d.profileOne(ctx, b, binary, series{n: n, slices: 1, sample: what}, threads)
			if err != nil {
				return r, err
			}
			r.Profiles[side] = append(r.Profiles[side], profile)
		}
		r.Ops += n
	}
	return r, nil
}

func (d *Driver) profileOne(
	ctx context.Context, b *Benchmark, binary *build.Binary, sampled series, threads bool,
) ([]byte, error) {
	if sampled.sample == inside.SampleStacks {
		return d.profileStacks(ctx, b, binary, sampled.n)
	}
	file := filepath.Join(filepath.Dir(binary.Path), "profile")
	defer os.Remove(file)
	flag := "-test.cpuprofile="
	if sampled.sample == inside.SampleMemory {
		flag = "-test.memprofile="
	}
	binary = binary.With(flag + file)
	if b.Pair.Support.Slices && b.remedy == (remedy{}) {
		s := d.options.startSession(ctx, binary)
		s.seek(b.Name)
		s.run(series{n: 1, slices: 1})
		s.warm(slicing{n: 1, shares: threads})
		s.run(sampled)
		s.leave()
		if s.close(); s.err == nil {
			return os.ReadFile(file)
		}
	}
	// The profile of an ordinary run has the set-up too.
	if sampled.sample == inside.SampleMemory {
		binary = binary.With("-test.memprofilerate=1")
	}
	s := setting{name: b.Name, company: b.remedy.company, hasMeter: b.hasMeter(), core: inside.AnyCore}
	s.n, s.length = sampled.n, d.options.Slice
	if _, err := d.run(ctx, binary, s); err != nil {
		return nil, err
	}
	return os.ReadFile(file)
}
