package table

import (
	"io"
	"strings"
)

// LaTeX writes a tabular, which needs no package.
func (t *Table) LaTeX(w io.Writer) error {
	var out strings.Builder
	out.WriteString(`\begin{tabular}{` + strings.Repeat("l", len(t.Header)) + "}\n\\hline\n")
	for i, row := range t.escaped(LaTeX) {
		// The group keeps a row that starts with * from joining the \\ before it.
		if out.WriteString("{}" + strings.Join(row, " & ") + ` \\` + "\n"); i == 0 {
			out.WriteString("\\hline\n")
		}
	}
	_, err := io.WriteString(w, out.String()+"\\hline\n\\end{tabular}\n")
	return err
}

var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "--", "-{}-{}", "`", `\textasciigrave{}`,
	"×", `$\times$`, "±", `$\pm$`, "Θ", `$\Theta$`, "µ", `$\mu$`,
)

// LaTeX returns s as text in a LaTeX document.
func LaTeX(s string) string { return latexEscapes.Replace(Plain(s)) }
