package review

import (
	"fmt"

	"github.com/crossover/crossover/internal/gobench/verdict"
)

// A list has the details of one thing that a run has not measured.
type list struct {
	Title string
	Items []string
}

// gaps returns lists of up to so many items, and one more that counts the rest.
func (r Review) gaps(most int) (all []list) {
	if r.Header == nil {
		return nil
	}
	add := func(title string, items []string) {
		if len(items) > most+1 {
			items = append(items[:most:most], fmt.Sprintf("and %d more, which --json lists", len(items)-most))
		}
		all = append(all, list{title, items})
	}
	var functions, doubts []string
	for _, f := range r.Header.Unmeasured {
		functions = append(functions, f.String())
	}
	if title := verdict.UnmeasuredTitle(r.Header.Gaps); title != "" && r.Header.Shard == nil { // another may run them
		add(title, functions)
	}
	for _, row := range r.Rows {
		for _, doubt := range row.Doubts {
			doubts = append(doubts, row.Package+"."+row.Name+": "+doubt)
		}
	}
	if len(doubts) > 0 {
		add("these benchmarks may not measure what they mean to", doubts)
	}
	if len(r.Header.Skipped) > 0 {
		add("these benchmarks were skipped", r.Header.Skipped)
	}
	return all
}

// Heading returns the title, with a colon if any item follows.
func (l list) Heading() string {
	if len(l.Items) == 0 {
		return l.Title
	}
	return l.Title + ":"
}
