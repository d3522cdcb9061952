package driver

import (
	"math"

	"github.com/crossover/crossover/internal/gobench/agent/inside"
	"github.com/crossover/crossover/internal/measure/stats"
)

// opTimes returns the time of an op in each slice, less any that another program had the core for.
func opTimes(p pace, all []inside.Slice) []float64 {
	var times []float64
	for _, s := range all {
		ns := float64(s.Timed) / float64(p.n)
		if wasPreempted := !p.shares && !p.isTogether() && !s.Waited && s.CPU < s.Wall; wasPreempted {
			ns *= float64(s.CPU) / float64(s.Wall)
		}
		times = append(times, max(ns, math.SmallestNonzeroFloat32))
	}
	return times
}

func mean(xs []float64) float64 { return stats.Mean(xs).Mean }

// spikes tells whether a benchmark's slow slices may be left out, which cuts the noise to a half or less.
//
// They may if both sides have them alike. The machine's noise is alike, and so are collections if the two
// sides allocate alike. A buffer that only one side flushes now and then is not. That moves the mean of the
// slices' changes away from their middle in visit after visit, and from then on every slice counts.
type spikes struct {
	shifts []float64 // of each visit
	differ bool

	collectUnevenly bool // in the last visit
}

// count reports whether every slice counted in the last visit.
func (s *spikes) count() bool { return s.differ || s.collectUnevenly }

// mayDiffer reports whether there are signs of a difference that more visits would confirm or dispel.
func (s *spikes) mayDiffer() bool {
	const errors, clearShift = 1.5, 1.5 * leastShift
	all := stats.LightlyTrimmed(s.shifts)
	return !s.count() && math.Abs(all.Mean) > max(errors*all.StandardError(), clearShift)
}

// leastShift is the least that is worth the noise of counting every slice.
const leastShift = 0.01

// timesOf returns the time of an op on each side, from the replies to a series, and from the collector's part.
func (s *spikes) timesOf(p pace, replies []inside.Reply, collecting [2]float64) [2]float64 {
	const negligible = 0.005
	before, after := opTimes(p, replies[Before].Slices), opTimes(p, replies[After].Slices)
	whole := [2]float64{Before: mean(before), After: mean(after)}
	s.collectUnevenly = math.Abs(collecting[After]-collecting[Before]) > negligible*whole[Before]
	if s.count() {
		return whole
	}
	change := middleChange(before, after)

	// That change does not apply to the collections in the slices that it leaves out.
	middle := stats.Trimmed(before).Mean
	leftOut := min(collecting[Before], max(whole[Before]-middle, 0))
	ratio := (leftOut + middle*math.Exp(change)) / (leftOut + middle)
	s.note(math.Log(whole[After] / whole[Before] / ratio))
	return [2]float64{Before: leftOut + middle, After: (leftOut + middle) * ratio}
}

// middleChange returns the mean of the middle half of the changes between slices that ran next to each other.
func middleChange(before, after []float64) float64 {
	changes := make([]float64, len(before))
	for i := range changes {
		changes[i] = math.Log(after[i] / before[i])
	}
	return stats.Trimmed(changes).Mean
}

func (s *spikes) note(shift float64) {
	const risk = 0.02
	s.shifts = append(s.shifts, shift)
	all := stats.LightlyTrimmed(s.shifts).Interval(risk)
	s.differ = math.Abs(all.Estimate) > max(all.Radius, leastShift)
}
