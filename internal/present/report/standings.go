package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// Standings returns a row for each size of a sweep, with the best figure and how much worse each candidate is. A last
// row has their growth.
func Standings(s result.Sweep) *table.Table {
	t := &table.Table{Header: append([]string{s.SizeName, "best"}, s.Candidates...)}
	for _, at := range s.Standings {
		cells := []string{strconv.Itoa(at.Size), Figure(at.Figures[0].Value, s.Metric)}
		if at.Added {
			cells[0] += addedMark
		}
		for _, candidate := range s.Candidates {
			cells = append(cells, ratioCell(s, at, candidate))
		}
		t.Add(cells...)
	}
	cells := []string{"growth", ""}
	for _, candidate := range s.Candidates {
		cells = append(cells, absent)
		for _, e := range s.Exponents {
			if e.Candidate == candidate { // adding 0 turns -0 into 0
				cells[len(cells)-1] = fmt.Sprintf("n^%.1f", math.Round(10*e.Exponent)/10+0)
			}
		}
	}
	if len(s.Exponents) > 0 {
		t.Add(cells...)
	}
	return t
}

func ratioCell(s result.Sweep, at result.Standing, candidate string) string {
	f, ok := at.Of(candidate)
	ratio := f.OverBest.Estimate
	text := fmt.Sprintf("%.2f×", ratio)
	switch {
	case !ok:
		return absent
	case candidate == at.Figures[0].Candidate:
		return "1"
	case f.Value == 0 || at.Figures[0].Value == 0: // so there is no ratio
		text = Figure(f.Value, s.Metric)
	case ratio >= 100:
		text = fmt.Sprintf("%.0f×", ratio)
	case ratio >= 10:
		text = fmt.Sprintf("%.1f×", ratio)
	}
	if !f.Beaten {
		return levelMark + text
	}
	return text
}

// Figure returns a value with its unit.
func Figure(value float64, metric string) string {
	switch metric {
	case result.TimeMetric:
		return Nanoseconds(1e9 * value)
	case "B/op":
		return Bytes(value)
	}
	return Count(value) + " " + metric
}

// winners returns a map's best candidate at each given size of each row, and where that changes.
func winners(rows Subject) *table.Table {
	var sizes []int
	for _, s := range rows {
		for _, at := range s.Standings {
			if !at.Added {
				sizes = append(sizes, at.Size)
			}
		}
	}
	sizes = slices.Compact(slices.Sorted(slices.Values(sizes)))
	t := &table.Table{Header: []string{rows[0].Slice.Name + " by " + rows[0].SizeName}}
	for _, size := range sizes {
		t.Header = append(t.Header, strconv.Itoa(size))
	}
	t.Header = append(t.Header, "boundary")
	for _, s := range rows {
		cells := append([]string{strconv.Itoa(s.Slice.Value)}, slices.Repeat([]string{absent}, len(sizes))...)
		for _, at := range s.Standings {
			column, isGiven := slices.BinarySearch(sizes, at.Size)
			if unbeaten := at.Unbeaten(); isGiven && len(unbeaten) > 1 {
				cells[1+column] = levelMark + unbeaten[0]
			} else if isGiven && len(at.Figures) > 1 {
				cells[1+column] = unbeaten[0]
			}
		}
		var boundary []string
		for _, c := range s.Crossings {
			boundary = append(boundary, strconv.Itoa(c.UpTo()))
		}
		t.Add(append(cells, cmp.Or(strings.Join(boundary, ", "), absent))...)
	}
	return t
}
