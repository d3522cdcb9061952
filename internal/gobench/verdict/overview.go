package verdict

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/format"
)

// A Benchmark is the rows of one, with the most urgent first.
type Benchmark []Row

// Benchmarks groups rows. The most urgent come first, and of the same verdict the largest change.
func Benchmarks(rows []Row) []Benchmark {
	var all []Benchmark
	index := map[format.Key]int{}
	for _, row := range rows {
		key := row.Key
		key.Unit = ""
		if _, seen := index[key]; !seen {
			index[key] = len(all)
			all = append(all, nil)
		}
		all[index[key]] = append(all[index[key]], row)
	}
	for _, b := range all {
		slices.SortStableFunc(b, func(x, y Row) int { return x.urgency() - y.urgency() })
	}
	slices.SortStableFunc(all, func(a, b Benchmark) int {
		return cmp.Or(a[0].urgency()-b[0].urgency(), cmp.Compare(b[0].size(), a[0].size()))
	})
	return all
}

// urgency is least for a row that fails the gate, and greatest for one that no one need read.
func (r Row) urgency() int {
	switch {
	case r.Fails():
		return 0
	case r.Verdict == Unchanged:
		return len(byUrgency) + 1
	case r.Verdict == Undecided && r.Advisory:
		return len(byUrgency) + 2
	case r.Verdict == Undecided && !r.IsOpen(): // which takes the place that is free
		return 1 + slices.Index(byUrgency, Unchanged)
	}
	return 1 + slices.Index(byUrgency, r.Verdict)
}

func (r Row) size() float64 {
	if math.IsNaN(r.Ratio) {
		return 0
	}
	return math.Abs(math.Log(r.Ratio))
}

// IsNews reports whether a reviewer should see the row.
func (r Row) IsNews() bool { return r.urgency() <= len(byUrgency) }

// Fails reports whether the row fails the gate.
func (r Row) Fails() bool { return r.Verdict == Regression && !r.Advisory && r.Accepted == "" }

// IsOpen reports whether the row could yet hide a failure.
func (r Row) IsOpen() bool {
	return r.Verdict == Undecided && !r.Advisory && !r.NoWorse && r.Accepted == ""
}

// Geomean returns the geometric mean of the ratios of time, or NaN if there are none. A benchmark that is unchanged
// without having been timed counts as 1.
func Geomean(rows []Row) float64 {
	var sum, count float64
	for _, row := range rows {
		switch change := math.Log(row.Ratio); {
		case row.Unit != format.TimeUnit || math.IsInf(change, 0):
		case !math.IsNaN(change):
			sum += change
			count++
		case row.Verdict == Unchanged:
			count++
		}
	}
	return math.Exp(sum / count)
}

// An Outcome is the verdict on a whole run.
type Outcome string

// The outcomes.
const (
	Passed     Outcome = "Passed"
	Failed     Outcome = "Failed"
	Unsettled  Outcome = "Undecided" // no row fails, but some may
	Incomplete Outcome = "Incomplete"
)

// Outcome returns that of a run which ended with the report, and perhaps an error.
func (r Report) Outcome(err error) Outcome {
	switch {
	case slices.ContainsFunc(r.Rows, Row.Fails):
		return Failed
	case err != nil || r.ShardError() != nil:
		return Incomplete
	case slices.ContainsFunc(r.Rows, Row.IsOpen) || r.comparesNothing() || len(r.renamed()) > 0:
		return Unsettled
	}
	return Passed
}

// Overview counts the benchmarks by their most urgent row, as in
// "1 regression, 12 unchanged; time +0.41% in the geometric mean".
func Overview(rows []Row) string {
	var kinds []string
	counts, partlyOpen := map[string]int{}, map[string]int{}
	for _, b := range Benchmarks(rows) {
		kind := b[0].Label()
		if counts[kind]++; counts[kind] == 1 {
			kinds = append(kinds, kind)
		}
		if !b[0].IsOpen() && !b[0].Fails() && slices.ContainsFunc(b, Row.IsOpen) {
			partlyOpen[kind]++
		}
	}
	for i, kind := range kinds {
		kinds[i] = fmt.Sprint(counts[kind], " ", kind)
		isNoun := strings.HasSuffix(kind, string(Regression)) || kind == string(Improvement)
		if isNoun && counts[kind] > 1 {
			kinds[i] += "s"
		}
		if partlyOpen[kind] > 0 {
			kinds[i] += fmt.Sprintf(" (%d undecided in another unit)", partlyOpen[kind])
		}
		if _, spared := countWays(rows); kind == string(Unchanged) && spared > 0 {
			kinds[i] += fmt.Sprintf(" (%d measured, %d spared)", counts[kind]-spared, spared)
		}
	}
	text := cmp.Or(strings.Join(kinds, ", "), "no benchmark")
	if mean := Geomean(rows); !math.IsNaN(mean) {
		text += "; time " + Percent(mean) + " in the geometric mean"
	}
	return text
}

// countWays counts the benchmarks that have a measured change, and those that needed none.
func countWays(rows []Row) (measured, spared int) {
	for _, b := range Benchmarks(rows) {
		switch {
		case b[0].Spared:
			spared++
		case slices.ContainsFunc(b, func(row Row) bool { return !math.IsNaN(row.Ratio) }):
			measured++
		}
	}
	return measured, spared
}

// Label returns the verdict, and says if that is less grave than it sounds.
func (r Row) Label() string {
	switch {
	case r.Verdict == Regression && r.Advisory:
		return "advisory " + string(Regression)
	case r.Verdict == Regression && r.Accepted != "":
		return "accepted " + string(Regression)
	case r.NoWorse:
		return "no worse"
	}
	return string(r.Verdict)
}
