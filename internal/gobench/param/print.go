package param

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/crossover/crossover/internal/present/table"
)

// Print writes the result for a terminal: the answer for each knob, the curve of each, and what to do.
func (r *Result) Print(w io.Writer) error {
	var tables []*table.Table
	for i, p := range r.Params {
		tables = append(tables, r.answer(p, i == 0))
	}
	for _, p := range r.Params {
		if len(p.Costs) > 1 {
			tables = append(tables, p.curve())
		}
	}
	for _, t := range tables {
		if err := t.Text(w); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	if len(r.Unaffected) > 0 && !r.Flat {
		table.PlainLines(w, "No value affects "+someOf(r.Unaffected)+", which had no weight.")
	}
	_, err := fmt.Fprintln(w, r.conclusion())
	return err
}

// answer returns a knob's table. That of the first has what belongs to all.
func (r *Result) answer(p Param, isFirst bool) *table.Table {
	words := func(numbers []Number) string { return strings.Trim(fmt.Sprint(numbers), "[]") }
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
func (p Param) curve() *table.Table {
	const longestBar = 20
	t := &table.Table{Header: []string{p.Name, "time over the least", "a mark for each 1%", "note"}}
	for _, c := range p.Costs {
		marks := int(max(math.Round(100*(c.Ratio.Estimate-1)), 0))
		bar := "|" + strings.Repeat("#", min(marks, longestBar))
		if marks > longestBar {
			bar += "…"
		}
		var notes []string
		switch c.Value {
		case p.Current:
			notes = append(notes, "current")
		case p.Best:
			notes = append(notes, "best")
		}
		if c.Helps != nil {
			notes = append(notes, "helps "+someOf(c.Helps), "hurts "+someOf(c.Hurts))
		}
		t.Add(c.Value.String(), c.Ratio.String(), bar, strings.Join(notes, "; "))
	}
	return t.WithoutEmptyColumns()
}

// someOf lists names, but not so many that they fill a screen.
func someOf(names []string) string {
	const most = 4
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
	}
	return strings.Join(names, ", ")
}

// conclusion puts the outcome into words. It judges no figure itself.
func (r *Result) conclusion() string {
	const moreTime = " A larger --budget could settle it."
	current := "The current value is"
	if len(r.Params) > 1 {
		current = "The current values are"
	}
	switch r.outcome {
	case improved:
		if r.Written {
			return "The tests pass with it, and the source now has it."
		}
		return "The tests pass with it. Run again with --write to make the change."
	case flat:
		return fmt.Sprintf("No value makes a measurable difference. "+
			"These benchmarks may not reach %s, or may need a larger --budget.", r.Name)
	case unconfirmed:
		if r.Challenger == nil {
			return r.subject + " won the race, but is not confirmed: there was no time to test it." + moreTime
		}
		return fmt.Sprintf("%s won the race, but its gain, %v, is not confirmed.%s",
			r.subject, r.Challenger.Gain, moreTime)
	case onlyAsVariable:
		return r.subject + " won the race, but gains no more than 1% in real builds. Keep the source as it is."
	case finalistsFailed:
		return "The winners of the race failed the tests or a benchmark, so their times mean nothing. " +
			"Give --values that the code is right for."
	case alreadyBest:
		return current + " already as good as any."
	}
	return "No value is known to beat the current one, but the race did not settle." + moreTime
}
