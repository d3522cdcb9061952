package table

import (
	"io"
	"strings"
)

// LaTeX writes a tabular, which needs no package.
func (t *Table) LaTeX(w io.Writer) error {
	const rule = `\hline` + "\n"
	var out strings.Builder
	out.WriteString(`\begin{tabular}{` + strings.Repeat("l", len(t.Header)) + "}\n")
	out.WriteString(rule)
	for i, row := range t.escaped(LaTeX) {
		// The empty group keeps a row that starts with * from joining the \\ before it.
		out.WriteString("{}" + strings.Join(row, " & ") + ` \\` + "\n")
		if i == 0 {
			out.WriteString(rule)
		}
	}
	out.WriteString(rule)
	out.WriteString(`\end{tabular}` + "\n")
	_, err := io.WriteString(w, out.String())
	return err
}

var latexEscapes = strings.NewReplacer(
	// Characters with a meaning of their own.
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`,
	"_", `\_`, "^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "[", "{[}", "]", "{]}",

	// Those that the default fonts print as something else.
	"<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"--", "-{}-{}", "`", `\textasciigrave{}`,

	// The symbols that the tables use.
	"×", `$\times$`, "±", `$\pm$`, "Θ", `$\Theta$`, "µ", `$\mu$`,
)

// LaTeX returns s as text in a LaTeX document.
func LaTeX(s string) string { return latexEscapes.Replace(Plain(s)) }
