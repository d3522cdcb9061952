package verdict

import (
	"math"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/testkit"
)

func runWith(unit string, value float64) record.Run {
	return record.Run{
		Result: format.Result{Iterations: 1, Units: []string{unit}, Values: map[string]float64{unit: value}},
	}
}

// steady returns a benchmark whose runs of each length always give the same two figures.
func steady(unit string, short, whole [2]float64) *record.Benchmark {
	b := &record.Benchmark{Name: "BenchmarkX"}
	for isWhole, values := range map[bool][2]float64{false: short, true: whole} {
		for layout := range MinLayouts {
			o := record.Observation{Kind: record.Kind{Method: record.Shared, Whole: isWhole}, Layout: layout}
			o.Runs = [2]record.Run{runWith(unit, values[0]), runWith(unit, values[1])}
			if !isWhole || layout < 2 {
				b.Observations = append(b.Observations, o)
			}
		}
	}
	return b
}

func TestMemoryIsThatOfWholeRunsWithFractions(t *testing.T) {
	for _, c := range []struct {
		name, unit   string
		short, whole [2]float64
		tolerance    float64
		want         Verdict
		ratio        float64
	}{
		{"across ten", "allocs/op", [2]float64{9.99, 10.01}, [2]float64{9.99, 10.01}, 0.02, Unchanged, 1.002},
		{"in nine ops of ten", "allocs/op", [2]float64{0, 0.9}, [2]float64{0, 0.9}, 0.02, Regression, math.Inf(1)},
		{"one more, exactly", "allocs/op", [2]float64{50, 51}, [2]float64{50, 51}, 0, Regression, 1.02},
		{"none more, exactly", "allocs/op", [2]float64{50, 50}, [2]float64{50, 50}, 0, Unchanged, 1},
		{"a slab that no short run fills", "B/op", [2]float64{0, 0}, [2]float64{32, 40}, 0.02, Regression, 1.25},
		{"a cache that fills late", "B/op", [2]float64{64, 64}, [2]float64{64, 79.9}, 0.02, Regression, 1.248},
		{"a buffer that is made once", "B/op", [2]float64{1, 4}, [2]float64{0.02, 0.1}, 0.02, Unchanged, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := &record.Record{Benchmarks: []*record.Benchmark{steady(c.unit, c.short, c.whole)}}
			row := Rows(r, Rules{Tolerance: c.tolerance})[0]
			testkit.WantEqual(t, "verdict", row.Verdict, c.want)
			testkit.WantEqual(t, "ratio", math.Round(1000*row.Ratio)/1000, c.ratio)
			testkit.WantEqual(t, "the new figure", row.New.Median, c.whole[1])
		})
	}
}

func TestAnOwnClockIsBelievedOnlyInRunsAlone(t *testing.T) {
	b := steady(format.TimeUnit, [2]float64{1, 1}, [2]float64{1, 1})
	b.Observations[0].Runs[record.After].Reported = []string{format.TimeUnit}
	f := Assess(&record.Record{Benchmarks: []*record.Benchmark{b}}, Rules{Tolerance: 0.02})[0]
	testkit.WantEqual(t, "verdict", f.Rows[0].Verdict, Undecided)
	for _, w := range f.Wants {
		testkit.WantEqual(t, "the method that it wants", w.Method, record.Alone)
	}
	testkit.WantEqual(t, "kinds that it wants", len(f.Wants), 2)
}

func TestWaitingShowsOnASharedCore(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct {
		name          string
		work, elapsed [2]time.Duration
		blocked, want bool
	}{
		{"the same work", [2]time.Duration{1000 * ms, 1000 * ms}, [2]time.Duration{2100 * ms, 2120 * ms}, true, false},
		{"twice the work", [2]time.Duration{500 * ms, 1000 * ms}, [2]time.Duration{1000 * ms, 1500 * ms}, true, false},
		{"a busy machine", [2]time.Duration{500 * ms, 500 * ms}, [2]time.Duration{2e3 * ms, 2e3 * ms}, false, false},
		{"a rare sleep", [2]time.Duration{1000 * ms, 1000 * ms}, [2]time.Duration{1850 * ms, 2000 * ms}, true, true},
		{"one within a turn", [2]time.Duration{ms / 9, 50 * ms}, [2]time.Duration{ms / 9, 99 * ms}, true, false},
		{"a disk", [2]time.Duration{50 * ms, 50 * ms}, [2]time.Duration{1000 * ms, 1000 * ms}, true, true},
	} {
		o := record.Observation{Kind: record.Kind{Method: record.Shared, Whole: true}}
		for side := range o.Runs {
			o.Runs[side] = record.Run{Work: c.work[side], Elapsed: c.elapsed[side], Blocked: c.blocked}
		}
		testkit.WantEqual(t, c.name, TraitsOf(&record.Benchmark{Observations: []record.Observation{o}}).Waits, c.want)
	}
}

func TestThreadTolerance(t *testing.T) {
	key := format.Key{Name: "BenchmarkX", Unit: format.TimeUnit}
	testkit.WantEqual(t, "by default", Rules{Tolerance: 0.02}.ThreadToleranceOf(key), 0.15)
	testkit.WantEqual(t, "beside a wide tolerance", Rules{Tolerance: 0.3}.ThreadToleranceOf(key), 0.3)
	rules := Rules{Tolerance: 0.3, List: []Rule{{ThreadTolerance: new(0.05)}}}
	testkit.WantEqual(t, "by a rule", rules.ThreadToleranceOf(key), 0.05)
}

// scattered is steady, but its short runs lie so far above and below their figure in turn.
func scattered(unit string, by float64, short, whole [2]float64) Finding {
	b := steady(unit, short, whole)
	for _, o := range b.Observations {
		if !o.Whole {
			o.Runs[record.After].Values[unit] *= 1 + by*float64(o.Layout%2*2-1)
		}
	}
	return Assess(&record.Record{Benchmarks: []*record.Benchmark{b}}, Rules{Tolerance: 0.02})[0]
}

func TestNoisyMemoryAsksForWholeRuns(t *testing.T) {
	f := scattered(format.BytesUnit, 0.4, [2]float64{40, 40}, [2]float64{0.5, 0.5})
	if len(f.Wants) != 1 || !f.Wants[0].Whole {
		t.Errorf("it wants %+v, and should want only whole runs", f.Wants)
	}
}

func TestShortRunsThatAreContradictedProposeNothing(t *testing.T) {
	row := scattered(format.TimeUnit, 0.003, [2]float64{1, 1}, [2]float64{1, 1.019}).Rows[0]
	if row.Verdict != Undecided {
		t.Errorf("whole runs show %.3f to %.3f, and it is %s", row.Low, row.High, row.Verdict)
	}
}
