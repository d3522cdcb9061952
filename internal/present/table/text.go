package table

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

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

// Plain returns s with Go's escapes for the characters that would steer a terminal or break
// a line, and for bytes that are not UTF-8.
func Plain(s string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		character := s[:size]
		invalid := r == utf8.RuneError && size == 1
		if invalid || isControl(r) {
			character = strings.Trim(strconv.QuoteToASCII(character), `"`)
		}
		out.WriteString(character)
		s = s[size:]
	}
	return out.String()
}

// isControl reports whether r is a control code, sets the direction of text, or ends a line
// or a paragraph.
func isControl(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// PlainLines prints a message of several lines, each as [Plain] has it.
func PlainLines(w io.Writer, message string) {
	for line := range strings.Lines(message) {
		fmt.Fprintln(w, Plain(strings.TrimSuffix(line, "\n")))
	}
}
