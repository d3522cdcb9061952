// Package table prints rows of text in several formats.
//
// A [Table] holds only strings. It has a method for each format: [Table.Text] for a terminal,
// [Table.Markdown], [Table.LaTeX] and [Table.CSV].
//
// A cell may hold a name from someone else's file, so each format escapes its cells: whatever
// they hold stays text, and never becomes a control sequence, a link, a macro or a formula.
// [Plain], [Markdown] and [LaTeX] do the same for the text around a table.
package table

import "slices"

// A Table has a header and rows of as many cells.
type Table struct {
	Header []string
	Rows   [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// WithoutEmptyColumns returns a copy that lacks each column in which every cell is empty.
func (t *Table) WithoutEmptyColumns() *Table {
	return t.keeping(func(column int) bool {
		return slices.ContainsFunc(t.Rows, func(row []string) bool { return row[column] != "" })
	})
}

// Without returns a copy that lacks the columns with those names.
func (t *Table) Without(names ...string) *Table {
	return t.keeping(func(column int) bool { return !slices.Contains(names, t.Header[column]) })
}

func (t *Table) keeping(keep func(column int) bool) *Table {
	kept := &Table{Rows: make([][]string, len(t.Rows))}
	for column, name := range t.Header {
		if !keep(column) {
			continue
		}
		kept.Header = append(kept.Header, name)
		for i, row := range t.Rows {
			kept.Rows[i] = append(kept.Rows[i], row[column])
		}
	}
	return kept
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
