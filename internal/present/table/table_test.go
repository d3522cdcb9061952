package table_test

import (
	"io"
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
	} {
		var got strings.Builder
		if err := test.write(&got); err != nil || got.String() != test.want {
			t.Errorf("%s: got\n%s(error %v), want\n%s", name, got.String(), err, test.want)
		}
	}
}
