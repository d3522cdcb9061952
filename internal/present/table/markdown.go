package table

import (
	"io"
	"strings"
)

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

var markdownEscapes = strings.NewReplacer(
	// Cells, code, emphasis and mathematics.
	`\`, `\\`, "|", `\|`, "`", "\\`", "*", `\*`, "_", `\_`, "~", `\~`, "$", `\$`,

	// Links and footnotes. Other brackets, as in an interval, stay easy to read.
	"](", `]\(`, "[^", `\[^`, "][", `]\[`,

	// HTML.
	"<", "&lt;", ">", "&gt;", "&", "&amp;",

	// GitHub turns @name, #1, :emoji: and addresses into links or pictures even when they are
	// escaped, but not across a comment. A colon before a space is harmless.
	"@", "@<!---->", "#", "#<!---->", ": ", ": ", ":", ":<!---->", "www.", "www<!---->.",
)

// Markdown returns s as text within a line of Markdown.
func Markdown(s string) string { return markdownEscapes.Replace(Plain(s)) }
