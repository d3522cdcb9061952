package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// PrintSweeps writes the sweeps of a run that has just ended, in one of [Formats].
func PrintSweeps(w io.Writer, format string, run *result.Run) error {
	m, isDocument := map[string]markup{"text": plainText, "markdown": markdown, "latex": latex}[format]
	switch {
	case isDocument:
		return m.write(w, sweepBlocks(run, nil))
	case format == "json":
		return table.JSON(w, struct {
			CPU    string         `json:"cpu"`
			Sweeps []result.Sweep `json:"sweeps"`
		}{run.CPU, run.Sweeps})
	}
	return Print(w, format, []*result.Run{run})
}

// DrawSweeps is PrintSweeps for a terminal of that many columns, where each sweep has a plot.
func DrawSweeps(w io.Writer, columns int, run *result.Run) error {
	columns = min(columns, widest)
	return fittedTo(columns).write(w, sweepBlocks(run, func(s result.Sweep) []string { return sketch(s, columns) }))
}

// A Subject is a sweep, or the sweeps that are the rows of one map.
type Subject []result.Sweep

// Subjects groups the sweeps of a run.
func Subjects(run *result.Run) (all []Subject) {
	for _, s := range run.Sweeps {
		at := slices.IndexFunc(all, func(other Subject) bool { return other.ID() == Subject{s}.ID() })
		if at < 0 {
			at, all = len(all), append(all, nil)
		}
		all[at] = append(all[at], s)
	}
	for _, rows := range all {
		if rows[0].Slice != nil {
			slices.SortStableFunc(rows, func(a, b result.Sweep) int {
				return cmp.Compare(a.Slice.Value, b.Slice.Value)
			})
		}
	}
	return all
}

// Title returns the name of the map or of the sweep, with its metric unless that is time.
func (s Subject) Title() string {
	title := s[0].Name
	if s[0].Slice != nil {
		title = s[0].Slice.Map
	}
	return withMetric(title, s[0])
}

func withMetric(name string, s result.Sweep) string {
	if s.Metric == result.TimeMetric {
		return name
	}
	return name + " in " + s.Metric
}

// ID is equal for the same subject in different runs.
func (s Subject) ID() string { return fmt.Sprint(s[0].Slice != nil, s.Title()) }

// Sentences returns one for each sweep.
func (s Subject) Sentences() (lines []string) {
	for _, sweep := range s {
		if sweep.Slice == nil {
			lines = append(lines, sweep.String())
		} else {
			lines = append(lines, "At "+RowLabel(sweep)+", "+sweep.String())
		}
	}
	return lines
}

// RowLabel returns text such as "m = 64", for a row of a map.
func RowLabel(s result.Sweep) string { return fmt.Sprintf("%s = %d", s.Slice.Name, s.Slice.Value) }

// Table returns the figures of a sweep, or the winners of a map.
func (s Subject) Table() *table.Table {
	if s[0].Slice != nil {
		return winners(s)
	}
	return Standings(s[0])
}

// Notes returns what the marks in the table mean, what was assumed, and the notes of the sweeps. One that is not true
// of all rows of a map names its own.
func (s Subject) Notes() []string {
	notes := []string{s.legend()}
	for _, sweep := range s {
		for _, note := range append([]string{sweep.Assumed}, sweep.Notes...) {
			lacks := func(other result.Sweep) bool {
				return other.Assumed != note && !slices.Contains(other.Notes, note)
			}
			if slices.ContainsFunc(s, lacks) {
				note = "At " + RowLabel(sweep) + ": " + note
			}
			if note != "" && !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}

// The marks in a table.
const (
	levelMark = "≈"
	addedMark = "+"
)

func (s Subject) legend() string {
	text := "Each figure is how many times worse than the best."
	if s[0].Slice != nil {
		text = "Each cell has the best candidate."
	}
	var cells []string
	for _, row := range s.Table().Rows {
		cells = append(cells, row...)
	}
	if slices.ContainsFunc(cells, func(cell string) bool { return strings.HasPrefix(cell, levelMark) }) {
		text += " " + levelMark + " marks what cannot be told from another."
	}
	isAdded := func(at result.Standing) bool { return at.Added }
	if s[0].Slice == nil && slices.ContainsFunc(s[0].Standings, isAdded) {
		text += " " + addedMark + " marks a size that the search added."
	}
	return text
}

// sweepBlocks lays out each subject of a run: its sentence, its table, a picture if draw is set, and its notes.
func sweepBlocks(run *result.Run, draw func(result.Sweep) []string) (blocks []block) {
	subjects := Subjects(run)
	said := map[string]bool{}
	for _, subject := range subjects {
		lines := subject.Sentences()
		switch {
		case len(subjects) == 1:
		case subject[0].Slice == nil:
			lines[0] = subject.Title() + ": " + lines[0]
		default:
			lines = slices.Insert(lines, 0, subject.Title()+":")
		}
		blocks = append(blocks, paragraph(lines...), block{table: subject.Table()})
		if draw != nil && subject[0].Slice == nil {
			blocks = append(blocks, block{picture: draw(subject[0])})
		}
		notes := subject.Notes()
		if said[notes[0]] { // the legend
			notes = notes[1:]
		} else {
			said[notes[0]] = true
		}
		blocks = append(blocks, paragraph(notes...))
	}
	return blocks
}

// sweepsAcross returns a row for each sweep, and a column for each run.
func sweepsAcross(runs []*result.Run, label func(index int) string) *table.Table {
	t := &table.Table{Header: []string{"sweep"}}
	for i, run := range runs {
		t.Header = append(t.Header, label(i))
		for _, s := range run.Sweeps {
			name := withMetric(s.Name, s)
			at := slices.IndexFunc(t.Rows, func(row []string) bool { return row[0] == name })
			if at < 0 {
				at = len(t.Rows)
				t.Add(append([]string{name}, slices.Repeat([]string{"not measured"}, len(runs))...)...)
			}
			if t.Rows[at][i+1] = s.String(); s.Status == result.OutOfTime {
				t.Rows[at][i+1] += " Not settled."
			}
		}
	}
	return t
}

// savedSweeps lays out the sweeps of some runs: side by side if there are several, and then those of each.
func savedSweeps(runs []*result.Run, label func(index int) string) (blocks []block) {
	if len(runs) == 1 {
		return sweepBlocks(runs[0], nil)
	}
	blocks = append(blocks, block{table: sweepsAcross(runs, label)})
	for i, run := range runs {
		if len(run.Sweeps) > 0 {
			blocks = append(append(blocks, paragraph("On "+label(i)+":")), sweepBlocks(run, nil)...)
		}
	}
	return blocks
}

// SweepsAcross is the table that sets the sweeps of several runs side by side.
func SweepsAcross(runs []*result.Run) *table.Table {
	return sweepsAcross(runs, func(i int) string { return Label(runs[i]) })
}
