package driver

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
	"github.com/crossover/crossover/internal/measure/race"
)

// The two sides of a gate are nearly the same code, so what a shared core does to one it does to the other. The members
// of a group are different code. So they take longer turns, in which refilling the caches counts for less. And they
// share a core only if each, when it is alone, takes just as long as it works.

const (
	// groupTurn is for short runs. Whole ones have the system's own turns, of a few milliseconds.
	groupTurn = time.Millisecond

	// testingGrowth is the factor by which package testing lets a count grow.
	testingGrowth = 100
)

// A Group is benchmarks of one package that are compared with each other, by one unit.
type Group struct {
	Unit    string
	Support toolchain.Support

	alone bool // they cannot share a core
}

// A Member is a benchmark of a group.
type Member struct {
	benchmark Benchmark
	env       []string
	isProbed  bool
}

// NewMember returns the member that runs a leaf with more variables in its environment. took is as for a Benchmark.
func NewMember(name string, env []string, took time.Duration) *Member {
	m := &Member{env: env, benchmark: Benchmark{Name: name, Took: took}}
	m.benchmark.calibration.growth = testingGrowth
	return m
}

// PeakMemory returns the most bytes that a run has held, or 0.
func (m *Member) PeakMemory() int64 { return m.benchmark.calibration.peakMemory }

// A GroupRequest asks for one run of each of some members.
type GroupRequest struct {
	Group   *Group
	Members []*Member
	Binary  *build.Binary
	Whole   bool
}

// A GroupResult answers a request. It has runs or faults, or else there was no time.
type GroupResult struct {
	Runs   []record.Run // by member
	Faults []error      // likewise, with nil for those that did not fail
	Took   time.Duration

	// Unshared says that the group has turned out to need runs alone, so its earlier ones do not count. Reason has the
	// faults that showed it, if any did.
	Unshared bool
	Reason   error
}

// Compare answers some requests. It starts nothing after the deadline.
func (d *Driver) Compare(ctx context.Context, requests []GroupRequest, until race.Deadline) []GroupResult {
	results := make([]GroupResult, len(requests))
	var shared, alone []int
	var jobs []func(core int)
	for i, r := range requests {
		if results[i].Faults = d.probe(ctx, r, until); results[i].Faults != nil {
			continue
		}
		if r.Group.alone {
			alone = append(alone, i)
			continue
		}
		shared = append(shared, i)
		jobs = append(jobs, func(core int) { results[i] = d.runGroup(ctx, r, core, until) })
	}
	turn := groupTurn
	if slices.ContainsFunc(requests, func(r GroupRequest) bool { return r.Whole }) {
		turn = 0
	}
	onCores(d.cores[max(len(d.cores)-len(jobs), 0):], turn, jobs)
	for _, i := range shared {
		// A failure may be one of sharing, as for a port. If it is not, it comes back when the group runs alone.
		if g := requests[i].Group; results[i].Faults != nil || requests[i].Whole && wasMisled(results[i].Runs) {
			g.alone, results[i] = true, GroupResult{Unshared: true, Reason: cmp.Or(results[i].Faults...)}
		}
	}
	for _, i := range alone {
		results[i] = d.runGroup(ctx, requests[i], inside.AnyCore, until)
	}
	if ctx.Err() != nil { // which is no fault of theirs
		for i := range results {
			results[i] = GroupResult{Runs: results[i].Runs}
		}
	}
	return results
}

// probe runs each new member alone, to count its iterations and to see whether it can share a core. It returns their
// faults.
func (d *Driver) probe(ctx context.Context, r GroupRequest, until race.Deadline) []error {
	g := r.Group
	g.alone = g.alone || !g.Support.SharedCore
	faults := make([]error, len(r.Members))
	var memory int64
	for i, m := range r.Members {
		// Other work on the machine can make one run look as if it waited.
		const tries = 2
		one := GroupRequest{Group: g, Members: []*Member{m}, Binary: r.Binary}
		for try := 1; !m.isProbed && !g.alone; try++ {
			result := d.runGroup(ctx, one, inside.AnyCore, until)
			if result.Runs == nil {
				faults[i] = errors.Join(result.Faults...)
				break
			}
			m.isProbed = g.canShare(result.Runs[0])
			g.alone = !m.isProbed && try == tries
		}
		memory += m.PeakMemory()
	}
	const roomToGrow = 4
	g.alone = g.alone || d.memory > 0 && roomToGrow*memory*int64(len(d.cores)) > d.memory
	if errors.Join(faults...) == nil {
		return nil
	}
	return faults
}

// canShare reports whether a run alone shows that work on one core would give the same figure. It would not if the
// benchmark reads a clock of its own, waits, or has work done on other cores, as the collector's may be.
func (g *Group) canShare(r record.Run) bool {
	const mostHelp, mostWaiting = 1.05, 1.15
	switch {
	case r.Threads || slices.Contains(r.Reported, g.Unit):
		return false
	case g.Unit == format.BytesUnit || g.Unit == format.AllocsUnit:
		return true
	}
	work, elapsed := float64(r.Work), float64(r.Elapsed)

	// Without garbage, what other cores do is only the runtime's looking for work.
	isHelped := r.Values[format.BytesUnit] >= 1 && work > mostHelp*elapsed
	return !isHelped && (!r.Blocked || elapsed <= mostWaiting*work)
}

// wasMisled reports whether whole runs on a shared core show threads or waiting that the probes were too short to meet.
//
// A run has an equal share of the core for as long as it lasts. So if it never waits, its elapsed time is its own work,
// and that of each other run up to as much. Other programs stretch all runs alike.
func wasMisled(runs []record.Run) bool {
	const mostUneven = 1.15
	least, most := math.Inf(1), 0.0
	for _, r := range runs {
		if r.Threads {
			return true
		}
		var expected time.Duration
		for _, other := range runs {
			expected += min(other.Work, r.Work)
		}
		stretch := float64(r.Elapsed) / float64(max(expected, 1))
		if least = min(least, stretch); r.Blocked {
			most = max(most, stretch)
		}
	}
	return most > mostUneven*max(least, 1)
}

// runGroup runs the members with ever more iterations, until all last long enough. On a core they run at once, and else
// one after the other.
func (d *Driver) runGroup(ctx context.Context, r GroupRequest, core int, until race.Deadline) (result GroupResult) {
	start := until.Now()
	runs, faults := make([]record.Run, len(r.Members)), make([]error, len(r.Members))
	isDone := make([]bool, len(r.Members))
	for slices.Contains(isDone, false) {
		if until.Allow(ctx, 0) != nil {
			return GroupResult{}
		}
		var all sync.WaitGroup
		for _, i := range rand.Perm(len(r.Members)) {
			all.Go(func() { runs[i], isDone[i], faults[i] = d.runMember(ctx, r, r.Members[i], core) })
			if core == inside.AnyCore {
				all.Wait()
			}
		}
		all.Wait()
		if errors.Join(faults...) != nil {
			return GroupResult{Faults: faults}
		}
	}
	return GroupResult{Runs: runs, Took: until.Now() - start}
}

// runMember makes one run, and reports whether it was long enough.
func (d *Driver) runMember(ctx context.Context, r GroupRequest, m *Member, core int) (record.Run, bool, error) {
	b := &m.benchmark
	request := Request{Benchmark: b, Kind: record.Kind{Method: record.Shared, Whole: r.Whole}}
	s := setting{name: b.Name, core: core, sharers: len(r.Members), hasMeter: r.Group.Support.Meter}
	s.n, s.length = b.calibration.next(request, d.options), d.options.lengthOf(request.Kind)
	if core != inside.AnyCore {
		s.mostProcs = 1
	}
	made, err := d.run(ctx, r.Binary.WithEnv(m.env...), s)
	if err != nil {
		return record.Run{}, false, err
	}
	isLongEnough, _ := b.calibration.note(request, s.n, attempt{runs: [2]run{made, made}, took: made.took}, d.options)
	return made.Run, isLongEnough, nil
}
