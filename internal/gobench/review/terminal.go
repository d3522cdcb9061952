package review

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fatih/color"
	"github.com/mattn/go-runewidth"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

var (
	verdictColors = map[verdict.Verdict]color.Attribute{
		verdict.Regression:  color.FgRed,
		verdict.Improvement: color.FgGreen,
		verdict.Undecided:   color.FgYellow,
	}
	outcomeColors = map[verdict.Outcome]color.Attribute{
		verdict.Failed:     color.FgRed,
		verdict.Incomplete: color.FgRed,
		verdict.Passed:     color.FgGreen,
		verdict.Unsettled:  color.FgYellow,
	}
)

// A brush colors text, or leaves it as it is.
type brush bool

func (b brush) paint(text string, attributes ...color.Attribute) string {
	if !bool(b) || slices.Contains(attributes, color.Reset) {
		return text
	}
	c := color.New(attributes...)
	c.EnableColor()
	return c.Sprint(text)
}

const (
	// width is the most columns that a line takes on a terminal.
	width = 100

	indent = "    "

	// The most lines for the causes of one benchmark, and for the items of one list.
	mostCauses, mostItems = 3, 10
)

// Terminal writes the headline, the benchmarks that are not unchanged, and what was not measured.
func (r Review) Terminal(w io.Writer, inColor bool) error {
	paint := brush(inColor).paint
	var out strings.Builder
	fmt.Fprintln(&out, paint(table.Wrap(r.Headline(), width), color.Bold, outcomeColors[r.outcome()]))
	news := r.news()
	if len(news) > 0 {
		out.WriteString("\n")
	}
	for i, line := range alignedLines(news) {
		label := news[i][0].Label()
		fmt.Fprintln(&out, paint(label, verdictColors[news[i][0].Verdict])+strings.TrimPrefix(line, label))
		for _, cause := range fewCauses(news[i]) {
			fmt.Fprintln(&out, indent+shortened(table.Plain(cause), width-len(indent)))
		}
	}
	for _, l := range r.gaps(mostItems) {
		fmt.Fprintf(&out, "\n%s\n", table.Wrap(l.Heading(), width))
		for _, item := range l.Items {
			const hanging = indent + "  "
			fmt.Fprintln(&out, indent+strings.ReplaceAll(table.Wrap(item, width-len(hanging)), "\n", "\n"+hanging))
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// fewCauses returns the greatest cause of each of a benchmark's rows, and then the next, as far as there is room.
func fewCauses(b verdict.Benchmark) (lines []string) {
	for rank := range mostCauses {
		for _, row := range b {
			if causes := greatest(row.Causes); rank < len(causes) && len(lines) < mostCauses {
				lines = append(lines, causeLine(causes[rank], row.Unit))
			}
		}
	}
	return lines
}

// shortened leaves out the middle of a text that is too wide, since both ends of a name tell it from others.
func shortened(text string, columns int) string {
	excess := runewidth.StringWidth(text) - columns
	if excess <= 0 {
		return text
	}
	head := runewidth.Truncate(text, columns/3, "")
	return head + runewidth.TruncateLeft(text[len(head):], excess+1, "…")
}

// The cells of a benchmark's line.
const (
	labelCell = iota
	nameCell
	changeCell
	intervalCell
	figuresCell
	unitCell
	remarksCell
	cellCount
)

// alignedLines returns a line for each benchmark, which starts with its verdict.
func alignedLines(news []verdict.Benchmark) (lines []string) {
	if len(news) == 0 {
		return nil
	}
	shortPackage := shortener(news)
	rows := make([][cellCount]string, len(news))
	var widths [cellCount]int
	for i, b := range news {
		rows[i] = cellsOf(b, shortPackage(b[0].Package))
		for cell, text := range rows[i] {
			rows[i][cell] = table.Plain(text)
			widths[cell] = max(widths[cell], runewidth.StringWidth(rows[i][cell]))
		}
	}
	widths = fitted(widths)
	for _, cells := range rows {
		var parts []string
		for cell, text := range cells[:remarksCell] {
			if widths[cell] > 0 {
				parts = append(parts, runewidth.FillRight(shortened(text, widths[cell]), widths[cell]))
			}
		}
		line := strings.TrimRight(strings.Join(append(parts, cells[remarksCell]), gap), " ")
		lines = append(lines, runewidth.Truncate(line, width, "…"))
	}
	return lines
}

const gap = "  "

func cellsOf(b verdict.Benchmark, prefix string) (cells [cellCount]string) {
	row := b[0]
	cells[labelCell], cells[nameCell], cells[changeCell] = row.Label(), prefix+nameOf(row), changeOf(row)
	if row.Old.Samples > 0 && row.New.Samples > 0 {
		cells[figuresCell], cells[unitCell] = row.Old.Text(row.Unit)+" → "+row.New.Text(row.Unit), row.Unit
	}
	if intervalOf(row) != "" {
		cells[intervalCell] = "(" + row.Interval() + ")"
	}
	var others []string
	for _, other := range othersOf(b) { // before the note, which may be cut
		words := []string{other.Unit, changeOf(other)}
		if other.Label() != row.Label() {
			words = append(words, other.Label())
		}
		others = append(others, strings.Join(slices.DeleteFunc(words, isEmpty), " "))
	}
	cells[remarksCell] = record.JoinNotes(strings.Join(others, "; "), row.Note)
	return cells
}

// fitted narrows the cells until a line fits, with room for the start of its remarks. The least telling go first.
func fitted(widths [cellCount]int) [cellCount]int {
	const leastRemarks, usualName, leastName, leastUnit = 26, 36, 24, 10
	widths[remarksCell] = min(widths[remarksCell], leastRemarks)
	for _, step := range []struct{ cell, least int }{
		{intervalCell, 0}, {nameCell, usualName}, {figuresCell, 0}, {unitCell, leastUnit}, {nameCell, leastName},
	} {
		excess := -len(gap) - width
		for _, w := range widths {
			excess += w + min(w, 1)*len(gap)
		}
		if excess > 0 && step.least == 0 {
			widths[step.cell] = 0
		} else if excess > 0 {
			widths[step.cell] = min(widths[step.cell], max(widths[step.cell]-excess, step.least))
		}
	}
	return widths
}

// shortener returns what to put before the name of a benchmark: as much of the end of its package's path as tells
// it from the others, and a dot.
func shortener(news []verdict.Benchmark) func(pkg string) string {
	shared := strings.Split(news[0][0].Package, "/")
	for _, b := range news {
		elements := strings.Split(b[0].Package, "/")
		same := 0
		for same < min(len(shared), len(elements)-1) && shared[same] == elements[same] {
			same++
		}
		shared = shared[:same]
	}
	return func(pkg string) string {
		if pkg == "" {
			return ""
		}
		return strings.Join(strings.Split(pkg, "/")[len(shared):], "/") + "."
	}
}

// Log writes what a table of every row lacks, for a log: the headline, the causes of each regression, and
// what was not measured.
func (r Review) Log(w io.Writer) {
	fmt.Fprintln(w, table.Plain(r.Headline()))
	for _, b := range r.news() {
		lines := CauseLines(b...)
		if len(lines) > 0 {
			fmt.Fprintln(w, table.Plain("the changed functions that "+b[0].Package+"."+nameOf(b[0])+" runs:"))
		}
		for _, line := range lines {
			fmt.Fprintln(w, indent+table.Plain(line))
		}
	}
	const mostLogged = 200
	for _, l := range r.gaps(mostLogged) {
		fmt.Fprintln(w, l.Heading())
		for _, item := range l.Items {
			fmt.Fprintln(w, indent+table.Plain(item))
		}
	}
}
