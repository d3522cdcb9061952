package numbers

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

func TestVariable(t *testing.T) {
	const read = "int(crossoverKnob0.value)"
	for _, c := range []struct {
		name, source string
		want         string // in the result; "" if that must not compile
	}{
		{"a local", "func f(n int) bool { const k = 12; return n <= k }", "n <= int(" + read + ")"},
		{"in two types", "const k = 8\nfunc f(a uint8, b float64) { _, _ = a+k, b*k }", "b*float64(" + read + ")"},
		{"whole division", "const k = 8\nfunc f(x float64) float64 { return x * (k / 3) }", "((" + read + " / 3))"},
		{"through another", "const k, mask = 8, k - 1\nfunc f(x uint) uint { return x & mask }",
			"((" + read + " - 1))"},
		{"shadowed", "const k = 8\nfunc f(k int) int { return k }", "return k }"},
		{"an imported type", "import \"time\"\nconst k = 8\nfunc f() { time.Sleep(k * time.Second) }",
			"time.Duration("},
		{"a variable", "var k uint16 = 8\nfunc f() *uint16 { return &k }", "= uint16(crossoverKnob0.value)"},
		{"exported", "const k, Half = 8, k / 2\nfunc f() int { return Half }", "crossoverHalf = "},
		{"an array", "const k = 8\nvar a [k]int", ""},
		{"an array through another", "const k = 8\nconst n = 2 * k\ntype t [n]int", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := sourcesOf(t, "package p\n"+c.source+"\n")
			k, err := s.Find("k", "")
			if err != nil {
				t.Fatal(err)
			}
			text := string(s.Variable([]*Knob{k}, []int{k.Current}, []bool{true})[k.Files()[0]])
			err = typeCheck(text)
			if k.MustBeConstant() != (c.want == "") {
				t.Errorf("got MustBeConstant %v", k.MustBeConstant())
			}
			if (err == nil) != (c.want != "") || !strings.Contains(text, c.want) {
				t.Errorf("got the error %v for\n%s\nwant it to hold %q", err, text, c.want)
			}
		})
	}
}

func typeCheck(text string) error {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", text, 0)
	if err == nil {
		config := types.Config{Importer: fromSource}
		_, err = config.Check("p", fset, []*ast.File{file}, nil)
	}
	return err
}
