package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// dataColumns are the columns of the CSV. Programs read them, so a new one goes last.
var dataColumns = []string{
	"cpu", "path", "threshold", "algorithm", "overtakes", "unit",
	"crossover", "crossover_low", "crossover_high", "speedup", "speedup_size", "crossover_status",
	"default", "tuned", "band_low", "band_high", "tuned_status",
	"note", "run", "inputs", "withdrawn", "slower", "metric",
}

// A record holds the cells of one row by their columns. A cell that it lacks is empty.
type record map[string]string

// Data returns every [Row] of every run, and every crossing of its sweeps, with one figure or nothing in each numeric
// cell.
func Data(runs []*result.Run) *table.Table {
	t := &table.Table{Header: dataColumns}
	for _, run := range runs {
		for _, row := range Rows(run) {
			r := record{"cpu": run.CPU, "path": run.Path, "note": row.note(), "run": run.Folder}
			if row.Cutoff != nil {
				r.setCutoff(row.Cutoff)
			}
			if row.Crossover != nil {
				r.setCrossover(row) // second, since its unit is the one that stands
			}
			t.Add(r.cells()...)
		}
		for _, s := range run.Sweeps {
			for _, r := range sweepRecords(s) {
				r["cpu"], r["path"], r["run"] = run.CPU, run.Path, run.Folder
				t.Add(r.cells()...)
			}
		}
	}
	return t
}

func (r record) setCutoff(c *result.Cutoff) {
	r["threshold"] = c.Name
	r["unit"] = c.ValueUnit
	r["default"] = c.Default.String()
	r["tuned"] = c.Tuned.String()
	r["tuned_status"] = c.Outcome()
	r["inputs"] = clauses(c.Inputs...)
	r["withdrawn"] = withdrawnCell(c)
	r["slower"] = slowerCell(c)
	if c.HasBand() {
		r["band_low"] = c.Band[0].String()
		r["band_high"] = c.Band[1].String()
	}
}

func (r record) setCrossover(row Row) {
	c := row.Crossover
	r["threshold"] = row.Knob()
	r["algorithm"], r["overtakes"] = row.Algorithms()
	r["unit"] = c.Unit
	r["inputs"] = clauses(c.Inputs...)
	r["crossover_status"] = c.Outcome()
	if crossing, ok := row.Crossing(); ok {
		r["crossover"] = strconv.Itoa(crossing.Size)
		r["crossover_low"] = strconv.Itoa(crossing.Low)
		r["crossover_high"] = strconv.Itoa(crossing.High)
	}
	if len(c.Points) > 0 {
		last := c.Points[len(c.Points)-1]
		r["speedup"] = fmt.Sprintf("%.4f", row.Speedup(last).Estimate)
		r["speedup_size"] = strconv.Itoa(last.Size)
	}
}

// sweepRecords returns one for each crossing, or one for a sweep that has none.
func sweepRecords(s result.Sweep) (all []record) {
	for _, c := range s.Crossings {
		all = append(all, record{
			"algorithm": c.To, "overtakes": c.From, "crossover": strconv.Itoa(c.Size),
			"crossover_low": strconv.Itoa(c.Low), "crossover_high": strconv.Itoa(c.High),
		})
	}
	if len(all) == 0 {
		var winners []string
		for _, span := range s.Spans {
			winners = append(winners, span.Name())
		}
		all = []record{{"algorithm": clauses(winners...)}}
	}
	for _, r := range all {
		r["threshold"], r["unit"], r["metric"] = s.Name, s.Unit, s.Metric
		r["crossover_status"], r["note"] = s.Outcome(), strings.Join(s.Notes, " ")
	}
	return all
}

func (r record) cells() []string {
	cells := make([]string, len(dataColumns))
	for i, column := range dataColumns {
		cells[i] = r[column]
	}
	return cells
}
