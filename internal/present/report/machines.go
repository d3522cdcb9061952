package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// Explanation says why a table has two sizes for one threshold.
const Explanation = "The crossover is the size from which one level of the algorithm is faster. " +
	"The cutoff is the threshold that makes whole calls of many sizes fastest, where it also decides the leaves of larger ones. " +
	"A crossover has its 95% interval, and a cutoff the band that costs at most 1% more."

// Label names a run's machine.
func Label(run *result.Run) string { return run.CPU + ", " + run.Path }

// Pairs returns a row for each pair of algorithms. One run gets a column for each
// figure, and several get one column each.
func Pairs(runs []*result.Run) *table.Table {
	t := &table.Table{Header: []string{"algorithm", "overtakes", "threshold", "unit"}}
	if len(runs) == 1 {
		t.Header = append(t.Header, "crossover", "cutoff", "speed-up of one level", "status")
	} else {
		for _, run := range runs {
			t.Header = append(t.Header, Label(run))
		}
	}
	var names []string
	for _, first := range runs {
		for _, c := range first.Crossovers {
			if slices.Contains(names, c.Name) {
				continue
			}
			names = append(names, c.Name)
			row := []string{upper(c), c.A, knobOf(c), c.Unit}
			for _, run := range runs {
				row = append(row, cells(run, c.Name, len(runs) > 1)...)
			}
			t.Add(row...)
		}
	}
	return t
}

func cells(run *result.Run, name string, joined bool) []string {
	i := slices.IndexFunc(run.Crossovers, func(c result.Crossover) bool { return c.Name == name })
	if i < 0 {
		return []string{"not measured"}
	}
	c, crossover, cutoff := run.Crossovers[i], "-", "-"
	if whole, ok := overall(c); ok {
		crossover = fmt.Sprintf("%d (%s)", whole.Size, span(strconv.Itoa(whole.Low), strconv.Itoa(whole.High)))
	}
	if k, ok := CutoffOf(run, c); ok && k.HasBand() {
		cutoff = fmt.Sprintf("%v (%s)", k.Tuned, span(k.Band[0].String(), k.Band[1].String()))
	} else if ok {
		cutoff = k.Tuned.String() + " (unsettled)"
	}
	if joined {
		return []string{fmt.Sprintf("crossover %s; cutoff %s; %s; %s", crossover, cutoff, speedups(c), c.Outcome())}
	}
	return []string{crossover, cutoff, speedups(c), c.Outcome()}
}

// CutoffOf returns the tuned threshold that a crossover belongs to, if there is one.
func CutoffOf(run *result.Run, c result.Crossover) (result.Cutoff, bool) {
	if i := slices.IndexFunc(run.Cutoffs, func(k result.Cutoff) bool { return k.Name == c.Name }); i >= 0 {
		return run.Cutoffs[i], true
	}
	return result.Cutoff{}, false
}

// speedups gives the speed-up at twice the crossover, and at the largest size timed.
func speedups(c result.Crossover) string {
	if len(c.Points) == 0 {
		return "-"
	}
	points := c.Points[len(c.Points)-1:]
	if whole, ok := overall(c); ok {
		if i := slices.IndexFunc(c.Points[:len(c.Points)-1], func(p result.Point) bool { return p.Size >= 2*whole.Size }); i >= 0 {
			points = []result.Point{c.Points[i], points[0]}
		}
	}
	var parts []string
	for _, p := range points {
		parts = append(parts, fmt.Sprintf("%.2f× at %d", p.Speedup.Estimate, p.Size))
	}
	return strings.Join(parts, ", ")
}

// Growths returns a row for each algorithm whose growth was measured, and each run.
func Growths(runs []*result.Run) *table.Table {
	t := &table.Table{Header: []string{"machine", "algorithm", "recurrence", "bound", "sizes", "predicted exponent", "measured", "note"}}
	for _, run := range runs {
		for _, g := range run.Growths {
			machine, sizes, measured, note := "", "-", "-", ""
			if len(runs) > 1 {
				machine = Label(run)
			}
			if len(g.Sizes) > 0 {
				sizes = span(strconv.Itoa(g.Sizes[0]), strconv.Itoa(g.Sizes[len(g.Sizes)-1]))
			}
			if g.Radius > 0 {
				measured = fmt.Sprintf("%.3f ± %.3f", g.Exponent, g.Radius)
			}
			if g.Status != result.Found {
				note = string(g.Status)
			}
			t.Add(machine, g.Name, g.Recurrence, g.Bound, sizes, fmt.Sprintf("%.3f", g.Predicted), measured, note)
		}
	}
	return t.WithoutEmptyColumns()
}
