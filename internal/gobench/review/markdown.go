package review

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// GitHub takes 65,536 characters in a comment, and 1 MiB in a step summary. This leaves room for a few lines
// of the poster's own.
const mostMarkdownBytes = 60_000

// widestCell keeps one absurd name from taking the room of all the others.
const widestCell = 250

// Markdown writes the headline, and a table of the benchmarks that are not unchanged. If they are too many, it
// leaves out the least urgent, and says so.
func (r Review) Markdown(w io.Writer) error {
	var out strings.Builder
	fmt.Fprintf(&out, "**%s**: %s\n", r.outcome(), r.markdownOverview())
	if r.Err != nil && !errors.Is(r.Err, context.Canceled) {
		out.WriteString("\nA benchmark failed or hung; the log has its output.\n")
	}
	news := r.news()
	t := &table.Table{Header: []string{
		"package", "benchmark", "unit", "old", "new", "change", "interval", "verdict", "note", "cause",
	}}
	gaps := r.markdownGaps()
	room := mostMarkdownBytes - out.Len() - len(gaps) - len(table.MarkdownRow(t.Header))*2
	for _, b := range news {
		cells := markdownCells(b)
		if room -= len(table.MarkdownRow(cells)); room < 0 {
			break
		}
		t.Add(cells...)
	}
	if len(t.Rows) > 0 {
		out.WriteString("\n" + t.WithoutEmptyColumns().EscapedMarkdown())
	}
	if left := len(news) - len(t.Rows); left > 0 {
		fmt.Fprintf(&out, "\nThere is no room here for %d more. The other formats have them all.\n", left)
	}
	_, err := io.WriteString(w, out.String()+gaps)
	return err
}

func (r Review) markdownOverview() string {
	return strings.Join(append([]string{verdict.Overview(r.Rows)}, escaped(r.Caveats())...), "; ")
}

// markdownGaps takes at most half of the room, even if every item is of the widest and all escapes.
func (r Review) markdownGaps() string {
	const mostItems, mostBytes = 30, mostMarkdownBytes / 6
	var out strings.Builder
	for _, l := range r.gaps(mostItems) {
		start := out.Len()
		fmt.Fprintf(&out, "\n%s%s\n", strings.ToUpper(l.Title[:1]), l.Heading()[1:])
		for i, item := range escaped(slices.Clone(l.Items)) {
			if out.Len()-start+len(item) > mostBytes {
				fmt.Fprintf(&out, "- and more\n")
				break
			}
			if i == 0 {
				out.WriteString("\n")
			}
			fmt.Fprintf(&out, "- %s\n", item)
		}
	}
	return out.String()
}

// markdownCells returns them escaped.
func markdownCells(b verdict.Benchmark) []string {
	row := b[0]
	cells := escaped([]string{
		row.Package, nameOf(row), row.Unit, row.Old.Text(row.Unit), row.New.Text(row.Unit),
		changeOf(row), intervalOf(row), row.Label(), remarks(b),
	})
	return append(cells, strings.Join(escaped(CauseLines(b...)), "<br>"))
}

func escaped(texts []string) []string {
	for i, text := range texts {
		texts[i] = table.Markdown(runewidth.Truncate(table.Plain(text), widestCell, "…"))
	}
	return texts
}
