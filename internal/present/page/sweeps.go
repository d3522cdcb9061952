package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/plots"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/summary"
	"github.com/crossover/crossover/internal/present/table"
)

// A topic is the part of the page that is about one sweep or map, in all the runs that have it.
type topic struct {
	Title string
	Chart *summary.Chart
	Parts []topicPart // one for each run

	id     string
	sweeps []result.Sweep
	labels []string // of each of those
}

type topicPart struct {
	Machine   string
	Sentences []string
	Table     *table.Table
	Notes     []string
	Sections  []section // one for each sweep
}

func topics(runs []*result.Run) (all []*topic) {
	for i, run := range runs {
		for _, subject := range report.Subjects(run) {
			at := slices.IndexFunc(all, func(t *topic) bool { return t.id == subject.ID() })
			if at < 0 {
				at, all = len(all), append(all, &topic{Title: subject.Title(), id: subject.ID()})
			}
			t := all[at]
			part := topicPart{report.Label(run), subject.Sentences(), subject.Table(), subject.Notes(), nil}
			for _, s := range subject {
				var row string
				if s.Slice != nil {
					row = report.RowLabel(s)
				}
				label := row
				if len(runs) > 1 {
					label = strings.TrimPrefix(row+" on "+part.Machine, " on ")
				}
				t.sweeps, t.labels = append(t.sweeps, s), append(t.labels, label)
				id := safeID(fmt.Sprintf("%d-sweep%d-%d-%s", i+1, at+1, len(part.Sections)+1, s.Name))
				part.Sections = append(part.Sections, section{ID: id, Title: row, Plots: plots.OfSweep(s)})
			}
			t.Parts = append(t.Parts, part)
		}
	}
	for _, t := range all {
		t.Chart = summary.SweepChart(t.sweeps, t.labels)
	}
	return all
}

// hasOnlySweeps reports whether there is nothing for the other parts of the page.
func hasOnlySweeps(runs []*result.Run) bool {
	return !slices.ContainsFunc(runs, func(run *result.Run) bool {
		return len(run.Sweeps) == 0 || len(run.Summaries()) > len(run.Sweeps)
	})
}
