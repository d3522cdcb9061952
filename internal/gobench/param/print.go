package param

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// Print writes the result for a terminal: the answer for each knob, the curve of each, what real builds show of each
// benchmark, and what to do.
func (r *Result) Print(w io.Writer) error {
	var tables []*table.Table
	for i, p := range r.Params {
		tables = append(tables, r.answer(p, i == 0))
	}
	for _, p := range r.Params {
		if len(p.Costs) > 1 {
			tables = append(tables, p.curve(r.Objective))
		}
	}
	if t := r.benchmarks(); t != nil {
		tables = append(tables, t)
	}
	for _, t := range tables {
		if err := t.Text(w); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	for _, remark := range r.remarks() {
		table.PlainLines(w, remark)
	}
	_, err := fmt.Fprintln(w, table.Plain(r.conclusion()))
	return err
}

// answer returns a knob's table. That of the first has what belongs to all.
func (r *Result) answer(p Param, isFirst bool) *table.Table {
	words := func(all []numbers.Number) string { return strings.Trim(fmt.Sprint(all), "[]") }
	t := &table.Table{Header: []string{p.Name, p.Place}}
	t.Add("tried", words(p.Tried))
	for _, d := range r.Dropped {
		if reason, _, _ := strings.Cut(d.Reason, ":"); isFirst {
			t.Add("dropped", words(d.Values)+": "+reason)
		}
	}
	t.Add("current", p.Current.String())
	t.Add("best", p.Best.String())
	t.Add("band", fmt.Sprintf("%v to %v", p.Band[0], p.Band[1]))
	if r.outcome == improved && isFirst {
		t.Add("gain", r.Gain.String())
	}
	return t
}

// curve returns the cost of each value, with a bar that has a mark for each 1%.
func (p Param) curve(objective string) *table.Table {
	const longestBar = 20
	what := "time"
	if objective != format.TimeUnit {
		what = "cost in " + objective
	}
	t := &table.Table{Header: []string{p.Name, what + " over the least", "a mark for each 1%", "note"}}
	for _, c := range p.Costs {
		marks := int(min(max(math.Round(100*(c.Ratio.Estimate-1)), 0), longestBar+1))
		bar := "|" + strings.Repeat("#", min(marks, longestBar))
		if marks > longestBar {
			bar += "…"
		}
		t.Add(c.Value.String(), c.Ratio.String(), bar, strings.Join(p.notesOn(c), "; "))
	}
	return t.WithoutEmptyColumns()
}

func (p Param) notesOn(c Cost) (notes []string) {
	switch c.Value {
	case p.Current:
		notes = append(notes, "current")
	case p.Best:
		notes = append(notes, "best")
	}
	if c.Helps != nil {
		notes = append(notes, "helps "+someOf(c.Helps), "hurts "+someOf(c.Hurts))
	}
	for _, unit := range slices.Sorted(maps.Keys(c.Others)) {
		if math.Abs(c.Others[unit]-1) > verdict.DefaultTolerance {
			notes = append(notes, unit+" "+verdict.Percent(c.Others[unit]))
		}
	}
	switch {
	case c.Forecast:
		notes = append(notes, "may fail the gate")
	case c.Rejected != "":
		notes = append(notes, "fails the gate")
	}
	return notes
}

// benchmarks returns a row for each benchmark whose time or memory the trial has shown to change, or has left open. It
// is nil if there are none.
func (r *Result) benchmarks() *table.Table {
	const most = 12
	if r.trial == nil {
		return nil
	}
	units := []string{format.TimeUnit, format.BytesUnit, format.AllocsUnit}
	if !slices.Contains(units, r.Objective) {
		units = append(units, r.Objective)
	}
	var news []format.Key
	cells := map[format.Key]string{}
	for _, row := range r.trial.rows {
		cells[row.Key] = strings.TrimSpace(verdict.Percent(row.Ratio) + " " + row.Label())
		key := format.Key{Package: row.Package, Name: row.Name}
		if row.Verdict != verdict.Unchanged && !math.IsNaN(row.Ratio) && !slices.Contains(news, key) {
			news = append(news, key)
		}
	}
	if news == nil {
		return nil
	}
	t := &table.Table{Header: append([]string{"in real builds, with " + r.subject}, units...)}
	for _, key := range news[:min(len(news), most)] {
		row := []string{key.Name}
		for _, unit := range units {
			key.Unit = unit
			row = append(row, cells[key])
		}
		t.Add(row...)
	}
	if len(news) > most {
		row := make([]string, len(t.Header))
		row[0] = fmt.Sprintf("and %d more; see --json", len(news)-most)
		t.Add(row...)
	}
	return t
}

// someOf lists names, but not so many that they fill a screen.
func someOf(names []string) string {
	const most = 4
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
	}
	return strings.Join(names, ", ")
}

const (
	moreTime = " A larger --budget could settle it."
	seeRules = " The gate's rules are in .crossover.toml; --tolerance and --units take their place."
)

// remarks returns what the conclusion leaves out.
func (r *Result) remarks() (all []string) {
	if len(r.Unaffected) > 0 && !r.Flat {
		all = append(all, "No value affects "+someOf(r.Unaffected)+", which had no weight.")
	}
	if len(r.LeftOut) > 0 {
		all = append(all, "There was no time to race "+someOf(r.LeftOut)+", for which another value may be better.")
	}
	for _, p := range r.Params {
		if p.Note != "" {
			all = append(all, fmt.Sprintf("For %s, %s.", p.Name, p.Note))
		}
		if p.Status == result.AtEdge && r.outcome == improved {
			all = append(all, "The best "+p.Name+" is at the edge of its --values, and a better one may lie beyond.")
		}
		if c := p.cheapestRejected(); c != nil && r.outcome == improved {
			all = append(all, fmt.Sprintf("%s = %v seems %s better still, but would fail the gate: %s.%s",
				p.Name, c.Value, percent(1/c.Ratio.Estimate-1), c.Rejected, seeRules))
		}
	}
	if r.outcome != improved {
		return all
	}
	var open []string
	for _, row := range r.trial.rows {
		if row.IsOpen() && !slices.Contains(open, row.Name) {
			open = append(open, row.Name)
		}
	}
	if open != nil {
		all = append(all, "The gate passes it, but had no time to decide "+someOf(open)+".")
	}
	if !r.Settled {
		all = append(all, "Its gain is sure, but another value may be better still."+moreTime)
	}
	return all
}

// cheapestRejected returns the best of the values that the gate is against, if it is notably better than the leader.
func (p Param) cheapestRejected() (best *Cost) {
	toBeat := 1 - verdict.DefaultTolerance
	for i, c := range p.Costs {
		if c.Rejected != "" && c.Ratio.Estimate < toBeat {
			best, toBeat = &p.Costs[i], c.Ratio.Estimate
		}
	}
	return best
}

// conclusion puts the outcome into words. It judges no figure itself.
func (r *Result) conclusion() string {
	current := "The current value is"
	if len(r.Params) > 1 {
		current = "The current values are"
	}
	switch r.outcome {
	case improved:
		return r.recommendation()
	case flat:
		return fmt.Sprintf("No value makes a measurable difference. "+
			"These benchmarks may not reach %s, or may need a larger --budget.", r.Name)
	case unconfirmed:
		return r.doubt()
	case onlyAsVariable:
		return r.subject + " won the race, but gains no more than 2% in real builds. Keep the source as it is."
	case finalistsFailed:
		return "The winners of the race failed the tests or a benchmark, so their times mean nothing. " +
			"Give --values that the code is right for."
	case rejected:
		return fmt.Sprintf("%s as good as any that the gate would pass. %s gains, but %s.%s",
			current, r.subject, r.rejection, seeRules)
	case alreadyBest:
		return current + " already as good as any."
	}
	return "No value is known to beat the current one, but the search did not settle." + moreTime
}

func (r *Result) recommendation() string {
	switch {
	case r.Written:
		return "The tests pass with it, and the source now has it."
	case r.trial.tests.havePassed:
		return "The tests pass with it. Run again with --write to make the change."
	}
	return fmt.Sprintf("The tests had not ended after %v. Run again with --write to finish them and make the change.",
		r.trial.tests.stopped.Round(time.Second))
}

func (r *Result) doubt() string {
	switch {
	case r.trial == nil || math.IsInf(r.trial.gain.Radius, 1):
		return r.subject + " won the race, but is not confirmed: there was no time to test it." + moreTime
	case r.trial.gains:
		return fmt.Sprintf("%s gains %v in real builds, but is not confirmed: there was no time to show that it "+
			"does not slow %s. A larger --budget, or a narrower --bench, could settle it.",
			r.subject, r.Challenger.Gain, someOf(r.trial.unjudged))
	}
	return fmt.Sprintf("%s won the race, but its gain, %v, is not confirmed.%s", r.subject, r.Challenger.Gain, moreTime)
}
