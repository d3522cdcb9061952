package report

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// sketch plots, in characters, how many times worse than the best each candidate is. Both axes are logarithmic.
func sketch(s result.Sweep, columns int) []string {
	const height, mostWidth, margin, mostWorse = 7, 64, 8, 8
	const marks = "*o+x#@%&=~"
	standings := slices.DeleteFunc(slices.Clone(s.Standings), func(at result.Standing) bool { return at.Size < 1 })
	width := min(columns-margin, mostWidth)
	if len(standings) < 2 || width < 3*margin || len(s.Candidates) > len(marks) {
		return nil
	}
	top := math.Log(1.25)
	for _, at := range standings {
		top = max(top, math.Log(min(at.Figures[len(at.Figures)-1].OverBest.Estimate, mostWorse)))
	}
	first, last := standings[0].Size, standings[len(standings)-1].Size
	rows := make([][]byte, height)
	for i := range rows {
		rows[i] = bytes.Repeat([]byte(" "), width)
	}
	for x := range width {
		size := float64(first) * math.Pow(float64(last)/float64(first), float64(x)/float64(width-1))
		losses := make([]float64, len(s.Candidates))
		for i, candidate := range s.Candidates {
			losses[i] = lossAt(standings, candidate, size)
		}
		least := slices.Min(losses)
		for i, loss := range losses {
			if y := math.Round((loss - least) / top * (height - 1)); y < height && (y > 0 || loss == least) {
				rows[height-1-int(y)][x] = marks[i]
			}
		}
	}
	var lines []string
	for i, row := range rows {
		label := ""
		if i%((height-1)/2) == 0 {
			label = fmt.Sprintf("%.2g×", math.Exp(top*float64(height-1-i)/(height-1)))
		}
		lines = append(lines, strings.TrimRight(fmt.Sprintf("%*s │%s", margin-2, label, row), " "))
	}
	indent, from := strings.Repeat(" ", margin), strconv.Itoa(first)
	lines = append(lines, indent[1:]+"└"+strings.Repeat("─", width))
	lines = append(lines, fmt.Sprintf("%s%s%*d", indent, from, width-len(from), last))
	var legend []string
	for i, candidate := range s.Candidates {
		legend = append(legend, marks[i:i+1]+" "+candidate)
	}
	for line := range strings.SplitSeq(table.Wrap(strings.Join(legend, ", "), width), "\n") {
		lines = append(lines, indent+line)
	}
	return lines
}

// lossAt interpolates the logarithm of a candidate's ratio to the best. It is +Inf outside the candidate's sizes.
func lossAt(standings []result.Standing, candidate string, size float64) float64 {
	const rounding = 1e-9
	x, lastX, lastLoss := math.Log(size), math.Inf(-1), math.Inf(1)
	for _, at := range standings {
		f, ok := at.Of(candidate)
		nextX, nextLoss := math.Log(float64(at.Size)), math.Log(f.OverBest.Estimate)
		switch {
		case !ok:
		case math.Abs(nextX-x) < rounding:
			return nextLoss
		case nextX < x:
			lastX, lastLoss = nextX, nextLoss
		case math.IsInf(lastLoss, 1):
			return lastLoss
		default:
			return lastLoss + (nextLoss-lastLoss)*(x-lastX)/(nextX-lastX)
		}
	}
	return math.Inf(1)
}
