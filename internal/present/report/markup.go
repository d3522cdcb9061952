package report

import (
	"io"
	"strings"

	"github.com/crossover/crossover/internal/present/table"
)

// A block is one part of a document: a table, some lines of text, or a picture for a terminal.
type block struct {
	table   *table.Table
	lines   []string
	picture []string // whose lines are safe already
}

func paragraph(lines ...string) block { return block{lines: lines} }

// A markup is a way to write a document for people.
type markup struct {
	writeTable func(*table.Table, io.Writer) error
	escape     func(string) string
}

var (
	plainText = markup{(*table.Table).Text, table.Plain}
	markdown  = markup{(*table.Table).Markdown, table.Markdown}
	latex     = markup{(*table.Table).LaTeX, table.LaTeX}
)

// write writes blocks with a blank line between them. It leaves out those that are empty,
// as a table with no rows is.
func (m markup) write(w io.Writer, blocks []block) error {
	var parts []string
	for _, b := range blocks {
		var part strings.Builder
		if b.table != nil && len(b.table.Rows) > 0 {
			if err := m.writeTable(b.table, &part); err != nil {
				return err
			}
		}
		for _, line := range b.lines {
			part.WriteString(m.escape(line) + "\n")
		}
		for _, line := range b.picture {
			part.WriteString(line + "\n")
		}
		if part.Len() > 0 {
			parts = append(parts, part.String())
		}
	}
	_, err := io.WriteString(w, strings.Join(parts, "\n"))
	return err
}
