package summary_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-runewidth"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/present/summary"
	"github.com/crossover/crossover/internal/testkit"
)

func ratio(estimate, radius float64) result.Ratio {
	return result.Ratio{Estimate: estimate, Low: estimate - radius, High: estimate + radius}
}

func cutoff(name string, def, tuned result.Value, status result.Status) result.Cutoff {
	return result.Cutoff{
		Summary: result.Summary{Name: name, Status: status},
		Default: def, Tuned: tuned, Gain: ratio(1.05, 0.01),
	}
}

// crossover returns one in which b wins from a size, or on no size if that is 0.
func crossover(name, a, b string, size int) result.Crossover {
	c := result.Crossover{
		Summary: result.Summary{Name: name, Unit: "words", Status: result.NoCrossover, Sizes: []int{4, 900}},
		A:       a, B: b,
	}
	if size > 0 {
		c.Status = result.Found
		c.Crossings = []result.Crossing{{Size: size, Low: size - 1, High: size + 2, Winner: b}}
	}
	return c
}

func comparison(kernel string, speedup result.Ratio) result.Comparison {
	return result.Comparison{Summary: result.Summary{Name: kernel}, A: "default", B: "tuned", Speedup: speedup}
}

func wantLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestHeadlines(t *testing.T) {
	classics := func() *result.Run {
		return &result.Run{
			Crossovers: []result.Crossover{
				crossover("mul.toom3", "Karatsuba", "Toom-3", 300),
				crossover("mul.karatsuba", "schoolbook", "Karatsuba", 30),
				crossover("matmul.strassen", "blocked", "Strassen", 800),
				crossover("matmul.strassen/naive", "naive", "Strassen", 48),
				crossover("sort.merge", "insertion sort", "sorting network", 6),
				crossover("sort.merge/textbook", "insertion sort", "mergesort", 0),
			},
			Cutoffs: []result.Cutoff{
				cutoff("mul.karatsuba", 40, 36, result.Found),
				cutoff("matmul.strassen", 900, 900, result.OutOfTime),
				cutoff("sort.merge", 9, 7, result.Found),
			},
		}
	}
	t.Run("the classics come first, each with its kernel's switch", func(t *testing.T) {
		run := classics()
		run.Crossovers[3].SameLeaves = true
		run.Crossovers[5].SameLeaves = true
		wantLines(t, summary.Of(run).Headlines,
			"Karatsuba overtakes schoolbook at 30 words (29 to 32). Mul switches at 36.",
			"Strassen overtakes the naive product at 48 words (47 to 50). "+
				"MatMul, with faster leaves, switches at 900, which is not settled.",
			"Mergesort does not overtake insertion sort up to 900 words. Sort, with faster leaves, switches at 7.")
	})
	t.Run("a stored pair with unlike leaves is none", func(t *testing.T) {
		wantLines(t, summary.Of(classics()).Headlines,
			"Karatsuba overtakes schoolbook at 30 words (29 to 32). Mul switches at 36.",
			"mul.toom3: Toom-3 overtakes Karatsuba at 300 words (299 to 302).")
	})
	t.Run("a user's pair that the lower algorithm wins", func(t *testing.T) {
		own := crossover("lookup", "tree", "scan", 50)
		own.Crossings[0].Winner = "tree"
		own.Status = result.OutOfTime
		wantLines(t, summary.Of(&result.Run{Crossovers: []result.Crossover{own}}).Headlines,
			"lookup: tree overtakes scan at 50 words (49 to 52; out of time).")
	})
}

func TestVerdict(t *testing.T) {
	kept, moved := cutoff("mul.ntt", 9, 9, result.Found), cutoff("sqr.ntt", 9, 20, result.Found)
	late, crowded := cutoff("sort.merge", 9, 9, result.OutOfTime), cutoff("mul.threads", 9, 9, result.Crowded)
	const lateLine = "Out of time: sort.merge. A larger budget helps."
	for _, test := range []struct {
		cutoffs []result.Cutoff
		want    []string
	}{
		{[]result.Cutoff{kept}, []string{"The defaults were already right: 1 threshold tuned, and none changed."}},
		{[]result.Cutoff{kept, moved}, []string{"Tuning changed 1 of 2 thresholds."}},
		{[]result.Cutoff{kept, late}, []string{
			"The defaults were already right for the 1 threshold that settled.", lateLine,
		}},
		{[]result.Cutoff{crowded, late}, []string{
			"No threshold was settled, so nothing was changed.", lateLine, "Threads had no free cores: mul.threads.",
		}},
	} {
		t.Run(test.want[0], func(t *testing.T) {
			s := summary.Of(&result.Run{Cutoffs: test.cutoffs})
			wantLines(t, append([]string{s.Verdict}, s.Open...), test.want...)
		})
	}
}

func TestKeptResultsAreNotShownAsNew(t *testing.T) {
	run := &result.Run{
		Started: time.Unix(1, 0),
		Cutoffs: []result.Cutoff{
			cutoff("mul.karatsuba", 10, 20, result.Found), cutoff("sort.stable", 8, 9, result.Found),
		},
		Crossovers: []result.Crossover{
			crossover("mul.karatsuba", "a", "b", 30), crossover("sort.stable", "c", "d", 9),
		},
		Comparisons: []result.Comparison{
			comparison("Mul", ratio(2, 0.1)), comparison("SortStableFunc", ratio(0.5, 0.1)),
		},
	}
	run.Cutoffs[1].Started = run.Started
	run.Crossovers[1].Started = run.Started
	run.Crossovers[1].Inputs = []string{"reversed"}
	run.Comparisons[1].Started = run.Started
	run.Comparisons[1].Note = "it was timed before sort.stable moved"

	s := summary.Of(run)
	wantLines(t, s.Headlines,
		"sort.stable: D (reversed) overtakes c at 9 words (8 to 11).",
		"From an earlier run: B overtakes a at 30 words (29 to 32). Mul switches at 20.")
	testkit.WantEqual(t, "verdict", s.Verdict, "Tuning changed 1 of 1 threshold. Kept from earlier runs: 1 threshold.")
	testkit.WantEqual(t, "changes", fmt.Sprint(summary.ChangeTable(s.Changes).Rows),
		"[[SortStableFunc unknown sort.stable 8 → 9 +5.0%]]")
}

func TestChangesPutLossesFirstAndClaimNoNoise(t *testing.T) {
	run := &result.Run{
		Cutoffs: []result.Cutoff{
			cutoff("mul.karatsuba", 10, 20, result.Found),
			cutoff("mul.ntt", 400, result.Never, result.Found),
			cutoff("sort.merge", 8, 12, result.Found),
			cutoff("exp.window", 6, 6, result.Found),
			cutoff("select.quick", 8, 8, result.Found),
			cutoff("search.binary", 8, 8, result.Found),
		},
		Comparisons: []result.Comparison{
			comparison("Mul", ratio(1.3, 0.5)),
			comparison("Sort", ratio(2.5, 0.1)),
			comparison("Exp", ratio(0.95, 0.01)),
			comparison("Select", ratio(1.02, 0.03)),
			comparison("BinarySearch", ratio(1.1, 0.01)), // which uses no threshold that moved
		},
	}
	var got []string
	for _, row := range summary.ChangeTable(summary.Of(run).Changes).Rows {
		got = append(got, strings.Join(row, "|"))
	}
	wantLines(t, got,
		"Exp|-5.0%|(other kernels')||",
		"Sort|2.5×|sort.merge|8 → 12|+5.0%",
		"Mul|unclear|mul.karatsuba|10 → 20|+5.0%",
		"||mul.ntt|400 → never|+5.0%")
}

// everythingMoved returns a run in which every threshold changed, with every kind of status.
func everythingMoved() *result.Run {
	statuses := []result.Status{result.Found, result.OutOfTime, result.Crowded, result.Unsteady}
	run := &result.Run{CPU: "Intel(R) Xeon(R) Platinum 8375C CPU @ 2.90GHz\x1b", Path: "avx512+adx+ifma"}
	run.Caches = [3]int{48 << 10, 1280 << 10, 54 << 20}
	for i, knob := range suite.Knobs() {
		run.Cutoffs = append(run.Cutoffs, cutoff(knob.Name, 20000, 100000, statuses[i%len(statuses)]))
		run.Crossovers = append(run.Crossovers, crossover(knob.Name, "schoolbook", "Karatsuba", 100))
	}
	return run
}

func TestPrintFillsOneScreen(t *testing.T) {
	for _, screen := range []summary.Screen{{Columns: 80, Lines: 24}, {Columns: 120, Lines: 50}} {
		t.Run(fmt.Sprint(screen), func(t *testing.T) {
			var out strings.Builder
			if err := summary.Of(everythingMoved()).Print(&out, screen, []string{"how", "to", "use it"}); err != nil {
				t.Fatal(err)
			}
			got := out.String()
			if lines := strings.Count(got, "\n"); lines >= screen.Lines || lines < screen.Lines-6 {
				t.Errorf("got %d lines, want just under %d:\n%s", lines, screen.Lines, got)
			}
			for line := range strings.Lines(got) {
				if runewidth.StringWidth(line) > screen.Columns {
					t.Errorf("the line %q is too wide", line)
				}
			}
			testkit.WantEqual(t, "the rest is counted", strings.Contains(got, "more kernels, in the report"), true)
			testkit.WantEqual(t, "the closing is last", strings.HasSuffix(got, "use it\n"), true)
			testkit.WantEqual(t, "a raw escape", strings.Contains(got, "\x1b"), false)
		})
	}
}
