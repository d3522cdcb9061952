package main

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/kernels"
)

// A sweep has the loss of each value of a knob to the best, on the sizes round its true default,
// with the other thresholds at theirs.
type sweep struct {
	knob   suite.Knob
	pass   time.Duration // one call on each size
	best   result.Value
	losses map[result.Value]float64 // as fractions
}

const (
	// sweepReach is the factor to each side of the true default that a sweep covers.
	sweepReach = 5

	// A knob is costly if a pass takes longer than this, and then gets a quarter of the values.
	costlyPass = 10 * time.Millisecond

	// A comparison takes at least ten rounds of two arms, and checks each arm first.
	passesInComparison = 30

	// The least of many noisy costs is too low. So a chosen value that seems to lose more than
	// this meets the best again, on new samples and for recheckTimes as long.
	suspectLoss  = 0.005
	recheckTimes = 5
)

// newSweep times the knob's range, and every value that a trial started from or chose.
func newSweep(knob suite.Knob, trials []trial) (*sweep, error) {
	def, _ := kernels.Thresholds{}.Get(knob.Name)
	s := &sweep{knob: knob, losses: map[result.Value]float64{}}
	if err := s.keepAffordableSizes(def); err != nil {
		return nil, err
	}
	count := *values
	if s.pass > costlyPass {
		count = max(count/4, 2)
	}
	logs := map[result.Value]float64{} // of each value's time over the true default's
	for _, value := range append(harness.Spread(max(def/sweepReach, 1), def*sweepReach, count), def) {
		logs[result.Value(value)] = 0
	}
	chosen := map[result.Value]bool{}
	for _, t := range trials {
		cutoff := t.cutoffs[knob.Name]
		logs[cutoff.Default] = 0
		logs[cutoff.Tuned] = 0
		chosen[cutoff.Tuned] = true
	}
	swept := slices.Sorted(maps.Keys(logs))
	for _, value := range swept {
		var err error
		if logs[value], err = s.compare(value, result.Value(def), *perTime); err != nil {
			return nil, err
		}
	}
	s.best = slices.MinFunc(swept, func(a, b result.Value) int { return cmp.Compare(logs[a], logs[b]) })
	for _, value := range swept {
		loss := logs[value] - logs[s.best]
		if chosen[value] && loss > suspectLoss {
			var err error
			if loss, err = s.compare(value, s.best, recheckTimes**perTime); err != nil {
				return nil, err
			}
		}
		s.losses[value] = math.Expm1(loss)
	}
	return s, nil
}

// keepAffordableSizes leaves out the sizes from the first whose call is too long.
func (s *sweep) keepAffordableSizes(def int) error {
	var kept []int
	for _, size := range s.knob.TimedSizes() {
		one := s.knob
		one.Sizes = []int{size}
		e := one.Compare(def, def)
		e.Precision = math.MaxFloat64 // the fewest rounds will do
		// A call that is too long does not fit its first passes into this budget, and is skipped.
		run, err := harness.Run(context.Background(), harness.Options{Budget: 12 * *longest}, e)
		if err != nil {
			return err
		}
		points := run.Comparisons[0].Points
		if len(kept) > 0 && (len(points) == 0 || points[0].A > float64(*longest)) {
			break
		}
		kept = append(kept, size)
		if len(points) > 0 {
			s.pass += time.Duration(points[0].A)
		}
	}
	s.knob.Sizes = kept
	return nil
}

// compare returns the logarithm of a value's time over another's, in the mean over all the sizes.
func (s *sweep) compare(value, base result.Value, budget time.Duration) (float64, error) {
	if value == base {
		return 0, nil
	}
	const precision = 0.002
	e := s.knob.Compare(int(value), int(base))
	e.Precision = precision
	for budget = max(budget, passesInComparison*s.pass*2/3); ; budget *= 2 {
		run, err := harness.Run(context.Background(), harness.Options{Budget: budget}, e)
		if err != nil {
			return 0, err
		}
		if r := run.Comparisons[0]; len(r.Sizes) == len(s.knob.Sizes) && !math.IsInf(r.Speedup.High, 1) {
			return math.Log(r.Speedup.Estimate), nil
		}
	}
}
