package table

import (
	"io"
	"strings"
)

// Markdown writes a table in GitHub's Markdown.
func (t *Table) Markdown(w io.Writer) error {
	rows := t.escaped(Markdown)
	_, err := io.WriteString(w, (&Table{Header: rows[0], Rows: rows[1:]}).EscapedMarkdown())
	return err
}

// EscapedMarkdown returns a table whose cells are Markdown already.
func (t *Table) EscapedMarkdown() string {
	var out strings.Builder
	out.WriteString(MarkdownRow(t.Header) + strings.Repeat("|---", len(t.Header)) + "|\n")
	for _, row := range t.Rows {
		out.WriteString(MarkdownRow(row))
	}
	return out.String()
}

// MarkdownRow returns one line of EscapedMarkdown.
func MarkdownRow(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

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
