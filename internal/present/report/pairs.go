package report

import (
	"fmt"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// Explanation says why the table of [Pairs] has two sizes for one threshold.
func Explanation(runs []*result.Run) string {
	const general = "The crossover is the size from which one level of the algorithm is faster. " +
		"The cutoff is the threshold that makes whole calls of many sizes fastest, " +
		"where it also decides the leaves of larger ones. " +
		"A crossover has its 95% interval, and a cutoff the band that costs at most 1% more."
	const exception = " In a row marked " + allLevels + ", the crossover and the speed-up " +
		"are not those of one level, but of the whole algorithm with its tuned leaves."
	for _, run := range runs {
		if slices.ContainsFunc(run.Crossovers, func(c result.Crossover) bool { return c.AllLevels }) {
			return general + exception
		}
	}
	return general
}

// Pairs returns a row for each pair of algorithms. One run gets a column for each figure,
// and several runs get one column each.
func Pairs(runs []*result.Run) *table.Table {
	if len(runs) == 1 {
		return pairsOfOne(runs[0])
	}
	return pairsOfSeveral(runs)
}

// pairHeader returns a header for [Row.pairCells] and then the other columns.
func pairHeader(others ...string) []string {
	return append([]string{"algorithm", "overtakes", "threshold", "unit"}, others...)
}

func pairsOfOne(run *result.Run) *table.Table {
	t := &table.Table{Header: pairHeader("crossover", "cutoff", "speed-up of one level", "status")}
	for _, row := range withCrossover(Rows(run)) {
		status := clauses(row.Crossover.Outcome(), row.note())
		t.Add(append(row.pairCells(), row.crossoverCell(), row.cutoffCell(), row.speedupCell(), status)...)
	}
	return t
}

func pairsOfSeveral(runs []*result.Run) *table.Table {
	t := &table.Table{Header: pairHeader()}
	for _, run := range runs {
		t.Header = append(t.Header, Label(run))
	}
	for _, rows := range pairsAcross(runs) {
		heading := headingOf(rows)
		cells := heading.pairCells()
		for _, row := range rows {
			cells = append(cells, runCell(row, heading))
		}
		t.Add(cells...)
	}
	return t
}

// pairsAcross returns each pair of algorithms on each workload, in order of first appearance, as its row in each run.
// That is nil where a run lacks the pair.
func pairsAcross(runs []*result.Run) [][]*Row {
	var all [][]*Row
	places := map[string]int{}
	for i, run := range runs {
		for _, row := range withCrossover(Rows(run)) {
			key := row.Name + row.UnusualInput()
			if _, seen := places[key]; !seen {
				places[key] = len(all)
				all = append(all, make([]*Row, len(runs)))
			}
			all[places[key]][i] = &row
		}
	}
	return all
}

// headingOf returns the row that names the algorithms for all the runs. It is a reversed
// row only if every run agrees that A overtakes B.
func headingOf(rows []*Row) *Row {
	var heading *Row
	for _, row := range rows {
		if row == nil {
			continue
		}
		if !row.Reversed() {
			return row
		}
		if heading == nil {
			heading = row
		}
	}
	return heading
}

// runCell returns all that one run found for a pair. It names the algorithms again if the
// heading is not true of this run.
func runCell(row, heading *Row) string {
	if row == nil {
		return "not measured"
	}
	cell := clauses(
		"crossover "+row.crossoverCell(),
		"cutoff "+row.cutoffCell(),
		row.speedupCell(),
		row.Crossover.Outcome(),
		row.note(),
	)
	if row.Reversed() == heading.Reversed() {
		return cell
	}
	winner, loser := row.Algorithms()
	return fmt.Sprintf("here %s overtakes %s: %s", winner, loser, cell)
}
