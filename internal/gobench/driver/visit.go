package driver

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/agent/inside"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/stats"
)

// warm brings a new process to the state of a long run.
func (s *session) warm(p pace) {
	if !p.startsWarm {
		s.run(series{n: 1, slices: 1})
	}
	s.settle(p.shares, p.allocates)
	if !p.isLong() {
		s.run(series{n: p.n, slices: 1})
	}
}

// time returns a run of each side from a session that is warm, and leaves the benchmark.
func (s *session) time(b *Benchmark, slice time.Duration) Pair {
	p := b.pace
	timed := series{n: p.n, slices: s.slicesOfVisit(b, slice)}
	timed.count = p.isLong() && p.steady
	timed.together = p.isTogether()
	s.run(timed)
	replies := slices.Clone(s.replies)

	var memory [2]map[string]float64
	if p.isLong() {
		memory = s.memoryOfLong(timed)
	} else {
		memory = s.memoryOfShort(p.n)
	}
	b.pace.shares = p.shares || s.shares()
	b.pace.allocates = memory[Before][bytesUnit]+memory[After][bytesUnit] > 0
	s.leave()

	times := b.pace.spikes.timesOf(p, replies, collectingTimes(replies, memory))
	var pair Pair
	for side, reply := range replies {
		if last := s.replies[side]; len(reply.Metrics) == 0 { // b.Loop reports when it ends
			reply.Bytes, reply.Metrics = last.Bytes, last.Metrics
		}
		b.pace.hasMetrics = b.pace.hasMetrics || len(reply.Metrics) > 0
		pair[side] = resultOf(p.n, times[side], reply, memory[side])
	}
	return pair
}

// collectingTimes estimates the collector's part of an op on each side, in nanoseconds. The time of one
// collection is too noisy to tell the sides apart by.
func collectingTimes(replies []inside.Reply, memory [2]map[string]float64) (ns [2]float64) {
	one := float64(min(replies[Before].Collection, replies[After].Collection))
	for side, reply := range replies {
		ns[side] = one * memory[side][bytesUnit] / max(float64(reply.Runway), 1)
	}
	return ns
}

// slicesOfVisit gives a visit whose every slice counts enough of them to spread the cost of collecting: they
// span a few collections, or else one more or less matters little.
func (s *session) slicesOfVisit(b *Benchmark, slice time.Duration) int {
	const fewest, most = 24, 4096 // the first, so that spikes stand out
	const collections, dilution, longest = 3, 10, time.Second
	length := max(visitLength*slice, min(fewest*b.pace.wall, longSlice))
	if bytes := b.bytesPerOp() * float64(b.pace.n); bytes > 0 && b.pace.spikes.count() {
		facts := s.replies[After].Facts
		spanning := collections * float64(facts.Runway) / bytes * float64(b.pace.wall)
		length = max(length, time.Duration(min(spanning, float64(dilution*facts.Collection), float64(longest))))
	}
	return int(min(max(length/max(b.pace.wall, 1), 1), most))
}

const bytesUnit, allocsUnit = "B/op", "allocs/op"

func (s *session) memoryOfLong(timed series) (memory [2]map[string]float64) {
	if !timed.count {
		s.run(series{n: timed.n, slices: 1, count: true})
	}
	for side, reply := range s.replies {
		slice := reply.Slices[0]
		memory[side] = map[string]float64{
			bytesUnit:  float64(slice.Bytes / uint64(timed.n)),
			allocsUnit: float64(slice.Allocs / uint64(timed.n)),
		}
	}
	return memory
}

func (s *session) memoryOfShort(n int) (memory [2]map[string]float64) {
	n = min(n, mostIterations/2)
	s.run(series{n: n, slices: 1, count: true})
	once := slices.Clone(s.replies)
	s.run(series{n: 2 * n, slices: 1, count: true})
	for side, reply := range s.replies {
		short, long := once[side].Slices[0], reply.Slices[0]
		memory[side] = map[string]float64{
			bytesUnit:  perOp(short.Bytes, long.Bytes, n),
			allocsUnit: perOp(short.Allocs, long.Allocs, n),
		}
	}
	return memory
}

// perOp returns an op's share of a count, from its totals for n iterations and for twice as many. What
// a call allocates once is in both, and so cancels. It rounds down, as package testing does.
func perOp(short, long uint64, n int) float64 {
	const noise = 0.1 // as from a pool that a collection has emptied
	if whole := short / uint64(n); whole == long/uint64(2*n) {
		return float64(whole)
	}
	each := float64(long) / float64(2*n)
	if long >= short { // or else the first had something that no call has
		each = min(each, float64(long-short)/float64(n))
	}
	return math.Floor(each + noise)
}

// resultOf makes one run of a side's slices, as package testing would print it.
func resultOf(perSlice int, ns float64, reply inside.Reply, memory map[string]float64) format.Result {
	n := min(float64(perSlice)*float64(len(reply.Slices)), mostIterations)
	r := testing.BenchmarkResult{
		N:     int(n),
		T:     max(time.Duration(n*ns), 1),
		Bytes: reply.Bytes,
		Extra: memory,
	}
	reported := map[string][]float64{}
	for _, m := range reply.Metrics {
		reported[m.Unit] = append(reported[m.Unit], m.Value)
	}
	for unit, values := range reported {
		r.Extra[unit] = stats.Median(values)
		if isCount := strings.HasSuffix(unit, "/op") && unit != "ns/op"; isCount { // which most slices may lack
			r.Extra[unit] = mean(values)
		}
	}
	_, result, _ := format.CutResult(r.String() + "\t" + r.MemString())
	return result
}
