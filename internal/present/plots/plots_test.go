package plots

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/testkit"
)

func exactly(x float64) result.Ratio { return result.Ratio{Estimate: x, Low: x, High: x} }

// crossoverRow returns a row in which every time and ratio, at each size, is y.
func crossoverRow(y float64, sizes ...int) report.Row {
	c := &result.Crossover{A: "list", B: "tree"}
	for _, size := range sizes {
		c.Points = append(c.Points, result.Point{Size: size, A: y, B: y, Speedup: exactly(y)})
	}
	return report.Row{Crossover: c}
}

// cutoffRow returns a row in which each value costs y.
func cutoffRow(y float64, values ...int) report.Row {
	c := &result.Cutoff{}
	for _, value := range values {
		c.Costs = append(c.Costs, result.Cost{Value: result.Value(value), Ratio: exactly(y)})
	}
	return report.Row{Cutoff: c}
}

// drawn returns a plot as SVG, and checks that every coordinate is a number.
func drawn(t *testing.T, p Plot) string {
	t.Helper()
	svg, err := p.Render("svg")
	if err != nil {
		t.Fatal(err)
	}
	for _, bad := range []string{"NaN", "Inf"} {
		if strings.Contains(string(svg), bad) {
			t.Errorf("the %s plot holds %s", p.Kind, bad)
		}
	}
	return string(svg)
}

func labelsOfX(p Plot) []string {
	var labels []string
	for _, tick := range p.plot.X.Tick.Marker.Ticks(p.plot.X.Min, p.plot.X.Max) {
		labels = append(labels, tick.Label)
	}
	return labels
}

func TestAnyAxisCanBeDrawn(t *testing.T) {
	const huge = math.MaxInt - 1
	axes := [][]int{
		{0, 1}, {0, 0}, {1, 1}, {-5, 5}, {-9, -9}, {0, 100000}, {-100000, -1000},
		{1, huge}, {huge - 1, huge}, {-huge, -huge},
	}
	for _, xs := range axes {
		for _, y := range []float64{-1, 0, 1, 1e25} {
			t.Run(fmt.Sprint(xs, " at ", y), func(t *testing.T) {
				plots := append(Of(crossoverRow(y, xs...)), Of(cutoffRow(y, xs...))...)
				testkit.WantEqual(t, "plots", len(plots), 3)
				for _, p := range plots {
					drawn(t, p)
				}
			})
		}
	}
}

func TestPointsThatAreNotFiniteAreLeftOut(t *testing.T) {
	for _, y := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64} {
		t.Run(fmt.Sprint(y), func(t *testing.T) {
			row := crossoverRow(2, 1, 10, 100)
			row.Crossover.Points[2].A = y
			row.Crossover.Points[0].Speedup = result.Ratio{Estimate: 2, Low: y, High: y}
			row.Cutoff = cutoffRow(1, 1, 10, 100).Cutoff
			row.Cutoff.Costs[2].Ratio = exactly(y)
			plots := Of(row)
			testkit.WantEqual(t, "plots", len(plots), 3)
			for _, p := range plots {
				drawn(t, p)
				testkit.WantEqual(t, "end of the axis", p.plot.X.Max, 10)
			}
			testkit.WantEqual(t, "plots with no finite point", len(Of(crossoverRow(y, 1, 2))), 0)
		})
	}
}

func TestRoundValuesOfImpossibleRanges(t *testing.T) {
	for _, ends := range [][2]float64{{0, 2}, {-1, 2}, {5, 1}, {1, math.Inf(1)}, {math.NaN(), 1}, {1, math.NaN()}} {
		if got := roundValues(ends[0], ends[1]); got != nil {
			t.Errorf("from %v to %v: got %v, want none", ends[0], ends[1], got)
		}
	}
}

func TestTicksOfAWideRange(t *testing.T) {
	for _, test := range []struct {
		values []int
		want   []string
	}{
		{[]int{1, 300, 100000}, []string{"1", "10", "100", "1k", "10k", "100k"}},
		{[]int{0, 300, 100000}, []string{"0", "10", "100", "1k", "10k", "100k"}},
		{[]int{1, 1e9}, []string{"1", "100", "10k", "1M", "100M"}},
	} {
		t.Run(fmt.Sprint(test.values), func(t *testing.T) {
			testkit.WantEqual(t, "labels", labelsOfX(Of(cutoffRow(1, test.values...))[0]), test.want)
		})
	}
}

func TestAFarDefaultLeavesTheAxis(t *testing.T) {
	for _, test := range []struct {
		name             string
		values           []int
		byDefault, tuned result.Value
		wantAxis         [2]float64
		wantRemark       bool
	}{
		{"far above", []int{20, 30, 60, 100000}, 100000, 30, [2]float64{20, 60}, true},
		{"far below", []int{1, 5000, 9000}, 1, 5000, [2]float64{5000, 9000}, true},
		{"near", []int{20, 30, 60, 200}, 200, 30, [2]float64{20, 200}, false},
		{"chosen", []int{20, 30, 100000}, 100000, 100000, [2]float64{20, 100000}, false},
		{"one of two", []int{20, 100000}, 100000, 20, [2]float64{20, 100000}, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			row := cutoffRow(1.25, test.values...)
			row.Cutoff.Default = test.byDefault
			row.Cutoff.Tuned = test.tuned
			p := Of(row)[0]
			testkit.WantEqual(t, "axis", [2]float64{p.plot.X.Min, p.plot.X.Max}, test.wantAxis)
			remark := fmt.Sprintf("The default, %v, is off the axis; it takes 1.25×", test.byDefault)
			testkit.WantEqual(t, "remark in "+p.Caption, strings.Contains(p.Caption, remark), test.wantRemark)
		})
	}
}

func TestTheRatioNamesTheWinner(t *testing.T) {
	for _, test := range []struct{ winner, label, caption string }{
		{"tree", "crossover 30", "Speed of tree over list, with its 95% band."},
		{"list", "list wins from 30", "Speed of list over tree, with its 95% band."},
	} {
		t.Run(test.winner, func(t *testing.T) {
			row := crossoverRow(2, 10, 100)
			row.Crossover.Crossings = []result.Crossing{{Size: 30, Low: 20, High: 40, Winner: test.winner}}
			ratio := Of(row)[1]
			testkit.WantEqual(t, "caption", ratio.Caption, test.caption)
			if !strings.Contains(drawn(t, ratio), test.label) {
				t.Errorf("the plot lacks the label %q", test.label)
			}
		})
	}
}
