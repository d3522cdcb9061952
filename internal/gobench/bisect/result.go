package bisect

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/review"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// A Status says what kind of answer a search has.
type Status string

// The statuses.
const (
	Found     Status = "found"     // one commit made the benchmark worse
	Ambiguous Status = "ambiguous" // it did, or one just before it that cannot be timed
	Spread    Status = "spread"    // several did
	Absent    Status = "absent"    // the bad commit is no worse than the good one
	Undecided Status = "undecided"
)

// A Result is the answer of a search.
type Result struct {
	Status Status `json:"status"`

	// Commit is the first that is confirmed to be worse than its parent, or "".
	Commit  string `json:"commit"`
	Subject string `json:"subject,omitzero"`

	// Suspects has the commits that Commit's change may be due to, if they are several. It is the last.
	Suspects []string       `json:"suspects,omitzero"`
	Causes   []record.Cause `json:"causes,omitzero"`

	Package string `json:"package"`
	Name    string `json:"name"`
	Unit    string `json:"unit"`

	Whole   Change   `json:"whole"`
	Parts   []Change `json:"parts"` // of it, in order
	Skipped []Skip   `json:"skipped"`
}

// A Change is that of the benchmark from one commit to a later one.
type Change struct {
	From  string         `json:"from"`
	To    string         `json:"to"`
	Ratio verdict.Figure `json:"ratio"`
	Low   verdict.Figure `json:"low"`
	High  verdict.Figure `json:"high"`
	Worse bool           `json:"worse"` // surely, and by more than the tolerance in the estimate

	Subject string `json:"subject,omitzero"` // of To, if the change is that commit's alone
	Edited  bool   `json:"edited,omitzero"`  // each ran its own benchmark, and the two differ

	text string
}

// A Skip is a commit that could not be timed.
type Skip struct {
	Commit string `json:"commit"`
	Reason string `json:"reason"`
}

// statusOf judges the parts that a whole has been split into.
func (s *search) statusOf(whole part, parts []part) Status {
	total := s.harmOf(whole.row).size
	worse := slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return !s.isWorse(p.row) })
	if len(worse) == 1 && worse[0].suspects != nil && s.harmOf(worse[0].row).high >= total/2 {
		if len(worse[0].suspects) > 1 {
			return Ambiguous
		}
		return Found
	}
	mayBeAll := func(p part) bool { return s.harmOf(p.row).size >= nearlyAll*total }
	if len(worse) > 1 || len(parts) > 1 && !slices.ContainsFunc(parts, mayBeAll) {
		return Spread
	}
	return Undecided
}

func (s *search) result(ctx context.Context, status Status, whole part, parts []part) *Result {
	key := whole.row.Key
	r := &Result{
		Status: status, Package: key.Package, Name: key.Name, Unit: key.Unit,
		Whole: changeOf(whole, whole.row.Fails()), Parts: []Change{}, Skipped: []Skip{},
	}
	for _, p := range parts {
		c := changeOf(p, s.isWorse(p.row))
		if p.suspects != nil {
			c.Subject = s.graph.Subject(ctx, p.to)
		}
		if p.suspects != nil && c.Worse && r.Commit == "" {
			r.Commit, r.Subject, r.Causes = p.to, c.Subject, p.row.Causes
			if len(p.suspects) > 1 {
				r.Suspects = p.suspects
			}
		}
		r.Parts = append(r.Parts, c)
	}
	for _, u := range s.skipped {
		r.Skipped = append(r.Skipped, Skip{u.Commit, briefly(u.Err)})
	}
	return r
}

func changeOf(p part, worse bool) Change {
	row := p.row
	c := Change{
		From: p.from, To: p.to, Worse: worse, Edited: gate.IsEdited(row),
		Ratio: verdict.Figure(row.Ratio), Low: verdict.Figure(row.Low), High: verdict.Figure(row.High),
		text: verdict.Percent(row.Ratio),
	}
	if interval := row.Interval(); interval != "" {
		c.text += " (" + interval + ")"
	}
	return c
}

// Print writes the answer in a sentence, and then the measurements behind it.
func (r *Result) Print(w io.Writer) error {
	var out strings.Builder
	table.PlainLines(&out, r.sentence())
	for _, line := range review.CauseLines(verdict.Row{Key: format.Key{Unit: r.Unit}, Causes: r.Causes}) {
		fmt.Fprintln(&out, "    "+table.Plain(line))
	}
	t := &table.Table{Header: []string{"from", "to", r.Unit, "note"}}
	for i, c := range append([]Change{r.Whole}, r.Parts...) {
		note := c.Subject
		if i == 0 {
			note = "the whole range"
		}
		if c.Edited {
			note = record.JoinNotes(note, "the benchmark was edited, and each ran its own")
		}
		t.Add(short(c.From), short(c.To), c.text, note)
	}
	out.WriteString("\n")
	if err := t.Text(&out); err != nil {
		return err
	}
	if len(r.Skipped) > 0 {
		fmt.Fprintf(&out, "\ncommits skipped, since they cannot be timed: %d\n", len(r.Skipped))
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (r *Result) sentence() string {
	name := r.Package + "." + r.Name
	switch {
	case r.Status == Found:
		return fmt.Sprintf("%s is the first commit that made %s worse: %s", r.Commit, name, r.Subject)
	case r.Status == Ambiguous:
		var suspects []string
		for _, commit := range r.Suspects {
			suspects = append(suspects, short(commit))
		}
		return fmt.Sprintf("One of %s made %s worse; only the last can be timed.", strings.Join(suspects, ", "), name)
	case r.Status == Spread && r.Commit != "":
		return fmt.Sprintf("The slowdown of %s is spread over several commits. The first that is confirmed is %s: %s",
			name, r.Commit, r.Subject)
	case r.Status == Spread:
		return fmt.Sprintf("The slowdown of %s is spread over several commits, and no single step was found.", name)
	case r.Status == Absent:
		return fmt.Sprintf("There is no slowdown: %s is not worse than %s by more than the tolerance, "+
			"in %s or any other benchmark that was chosen.", short(r.Whole.To), short(r.Whole.From), name)
	case r.Whole.text == "":
		return fmt.Sprintf("It is undecided whether %s is worse, since it could not be timed.", name)
	case r.Whole.Worse:
		return fmt.Sprintf("%s is worse, but no commit was confirmed to be the cause; see --budget.", name)
	}
	return fmt.Sprintf("It is undecided whether %s is worse at all; see --budget and --tolerance.", name)
}

func short(commit string) string { return fmt.Sprintf("%.12s", commit) }
