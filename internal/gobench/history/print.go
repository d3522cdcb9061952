package history

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/review"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// This file has the words of a report, which its text and its page share.

func counted(n int, noun string) string {
	if n == 1 || noun == "series" {
		return fmt.Sprint(n, " ", noun)
	}
	return fmt.Sprint(n, " ", noun, "s")
}

func (r *Report) anchorText() string {
	short := fmt.Sprintf("%.12s", r.curve.anchor)
	if r.AnchorName == "" || strings.HasPrefix(r.curve.anchor, r.AnchorName) {
		return short
	}
	return r.AnchorName + " (" + short + ")"
}

// headline returns the report in one line.
func (r *Report) headline() string {
	count := func(is func(*series) bool) int {
		return len(slices.DeleteFunc(slices.Clone(r.series), func(s *series) bool { return !is(s) }))
	}
	text := fmt.Sprintf("%d of %s drifted since %s; %s among %s",
		count(func(s *series) bool { return s.drifts }), counted(len(r.series), "series"), r.anchorText(),
		counted(len(r.stepCommits()), "step"), counted(len(r.commits), "commit"))
	if r.limit == nil {
		return text
	}
	limit := fmt.Sprintf("%.4g%%", 100**r.limit)
	switch over, open := count(func(s *series) bool { return s.isOver }), r.open(); {
	case over > 0:
		return fmt.Sprintf("Failed: %s worse by over %s; %s", counted(over, "series"), limit, text)
	case r.Err() != nil:
		return "Incomplete: a benchmark fails or hangs; " + text
	case open > 0:
		return fmt.Sprintf("Undecided: %s may be worse by over %s; %s", counted(open, "series"), limit, text)
	}
	return fmt.Sprintf("Passed: none is worse by over %s; %s", limit, text)
}

// A stepCommit is a commit with the series that it has changed.
type stepCommit struct {
	build.Commit
	base   build.Commit
	series []*series
}

// stepCommits returns them with the latest first.
func (r *Report) stepCommits() (all []*stepCommit) {
	byHash := map[string]*stepCommit{}
	for _, s := range r.series {
		for _, st := range s.steps {
			if byHash[st.commit.Hash] == nil {
				byHash[st.commit.Hash] = &stepCommit{Commit: st.commit, base: st.base}
				all = append(all, byHash[st.commit.Hash])
			}
			byHash[st.commit.Hash].series = append(byHash[st.commit.Hash].series, s)
		}
	}
	slices.SortStableFunc(all, func(a, b *stepCommit) int { return b.Depth - a.Depth })
	return all
}

// doubt says if a step may be that of an earlier commit.
func doubt(base, commit build.Commit) string {
	if between := commit.Depth - base.Depth - 1; between > 0 {
		return fmt.Sprintf(" (or %s before it that cannot be timed)", counted(between, "commit"))
	}
	return ""
}

func (f figure) row() verdict.Row {
	return verdict.Row{Ratio: ratioOf(f.change), Low: ratioOf(f.low), High: ratioOf(f.high)}
}

// String returns text such as "+5.02% (+4.10% to +5.90%)".
func (f figure) String() string {
	if interval := f.row().Interval(); interval != "" {
		return verdict.Percent(f.row().Ratio) + " (" + interval + ")"
	}
	return verdict.Percent(f.row().Ratio)
}

func (s *series) causesOf(st step) []string {
	return review.CauseLines(verdict.Row{Key: s.Key, Causes: st.causes})
}

var markTexts = map[mark]string{
	editedMark:   "the benchmark was edited",
	renamedMark:  "the benchmark was renamed",
	newMark:      "the benchmark is new",
	machineMark:  "another kind of machine",
	settingsMark: "another Go or other settings",
	anchorMark:   "another anchor",
}

// remarks returns what a reader must know of a series beside its figures.
func (r *Report) remarks(s *series) (all []string) {
	switch {
	case s.isOver:
		all = append(all, "beyond the limit")
	case s.mayBeOver:
		all = append(all, "may be beyond the limit")
	}
	if s.last < len(r.commits)-1 {
		all = append(all, fmt.Sprintf("last measured at %.12s", r.commits[s.last].Hash))
	}
	if !s.hasDrift() {
		all = append(all, "its ratios are to an earlier anchor")
	}
	for _, m := range slices.Sorted(maps.Keys(s.marks)) {
		switch count := s.marks[m]; {
		case m == renamedMark:
			all = append(all, "renamed from "+s.formerly)
		case count > 1:
			all = append(all, fmt.Sprintf("%s, %d times", markTexts[m], count))
		default:
			all = append(all, markTexts[m])
		}
	}
	return all
}

func (st step) unplacedText() string {
	return fmt.Sprintf("%v somewhere after %.12[2]s; --commits %.12[2]s..%.12s would place it",
		st.figure, st.base.Hash, st.commit.Hash)
}

// Print writes the headline, the series that have moved, and the steps.
func (r *Report) Print(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, table.Plain(r.headline()))
	t := &table.Table{Header: []string{"package", "benchmark", "unit", "drift", "interval", "steps", "note"}}
	var unplaced []string
	for _, s := range r.series {
		var drift, interval, steps string
		if s.hasDrift() {
			drift, interval = verdict.Percent(s.latest.row().Ratio), s.latest.row().Interval()
		}
		if len(s.steps) > 0 {
			steps = fmt.Sprint(len(s.steps))
		}
		isEdited := s.marks[editedMark]+s.marks[renamedMark] > 0 && !s.isFlat
		if s.news() > 0 || s.mayBeOver || isEdited {
			t.Add(s.Package, s.Name, s.Unit, drift, interval, steps, strings.Join(r.remarks(s), "; "))
		}
		for _, st := range s.unplaced {
			unplaced = append(unplaced, s.Name+" "+s.Unit+" "+st.unplacedText())
		}
	}
	var err error
	if len(t.Rows) > 0 {
		fmt.Fprintln(out)
		err = t.WithoutEmptyColumns().Text(out)
	}
	r.printSteps(out)
	printList(out, "moves that are not placed:", unplaced)
	printList(out, "benchmarks that cannot be set against the anchor:", r.noteLines())
	return cmp.Or(err, out.Flush())
}

func (r *Report) noteLines() (lines []string) {
	for _, n := range r.notes {
		lines = append(lines, n.Package+"."+n.Name.Name+": "+n.Text)
	}
	return lines
}

// mostListed limits each list of the text. The page and JSON have all.
const mostListed = 20

func (r *Report) printSteps(out io.Writer) {
	commits := r.stepCommits()
	for _, c := range commits[:min(len(commits), mostListed)] {
		var lines []string
		for _, s := range c.series {
			st := s.steps[slices.IndexFunc(s.steps, func(st step) bool { return st.commit.Hash == c.Hash })]
			lines = append(lines, fmt.Sprintf("%s %s %v", s.Name, s.Unit, st.figure))
			if causes := s.causesOf(st); len(causes) > 0 {
				lines[len(lines)-1] += ": " + causes[0]
			}
		}
		printList(out, fmt.Sprintf("%.12s %s%s", c.Hash, c.Subject, doubt(c.base, c.Commit)), lines)
	}
	if more := len(commits) - mostListed; more > 0 {
		fmt.Fprintf(out, "\nand %s before those, which the page has\n", counted(more, "step"))
	}
}

func printList(out io.Writer, title string, lines []string) {
	if len(lines) == 0 {
		return
	}
	fmt.Fprintf(out, "\n%s\n", table.Plain(title))
	for _, line := range lines[:min(len(lines), mostListed)] {
		fmt.Fprintln(out, "    "+table.Plain(line))
	}
	if more := len(lines) - mostListed; more > 0 {
		fmt.Fprintf(out, "    and %d more\n", more)
	}
}
