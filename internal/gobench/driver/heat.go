package driver

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// A Heat times one benchmark in many binaries, by ordinary short runs that all share one core. It needs the agent.
//
// A [Rotation] is sharper where slices are short. But the machine changes between one long slice and the next, and a
// benchmark that repeats its set-up in each call has only long ones.
type Heat struct {
	driver *Driver
	name   string
	n      int
	took   time.Duration // by one process
	memory int64         // likewise
	alone  bool          // its runs cannot share a core

	counts map[string]int // of the entrants that have run, by name
}

// An Entrant is a binary in a heat, and a name by which later rounds know it.
type Entrant struct {
	Name   string
	Binary *build.Binary
}

// NewHeat calibrates a benchmark. took is as for a Benchmark.
func (d *Driver) NewHeat(ctx context.Context, b *build.Binary, name string, took time.Duration) (*Heat, error) {
	member := NewMember(name, nil, took)
	request := GroupRequest{Group: &Group{Support: toolchain.Support{Meter: true}}, Binary: b}
	for {
		start := time.Now()
		r, isLongEnough, err := d.runMember(ctx, request, member, inside.AnyCore)
		if err != nil {
			return nil, err
		}
		if isLongEnough {
			return &Heat{
				driver: d, name: name, n: r.Iterations, took: time.Since(start), memory: member.PeakMemory(),
				alone: !isOnlyWork(r, 1), counts: map[string]int{},
			}, nil
		}
	}
}

// isOnlyWork reports whether a run that had its core among so many has neither threads nor a clock of its own, and does
// not plainly wait.
func isOnlyWork(r record.Run, sharers int) bool {
	waits := r.Blocked && r.Elapsed > 2*time.Duration(sharers)*r.Work
	return !r.Threads && !waits && !slices.Contains(r.Reported, format.TimeUnit)
}

// IsAlone reports whether its runs follow one another, with all processors.
func (h *Heat) IsAlone() bool { return h.alone }

// coresFor returns those on which so many entrants can each have a round, or none if they must run alone.
func (h *Heat) coresFor(entrants int) []int {
	const roomToGrow = 4
	cores, available := h.driver.cores, h.driver.memory
	if h.alone {
		return nil
	}
	if wanted := roomToGrow * h.memory * int64(entrants); wanted > 0 && available > 0 {
		return cores[len(cores)-int(min(available/wanted, int64(len(cores)))):]
	}
	return cores
}

// Forecast returns about what each round of so many entrants will take.
func (h *Heat) Forecast(entrants int) time.Duration {
	return h.took * time.Duration(entrants) / time.Duration(max(len(h.coresFor(entrants)), 1))
}

// Time returns the figures of each entrant in up to so many rounds, of which each core takes one. It returns none if it
// has found that the runs cannot share a core. An error is an *ArmError.
func (h *Heat) Time(ctx context.Context, entrants []Entrant, most int) (rounds [][]Figures, err error) {
	cores, turn := h.coresFor(len(entrants)), groupTurn
	if cores = cores[max(len(cores)-most, 0):]; len(cores) == 0 {
		cores, turn = []int{inside.AnyCore}, 0
	}
	runs, errs := make([][]run, len(cores)), make([][]error, len(cores))
	var jobs []func(core int)
	for i := range cores {
		jobs = append(jobs, func(core int) { runs[i], errs[i] = h.round(ctx, entrants, core) })
	}
	onCores(cores, turn, jobs)
	isMisled := false
	for i := range cores {
		var figures []Figures
		for arm, r := range runs[i] {
			if errs[i][arm] != nil {
				return nil, &ArmError{arm, errs[i][arm]}
			}
			isMisled = isMisled || turn > 0 && !isOnlyWork(r.Run, len(entrants))
			figures = append(figures, r.Values)
		}
		rounds = append(rounds, figures)
	}
	for arm, r := range runs[0] {
		h.noteLength(entrants[arm].Name, r)
	}
	if isMisled {
		h.alone = true
		return nil, nil
	}
	return rounds, nil
}

// noteLength gives an entrant the count of all the others, on which the cost of an op may depend, unless it is far
// slower than they.
func (h *Heat) noteLength(entrant string, r run) {
	const farSlower = 4
	h.counts[entrant] = r.Iterations
	usual := max(h.took, h.driver.options.ShortLength())
	if r.length > farSlower*usual {
		h.counts[entrant] = max(int(float64(r.Iterations)*float64(usual)/float64(r.length)), 1)
	}
}

// round runs each entrant once: all at once on a core, and else one after the other.
func (h *Heat) round(ctx context.Context, entrants []Entrant, core int) ([]run, []error) {
	runs, errs := make([]run, len(entrants)), make([]error, len(entrants))
	s := setting{name: h.name, hasMeter: true, core: core, sharers: len(entrants), length: h.took}
	if core != inside.AnyCore {
		// A new entrant may start goroutines, but only if it has a second processor.
		s.mostProcs = 1
		if slices.ContainsFunc(entrants, func(e Entrant) bool { return h.counts[e.Name] == 0 }) {
			s.mostProcs = 2
		}
	}
	var all sync.WaitGroup
	for _, i := range rand.Perm(len(entrants)) {
		own := s
		if own.n = h.counts[entrants[i].Name]; own.n == 0 {
			own.n = h.n
		}
		all.Go(func() { runs[i], errs[i] = h.driver.run(ctx, entrants[i].Binary, own) })
		if core == inside.AnyCore {
			all.Wait()
		}
	}
	all.Wait()
	return runs, errs
}
