package report

import (
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"

	"github.com/crossover/crossover/harness/result"
)

func TestDrawSweeps(t *testing.T) {
	const hostile = "b\x1b[2J"
	standing := func(size int, best, other string) result.Standing {
		return result.Standing{Size: size, Figures: []result.Figure{
			{Candidate: best, Value: 1e-6, OverBest: result.Ratio{Estimate: 1}},
			{Candidate: other, Value: 4e-6, OverBest: result.Ratio{Estimate: 4}, Beaten: true},
		}}
	}
	run := &result.Run{Sweeps: []result.Sweep{{
		Metric:     result.TimeMetric,
		Candidates: []string{"a", hostile},
		Standings:  []result.Standing{standing(1, "a", hostile), standing(100, hostile, "a")},
	}}}
	const columns = 40
	var out strings.Builder
	if err := DrawSweeps(&out, columns, run); err != nil {
		t.Fatal(err)
	}
	const floor = "1× │****************oooooooooooooooo\n" // they cross half way
	text := out.String()
	if !strings.Contains(text, floor) || !strings.Contains(text, "4× │o") || strings.Contains(text, "\x1b") {
		t.Errorf("want a plot of two lines that cross, and no escape, in:\n%s", text)
	}
	for line := range strings.Lines(out.String()) {
		if runewidth.StringWidth(line) > columns {
			t.Errorf("%q is wider than %d", line, columns)
		}
	}
}
