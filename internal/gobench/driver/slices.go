package driver

import (
	"math"
	"time"

	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// This file cuts a benchmark into the slices of a Rotation.

const (
	// The slices in one Options.Slice: of a benchmark on one core, and of one that must wake other cores in each.
	slicesAlone, slicesSharing = 64, 5

	// A slice of this length holds its share of collections, and needs no warm-up.
	longSlice = 50 * time.Millisecond

	// An op that takes this long needs no more calibration: go test would run it only a few times.
	slowOp = 250 * time.Millisecond
)

// A slicing says how the agent runs a benchmark.
type slicing struct {
	n         int           // iterations in a slice
	wall      time.Duration // that a slice takes
	shares    bool          // as inside.Facts
	allocates bool
}

// A probe is the cost of a slice: the least of a few, since noise only adds.
type probe struct {
	n           int
	wall, timed time.Duration
}

// probe runs as many slices as are cheap, if each is likely to take that long.
func (s *session) probe(n int, likely time.Duration) probe {
	const cheap, repeats = 2 * time.Millisecond, 3
	r := series{n: n, slices: 1}
	if likely < cheap {
		r.slices = repeats
	}
	s.run(r)
	p := probe{n, s.reply.Slices[0].Wall, s.reply.Slices[0].Timed}
	for _, slice := range s.reply.Slices {
		p.wall, p.timed = min(p.wall, slice.Wall), min(p.timed, slice.Timed)
	}
	return p
}

// calibrate finds the slicing of the benchmark that the session is at. It goes by wall time, since a
// benchmark may stop its timer for most of that, and it ignores the first call, which may build tables.
func (s *session) calibrate(slice time.Duration) slicing {
	s.run(series{n: 1, slices: 1, count: true})
	cold, shares := s.reply.Slices[0], s.shares()
	s.settle(shares, cold.Bytes > 0)
	goal := slice / slicesAlone
	if shares {
		goal = slice / slicesSharing
	}
	one := s.probe(1, cold.Wall)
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
	return slicing{n: p.n, wall: p.wall, shares: shares}
}

// lengthFor returns how much wall time more iterations should add to that of one, as far as a probe shows.
func lengthFor(one, p probe, goal time.Duration, shares bool) time.Duration {
	// Set-up should not take most of a slice. An op with none adds as much again, less noise.
	length := max(goal, one.wall*3/4)
	op := (p.timed - one.timed) / time.Duration(max(p.n-1, 1))
	if isMostlySetUp := one.timed > 3*op; !isMostlySetUp {
		return length
	}
	// Set-up that is timed, for want of ResetTimer, must count as little as it does in a second of go test.
	const leastDilution, mostDilution, ample = 10, 50, 100 * time.Millisecond
	diluted := leastDilution * one.timed
	// More is worth it only while the slice stays short. Starting goroutines is never worth it, since a benchmark that
	// has them gains more from many slices.
	if !shares {
		diluted = max(diluted, min(mostDilution*one.timed, ample))
	}
	// Nor is a slice ever longer than a run of go test.
	return max(length, min(diluted, DefaultBenchtime))
}

// shares reports whether the benchmark has been seen to share its work, or is to keep its processors anyway.
func (s *session) shares() bool { return s.procs > 1 || s.reply.Shares }

// warm brings a process that has made its first call to the state of a long run.
func (s *session) warm(p slicing) {
	s.settle(p.shares, p.allocates)
	if p.wall < longSlice {
		s.run(series{n: p.n, slices: 1})
	}
}

// opTimes returns the time of an op in each slice, less any that another program had the core for.
func opTimes(p slicing, all []inside.Slice) []float64 {
	var times []float64
	for _, s := range all {
		ns := float64(s.Timed) / float64(p.n)
		if wasPreempted := !p.shares && !s.Waited && s.CPU < s.Wall; wasPreempted {
			ns *= float64(s.CPU) / float64(s.Wall)
		}
		times = append(times, max(ns, math.SmallestNonzeroFloat32))
	}
	return times
}
