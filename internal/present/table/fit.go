package table

import (
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

// gap is the space between the columns of [Table.Text].
const gap = 2

// Within returns a copy whose text fits that many columns, if its columns are few enough for that. A cell that is too
// wide goes on in the next row. The copy is for [Table.Text] alone.
func (t *Table) Within(columns int) *Table {
	all := t.escaped(Plain)
	widths := fittedWidths(all, columns)
	var rows [][]string
	for _, cells := range all {
		var lines [][]string
		for column, cell := range cells {
			for i, line := range wrapped(cell, widths[column]) {
				if i == len(lines) {
					lines = append(lines, make([]string, len(cells)))
				}
				lines[i][column] = line
			}
		}
		rows = append(rows, lines...)
	}
	return &Table{Header: rows[0], Rows: rows[1:]}
}

// fittedWidths returns the width of each column. It takes one character at a time from the column in which that
// breaks the fewest cells, and splits a word only if nothing else is left.
func fittedWidths(rows [][]string, columns int) []int {
	widths, longestWords := make([]int, len(rows[0])), make([]int, len(rows[0]))
	for _, cells := range rows {
		for column, cell := range cells {
			widths[column] = max(widths[column], runewidth.StringWidth(cell))
			for word := range strings.FieldsSeq(cell) {
				longestWords[column] = max(longestWords[column], runewidth.StringWidth(word))
			}
		}
	}
	excess := gap*(len(widths)-1) - columns
	for _, width := range widths {
		excess += width
	}
	for ; excess > 0; excess-- {
		chosen, fewest := slices.Index(widths, slices.Max(widths)), len(rows)+1
		for column, width := range widths {
			if broken := countWider(rows, column, width-1); width > longestWords[column] && broken < fewest {
				chosen, fewest = column, broken
			}
		}
		const widestCharacter = 2
		widths[chosen] = max(widths[chosen]-1, widestCharacter)
	}
	return widths
}

func countWider(rows [][]string, column, width int) int {
	count := 0
	for _, cells := range rows {
		if runewidth.StringWidth(cells[column]) > width {
			count++
		}
	}
	return count
}

// wrapped breaks text into lines of at most that width: between words, or within one that is wider.
func wrapped(text string, width int) []string {
	lines := []string{""}
	for word := range strings.FieldsSeq(text) {
		last := &lines[len(lines)-1]
		if *last != "" && runewidth.StringWidth(*last+" "+word) <= width {
			*last += " " + word
			continue
		}
		if *last == "" {
			lines = lines[:len(lines)-1]
		}
		lines = append(lines, strings.Split(runewidth.Wrap(word, width), "\n")...)
	}
	return lines
}

// Wrap returns a line as [Plain] has it, broken so that it fits that many columns.
func Wrap(line string, columns int) string { return strings.Join(wrapped(Plain(line), columns), "\n") }
