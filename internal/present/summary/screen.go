package summary

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/crossover/crossover/internal/present/table"
)

// A Screen is the size of a terminal, in characters.
type Screen struct{ Columns, Lines int }

// Print writes the summary and then the closing lines, which are written as they are. It leaves
// out the least important changes until all fits on the screen, with a line to spare for the prompt.
func (s Summary) Print(w io.Writer, screen Screen, closing []string) error {
	for shown := len(s.Changes); ; shown-- {
		text, err := s.text(screen.Columns, shown, closing)
		if err != nil {
			return err
		}
		if shown <= 1 || screen.linesOf(text) < screen.Lines {
			_, err := io.WriteString(w, text)
			return err
		}
	}
}

// text lays the summary out with its first so many changes.
func (s Summary) text(columns, shown int, closing []string) (string, error) {
	machine := s.Machine
	if s.Caches != "" {
		machine += " (" + s.Caches + ")"
	}
	var tuning strings.Builder
	tuning.WriteString(prose(columns, s.Verdict))
	if len(s.Changes) > 0 {
		if err := ChangeTable(s.Changes[:shown]).Text(&tuning); err != nil {
			return "", err
		}
	}
	if rest := len(s.Changes) - shown; rest > 0 {
		fmt.Fprintf(&tuning, "and %s, in the report\n", counted(rest, "more kernel"))
	}
	var paragraphs []string
	for _, p := range []string{
		prose(columns, append([]string{machine}, s.Headlines...)...),
		tuning.String(),
		prose(columns, slices.Concat(s.Warnings, s.Open)...),
		strings.Join(closing, "\n") + "\n",
	} {
		if strings.TrimSpace(p) != "" {
			paragraphs = append(paragraphs, p)
		}
	}
	return strings.Join(paragraphs, "\n"), nil
}

// prose starts each sentence on a new line, and breaks it between words.
func prose(columns int, sentences ...string) string {
	var out strings.Builder
	for _, sentence := range sentences {
		line := ""
		for i, word := range strings.Split(table.Plain(sentence), " ") {
			switch {
			case i == 0:
				line = word
			case runewidth.StringWidth(line+" "+word) > columns:
				out.WriteString(line + "\n")
				line = "  " + word
			default:
				line += " " + word
			}
		}
		out.WriteString(line + "\n")
	}
	return out.String()
}

// linesOf counts the lines that text takes, where the terminal folds those that are too long.
func (s Screen) linesOf(text string) int {
	lines := 0
	for line := range strings.Lines(text) {
		lines += 1 + max(runewidth.StringWidth(line)-1, 0)/s.Columns
	}
	return lines
}
