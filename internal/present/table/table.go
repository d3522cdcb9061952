// Package table prints rows of text in several formats. Whatever a cell holds
// stays text in each of them.
package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

// A Table has a header and rows of as many cells.
type Table struct {
	Header []string
	Rows   [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// WithoutEmptyColumns drops each column in which every cell is empty.
func (t *Table) WithoutEmptyColumns() *Table {
	for column := len(t.Header) - 1; column >= 0; column-- {
		if !slices.ContainsFunc(t.Rows, func(row []string) bool { return row[column] != "" }) {
			t.Header = slices.Delete(t.Header, column, column+1)
			for i, row := range t.Rows {
				t.Rows[i] = slices.Delete(row, column, column+1)
			}
		}
	}
	return t
}

// escaped returns the header and the rows with escape applied to each cell.
func (t *Table) escaped(escape func(string) string) [][]string {
	var all [][]string
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = escape(cell)
		}
		all = append(all, cells)
	}
	return all
}

// Text writes aligned columns, for a terminal.
func (t *Table) Text(w io.Writer) error {
	var out strings.Builder
	writer := tablewriter.NewTable(&out,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders:  tw.BorderNone,
			Settings: tw.Settings{Separators: tw.SeparatorsNone, Lines: tw.LinesNone},
		})),
		tablewriter.WithPadding(tw.Padding{Right: "  ", Overwrite: true}),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
	)
	if err := writer.Bulk(t.escaped(Plain)); err != nil {
		return err
	}
	if err := writer.Render(); err != nil {
		return err
	}
	for line := range strings.Lines(out.String()) {
		if _, err := io.WriteString(w, strings.TrimRight(line, " \n")+"\n"); err != nil {
			return err
		}
	}
	return nil
}

// Markdown writes a table in GitHub's Markdown.
func (t *Table) Markdown(w io.Writer) error {
	var out strings.Builder
	for i, row := range t.escaped(Markdown) {
		out.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			out.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// CSV writes comma-separated values.
func (t *Table) CSV(w io.Writer) error { return csv.NewWriter(w).WriteAll(t.escaped(noFormula)) }

// Plain returns s with Go's escapes for the characters that would steer a
// terminal or break a line.
func Plain(s string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == utf8.RuneError && size == 1 {
			out.WriteString(strings.Trim(strconv.QuoteToASCII(s[:size]), `"`))
		} else {
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}

// PlainLines prints a message of several lines, each as [Plain] has it.
func PlainLines(w io.Writer, message string) {
	for line := range strings.Lines(message) {
		fmt.Fprintln(w, Plain(strings.TrimSuffix(line, "\n")))
	}
}

// GitHub turns @name, #1, :emoji: and addresses into links or pictures even when
// they are escaped, but not across a comment.
var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "`", "\\`", "*", `\*`, "_", `\_`, "~", `\~`, "$", `\$`,
	"](", `]\(`, "[^", `\[^`, "][", `]\[`, "<", "&lt;", ">", "&gt;", "&", "&amp;",
	"@", "@<!---->", "#", "#<!---->", ": ", ": ", ":", ":<!---->", "www.", "www<!---->.",
)

// Markdown returns s as text within a line of Markdown.
func Markdown(s string) string { return markdownEscapes.Replace(Plain(s)) }

// noFormula keeps a spreadsheet from taking s for a formula.
func noFormula(s string) string {
	s = Plain(s)
	start := strings.TrimSpace(s)
	if start == "" || !strings.ContainsAny(start[:1], "=+-@") {
		return s
	}
	if _, err := strconv.ParseFloat(s, 64); err == nil && !strings.ContainsAny(s, "iInNxX") {
		return s
	}
	return "'" + s
}
