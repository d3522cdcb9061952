package driver

import (
	"math"
	"time"
)

const (
	largeLength  = 50 // of a large run, in multiples of Options.Slice
	mediumFactor = 16 // by which a medium slice is longer than a short one
)

// A sizing is what an op costs on each side in slices of one size.
type sizing struct {
	probe
	ns, bytes [2]float64
}

// sizings has those of short slices, of medium ones and of one large run.
type sizings [3]sizing

const short, medium, large = 0, 1, 2

// size takes the sizings in a session that is warm, and leaves the benchmark.
func (s *session) size(p pace, slice time.Duration) (all sizings) {
	defer s.leave()
	note := func(of probe) sizing {
		z := sizing{probe: of}
		p.n = of.n
		for side, reply := range s.replies {
			z.ns[side] = mean(opTimes(p, reply.Slices))
		}
		return z
	}
	n, wall := p.n, p.wall
	sliced := func(factor int) sizing {
		of := probe{n: min(n, mostIterations/factor) * factor, wall: wall * time.Duration(factor), steady: p.steady}
		s.run(series{n: of.n, slices: int(max(visitLength*slice/max(of.wall, slice/slicesAlone, 1), 1))})
		return note(of)
	}
	all[short] = sliced(1)
	for side, memory := range s.memoryOfShort(n) {
		all[short].bytes[side] = memory[bytesUnit]
	}
	all[medium] = all[short]
	if mediumFactor*p.wall < longSlice {
		all[medium] = sliced(mediumFactor)
		all[medium].bytes = all[short].bytes
	}
	all[large] = all[medium]
	const lastStep = 8
	end := s.climb(all[medium].probe, largeLength*slice/lastStep, func() bool { return false })
	if n := scaled(end.n, end.wall, largeLength*slice, 2*lastStep); end.wall < largeLength*slice/2 {
		p.steady, p.wall = end.steady, largeLength*slice
		end = s.probeWith(series{n: n, slices: 1, count: p.steady, together: p.isTogether()})
	}
	if end.n > all[medium].n {
		all[large] = note(end)
		all[large].bytes = all[short].bytes
		for side, reply := range s.replies {
			if counted := reply.Slices[0].Bytes; counted > 0 {
				all[large].bytes[side] = float64(counted) / float64(end.n)
			}
		}
	}
	if end.n > mostIterations/2 { // its op takes no time, as when it ignores N
		return sizings{}
	}
	return all
}

// climb runs ever more iterations until they take about that long, or until done. Its steps are small, since
// the cost may be quadratic.
func (s *session) climb(p probe, length time.Duration, done func() bool) probe {
	const step = 16
	for s.err == nil && p.wall < length*2/3 && p.n < mostIterations && !done() {
		p = s.probe(scaled(p.n, p.wall, length, step), time.Hour)
	}
	return p
}

// signs has the direction of each thing that would show a dependence on N, or 0 if it is within what noise
// does to one run: a change of either side's time, and one between the two in time or in memory.
type signs [4]int

func signsOf(from, to sizing, shares bool) signs {
	sign := func(change, limit float64) int {
		switch {
		case change > limit:
			return 1
		case change < -limit:
			return -1
		}
		return 0
	}
	alone, between := 0.25, 0.1
	if shares { // waking the other cores takes a part of each slice, and varies much
		alone, between = 0.7, 0.25
	}
	before, after := math.Log(to.ns[Before]/from.ns[Before]), math.Log(to.ns[After]/from.ns[After])
	const fewBytes, inMemory = 8, 0.25
	memory := func(z sizing) float64 { return math.Log((z.bytes[After] + fewBytes) / (z.bytes[Before] + fewBytes)) }
	return signs{
		sign(before, alone), sign(after, alone), sign(after-before, between), sign(memory(to)-memory(from), inMemory),
	}
}

// faithfulSize returns the shortest size whose cost is that of a large run, and its last sizing. One is not
// if some sign is the same in every one of a few tries.
func faithfulSize(shares bool, try func() sizings) (size int, last sizing) {
	const tries = 4
	var all sizings
	var agreed [large]signs
	for i := 0; i < tries && (i == 0 || agreed[short] != signs{}); i++ {
		all = try()
		for size := range agreed {
			for j, sign := range signsOf(all[size], all[large], shares) {
				if i == 0 {
					agreed[size][j] = sign
				} else if sign != agreed[size][j] {
					agreed[size][j] = 0
				}
			}
		}
	}
	for size < large && agreed[size] != (signs{}) {
		size++
	}
	return size, all[size]
}
