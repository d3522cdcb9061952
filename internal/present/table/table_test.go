package table_test

import (
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/present/table"
)

func TestCellsStayText(t *testing.T) {
	tab := &table.Table{Header: []string{"name", "n"}}
	tab.Add("=cmd|' /C'!A0", "-1.5")
	tab.Add("\x1b[2J\n日本", "-2+3")
	tab.Add("<b>*[a](b)* @x", "")
	for name, test := range map[string]struct {
		write func(io.Writer) error
		want  string
	}{
		"text": {tab.Text, `name            n
=cmd|' /C'!A0   -1.5
\x1b[2J\n日本   -2+3
<b>*[a](b)* @x
`},
		"Markdown": {tab.Markdown, `| name | n |
|---|---|
| =cmd\|' /C'!A0 | -1.5 |
| \\x1b[2J\\n日本 | -2+3 |
| &lt;b&gt;\*[a]\(b)\* @<!---->x |  |
`},
		"CSV": {tab.CSV, `name,n
'=cmd|' /C'!A0,-1.5
\x1b[2J\n日本,'-2+3
<b>*[a](b)* @x,
`},
		"LaTeX": {tab.LaTeX, `\begin{tabular}{ll}
\hline
{}name & n \\
\hline
{}=cmd\textbar{}' /C'!A0 & -1.5 \\
{}\textbackslash{}x1b{[}2J\textbackslash{}n日本 & -2+3 \\
{}\textless{}b\textgreater{}*{[}a{]}(b)* @x &  \\
\hline
\end{tabular}
`},
	} {
		t.Run(name, func(t *testing.T) {
			var got strings.Builder
			if err := test.write(&got); err != nil {
				t.Fatal(err)
			}
			if got.String() != test.want {
				t.Errorf("got\n%swant\n%s", got.String(), test.want)
			}
		})
	}
}

func TestWithoutEmptyColumns(t *testing.T) {
	tab := &table.Table{Header: []string{"a", "b", "c"}}
	tab.Add("1", "", "")
	tab.Add("", "", "2")
	want := &table.Table{Header: []string{"a", "c"}, Rows: [][]string{{"1", ""}, {"", "2"}}}
	if got := tab.WithoutEmptyColumns(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
