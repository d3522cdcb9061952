package driver

import (
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/agent/inside"
)

// Lengths, in parts or multiples of Options.Slice.
const (
	slicesAlone   = 64 // in one, for a benchmark on one core
	slicesSharing = 5  // likewise for one that must wake other cores in each
	visitLength   = 3  // of each side's slices in one process, all told
)

const (
	// mostIterations is the limit of package testing.
	mostIterations = 1_000_000_000

	// A long slice is a visit by itself. The machine would change between one side's and the other's,
	// so the two run at once, and the system takes turns for them.
	longSlice = 50 * time.Millisecond

	// An op that takes this long needs no more calibration: go test would run it only a few times.
	slowOp = 250 * time.Millisecond

	// If an op takes this long, go test too reports its first call.
	onlyOp = time.Second
)

// A pace says how the agent times a benchmark.
type pace struct {
	n          int           // iterations in a slice
	wall       time.Duration // that a slice takes on the slower side
	shares     bool          // as inside.Facts
	startsWarm bool          // its op is slow, and the first takes no longer than the second
	steady     bool          // a slice is a few long stretches of timing, and none waits

	allocates  bool
	hasMetrics bool // it calls ReportMetric, and so may read a clock of its own
	spikes     spikes
	checked    bool // for whether an op's cost depends on n
}

// method returns the choices that must be the same for all of a benchmark's pairs.
func (p pace) method() [3]bool { return [3]bool{p.shares, p.isTogether(), p.spikes.differ} }

// isTogether reports whether the two sides run at once, as for inside.Together.
func (p pace) isTogether() bool { return p.isLong() && p.steady && !p.shares && !p.hasMetrics }

func (p pace) isLong() bool { return p.wall >= longSlice }

// A probe is the cost of a slice on the slower side: the least of a few, since noise only adds.
type probe struct {
	n           int
	wall, timed time.Duration
	steady      bool
}

// probe runs as many slices as are cheap, if each is likely to take that long.
func (s *session) probe(n int, likely time.Duration) probe {
	const cheap, repeats = 2 * time.Millisecond, 3
	r := series{n: n, slices: 1}
	if likely < cheap {
		r.slices = repeats
	}
	return s.probeWith(r)
}

func (s *session) probeWith(r series) probe {
	const fewStarts = 3
	s.run(r)
	p := probe{n: r.n, steady: true}
	for _, reply := range s.replies {
		least := reply.Slices[0]
		for _, slice := range reply.Slices {
			least.Wall = min(least.Wall, slice.Wall)
			least.Timed = min(least.Timed, slice.Timed)
		}
		if r.together { // which only a steady one is, and half of whose wall time is the other side's
			least.Wall, least.Waited = least.CPU, false
		}
		p.wall = max(p.wall, least.Wall)
		p.timed = max(p.timed, least.Timed)
		p.steady = p.steady && least.Starts <= fewStarts && isBusy(least)
	}
	return p
}

// isBusy reports whether a slice spent next to none of its time in waiting.
func isBusy(s inside.Slice) bool { return !s.Waited || s.CPU > s.Wall*99/100 }

// scaled returns the iterations for which a cost would reach a goal: more than n, but at most growth times it.
func scaled(n int, cost, goal time.Duration, growth float64) int {
	factor := min(float64(goal)/float64(max(cost, 1)), growth)
	return int(min(max(float64(n)*factor, float64(n+1)), mostIterations))
}

// calibrate finds the pace of the benchmark that the session is at. It goes by wall time, since a
// benchmark may stop its timer for most of that, and it ignores the first call, which may build tables.
func (s *session) calibrate(slice time.Duration) pace {
	s.run(series{n: 1, slices: 1, count: true})
	shares := s.shares()
	var cold time.Duration
	allocates := false
	for _, reply := range s.replies {
		cold = max(cold, reply.Slices[0].Wall)
		allocates = allocates || reply.Slices[0].Bytes > 0
	}
	s.settle(shares, allocates)
	goal := slice / slicesAlone
	if shares {
		goal = slice / slicesSharing
	}

	one := s.probe(1, cold)
	p := one
	for s.err == nil && one.timed < slowOp && p.n < mostIterations {
		const growth, margin = 100, 1.1
		added, wanted := p.wall-one.wall, lengthFor(one, p, goal, shares)
		if p.n > 1 && added >= wanted {
			break
		}
		if p.n == 1 { // all of whose time may be set-up
			p = s.probe(2, one.wall)
		} else {
			p = s.probe(scaled(p.n, added, time.Duration(margin*float64(wanted)), growth), one.wall+wanted)
		}
	}
	if p.n == 2 && one.wall >= goal { // so the op is the most of it
		p = one
	}
	startsWarm := p.n == 1 && p.wall >= onlyOp && cold < p.wall*5/4
	return pace{n: p.n, wall: p.wall, shares: shares, steady: p.steady, startsWarm: startsWarm}
}

// lengthFor returns how much wall time more iterations should add to that of one, as far as a probe shows.
func lengthFor(one, p probe, goal time.Duration, shares bool) time.Duration {
	// Set-up should not take most of a slice. An op with none adds as much again, less noise.
	length := max(goal, one.wall*3/4)

	// Set-up that is timed, for want of ResetTimer, must count as little as it does in a second of go test.
	// Starting goroutines is not worth so much: one that has them gains more from many slices.
	const leastDilution, enough = 10, 100 * time.Millisecond
	dilution := time.Duration(50)
	if shares {
		dilution = leastDilution
	}
	op := (p.timed - one.timed) / time.Duration(max(p.n-1, 1))
	if isMostlySetUp := one.timed > 3*op; isMostlySetUp {
		length = max(length, min(dilution*one.timed, max(enough, leastDilution*one.timed), time.Second))
	}
	return length
}

// shares reports whether either side has been seen to share its work, or is to keep its processors anyway.
func (s *session) shares() bool {
	return s.procs > 1 || slices.ContainsFunc(s.replies, func(r inside.Reply) bool { return r.Shares })
}
