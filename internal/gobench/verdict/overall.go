package verdict

import (
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A Claim is that a change is a gain over several benchmarks together, in the geometric mean of one unit.
type Claim struct {
	Unit  string
	Worse int // the sign of a change for the worse

	// Weight is the share that these benchmarks have among all that count. The others are known not to change.
	Weight float64

	// A gain counts from Least, and one below Most may be passed over. Both are logarithms.
	Least, Most float64

	Risk float64 // of a false gain, twice over
}

// An Overall is what some benchmarks show of a claim.
type Overall struct {
	Gain       stats.Interval // as a logarithm
	IsGain     bool           // it is sure, and whole runs confirm it
	IsRuledOut bool           // likewise for any gain beyond the claim's Most

	WantsShort, WantsWhole bool // the runs of which each benchmark should have one more layout
}

// KindFor returns the runs that give a unit as go test shows it. For the time of a benchmark with threads, those are
// not the runs of its work on one core.
func (t Traits) KindFor(unit string, whole bool) record.Kind {
	if isTime(unit) && t.HasElapsed() {
		return record.Kind{Method: record.Alone, Whole: whole}
	}
	return record.Kind{Method: t.methodOf(unit), Whole: whole}
}

// Judge decides the claim as a row is decided. The benchmarks share the accidents of a layout, so each layout gives one
// observation: their mean.
func (c Claim) Judge(benchmarks []*record.Benchmark) Overall {
	s := series{unit: c.Unit, method: record.Shared, whole: c.means(benchmarks, true)}
	hasShort := slices.ContainsFunc(benchmarks, func(b *record.Benchmark) bool { return !b.WholeOnly })
	if hasShort {
		s.short = c.means(benchmarks, false)
	}
	strict := race.Margin{Risk: c.Risk, MinRounds: MinLayouts}
	gain := standard{c.Least, 1, strict}.decide(s, hasShort)
	// To rule out a gain is to rule out harm, with the directions exchanged.
	none := standard{c.Most, -1, strict}.decide(s, hasShort)

	o := Overall{Gain: stats.Interval{Estimate: -gain.change.Estimate, Radius: gain.change.Radius}}
	if math.IsNaN(o.Gain.Estimate) {
		o.Gain.Estimate = 0
	}
	o.IsGain = gain.outcome == race.Better
	o.IsRuledOut = !o.IsGain && (none.noWorse || none.outcome == race.Same || none.outcome == race.Worse)
	wants := none.wants
	if o.Gain.Estimate > c.Most/2 && len(gain.wants) > 0 || len(wants) == 0 {
		wants = gain.wants
	}
	for _, w := range wants {
		o.WantsWhole, o.WantsShort = o.WantsWhole || w.Whole, o.WantsShort || !w.Whole
	}
	return o
}

// means returns the mean change for the worse on each layout that all the benchmarks have.
func (c Claim) means(benchmarks []*record.Benchmark, whole bool) (means []float64) {
	for i, b := range benchmarks {
		changes := Changes(b, c.Unit, TraitsOf(b).KindFor(c.Unit, whole || b.WholeOnly))
		if i == 0 {
			means = make([]float64, len(changes))
		}
		means = means[:min(len(means), len(changes))]
		for layout := range means {
			means[layout] += float64(c.Worse) * c.Weight * changes[layout] / float64(len(benchmarks))
		}
	}
	return means
}
