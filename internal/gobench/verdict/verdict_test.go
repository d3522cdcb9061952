package verdict

import (
	"fmt"
	"math"
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
)

func TestBetter(t *testing.T) {
	for want, units := range map[direction][]string{
		higher: {
			"B/s", "bytes/ns", "B/µs", "bytes/cycle", "ops/min", "GFLOPS", "qps", "queries/sec", "read-B/s",
			"B/cpu-sec",
		},
		lower: {"sec/op", "B/op", "allocs/op", "p99-sec", "ns/elem", "cycles/byte", "heap_bytes", "ms/p95", "cmps/op"},
		unknown: {
			"ratio", "gc-ns/s", "min-score", "ms/min", "MB/min", "errors/s", "allocs/s", "failed-ops/s", "hits/op",
			"saved-B/op", "bytes-per-sec", "req_sec", "bytes/syscall",
		},
	} {
		for _, unit := range units {
			t.Run(unit, func(t *testing.T) {
				if got := (Rules{}).better(unit, nil); got != want {
					t.Errorf("got %d, want %d", got, want)
				}
			})
		}
	}
}

func TestRoundingIsNoChange(t *testing.T) {
	for _, test := range []struct {
		before, after, step float64
		want                Verdict
	}{
		{0.16, 0.15, 0.01, Unchanged},
		{0.99, 0.97, 0.01, Unchanged},
		{0, 0.01, 0.01, Unchanged},
		{0.16, 0.14, 0.01, Regression},
		{100, 97.95, 0.01, Regression},
		{2, 1, 0, Regression},
	} {
		t.Run(fmt.Sprint(test.before, " to ", test.after), func(t *testing.T) {
			row := NewRow(format.Key{Unit: "B/s"}, "", "")
			row.Old.Median, row.New.Median, row.Step = test.before, test.after, test.step
			row.Ratio = format.Ratio(test.before, test.after)
			row.Low, row.High = row.Ratio, row.Ratio
			Rules{Tolerance: 0.02}.Judge(&row, nil)
			if row.Verdict != test.want {
				t.Errorf("got %s, want %s", row.Verdict, test.want)
			}
		})
	}
}

func TestJudge(t *testing.T) {
	inf := math.Inf(1)
	rules := Rules{Tolerance: 0.02}
	for _, test := range []struct {
		name             string
		ratio, low, high float64

		// By the interval alone, and after a test that finds a change, or finds none.
		want, significant, insignificant Verdict
	}{
		{"slower", 1.05, 1.01, 1.09, Regression, Regression, Undecided},
		{"faster", 0.9, 0.85, 0.95, Improvement, Improvement, Undecided},
		{"exactly the tolerance", 1.02, 1.02, 1.02, Unchanged, Unchanged, Unchanged},
		{"small but vague", 1.01, 1.001, 1.03, Undecided, Undecided, Undecided},
		{"unbounded", 2, 0, inf, Undecided, Regression, Undecided},
		{"from zero", inf, inf, inf, Regression, Regression, Undecided},
		{"no ratio", math.NaN(), math.NaN(), math.NaN(), Undecided, Undecided, Undecided},
	} {
		t.Run(test.name, func(t *testing.T) {
			row := NewRow(format.Key{Unit: format.TimeUnit}, "", "")
			row.Ratio, row.Low, row.High = test.ratio, test.low, test.high
			rules.Judge(&row, nil)
			if row.Verdict != test.want {
				t.Errorf("got %s, want %s", row.Verdict, test.want)
			}
			for found, want := range map[bool]Verdict{true: test.significant, false: test.insignificant} {
				rules.JudgeTested(&row, found, nil)
				if row.Verdict != want {
					t.Errorf("with significant=%t: got %s, want %s", found, row.Verdict, want)
				}
			}
		})
	}
}
