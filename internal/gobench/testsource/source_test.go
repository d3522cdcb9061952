package testsource_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/testsource"
	"github.com/crossover/crossover/internal/testkit"
)

const text = `package p

import (
	"math/rand"
	"testing"
)

type input struct{}

func (input) Len() int { return size }

const size = 10

var (
	table  []int
	unused = 1
)

func BenchmarkA(b *testing.B) { use(input{}, rand.Int()) }
func BenchmarkB(b *testing.B) { size := 1; use(table, size) }
func Benchmarking()           {}
func TestA(t *testing.T)      { use(unused) }
`

func parse(t *testing.T, text string) *testsource.Source {
	t.Helper()
	s, err := testsource.Parse(filepath.Dir(testkit.WriteFile(t, "p_test.go", text)), []string{"p_test.go"})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestBenchmarks(t *testing.T) {
	testkit.WantEqual(t, "whole", strings.Join(parse(t, text).Benchmarks, " "), "BenchmarkA BenchmarkB")
	for cut := range len(text) {
		if got := parse(t, text[:cut]).Benchmarks; len(got) > 0 && got[0] != "BenchmarkA" && got[0] != "Benchmark" {
			t.Errorf("cut at %d: got %q", cut, got)
		}
	}
}

func TestSame(t *testing.T) {
	for name, test := range map[string]struct{ old, new, edited string }{
		"a comment":               {"{ use(input", "{ // Why.\n use(input", ""},
		"a test":                  {"use(unused)", "use(2)", ""},
		"a neighbour in a group":  {"unused = 1", "unused = 2", ""},
		"its body":                {"use(table,", "use(2, table,", "B"},
		"a constant of a method":  {"size = 10", "size = 20", "A"},
		"another package":         {"math/rand", "math/rand/v2", "A"},
		"set-up in the same file": {"const size", "func init() { table = nil }\nconst size", "AB"},
	} {
		t.Run(name, func(t *testing.T) {
			before, after := parse(t, text), parse(t, strings.Replace(text, test.old, test.new, 1))
			edited := ""
			for _, suffix := range []string{"A", "B"} {
				if !before.Same(after, "Benchmark"+suffix) {
					edited += suffix
				}
			}
			testkit.WantEqual(t, "edited", edited, test.edited)
		})
	}
}

func TestBlank(t *testing.T) {
	s := parse(t, text)
	testkit.WantEqual(t, "another file is to blame", s.Blank("./p.go:10:1: undefined: x\n"), false)
	testkit.WantEqual(t, "found", s.Blank("# p\npkg/p_test.go:10:33: undefined: x\n./p_test.go:4:2: not used\n"), true)
	left := string(s.Texts()["p_test.go"])
	testkit.WantEqual(t, "length", len(left), len(text))
	for part, want := range map[string]bool{
		"Len()": false, "type input": false, `"math/rand"`: false, `"testing"`: true, "func BenchmarkA": true,
	} {
		testkit.WantEqual(t, part+" is left", strings.Contains(left, part), want)
	}

	s.Blank("./p.go:3:6: BenchmarkA redeclared\n\t./p_test.go:19:6: other declaration\n")
	testkit.WantEqual(t, "A is whole", s.Whole("BenchmarkA", s), false)
	testkit.WantEqual(t, "B is whole", s.Whole("BenchmarkB", s), true)
}

func TestABenchmarkIsNotWholeWithoutItsSetUp(t *testing.T) {
	withOtherFile := func(code string) *testsource.Source {
		dir := filepath.Dir(testkit.WriteFile(t, "p_test.go", text))
		if err := os.WriteFile(filepath.Join(dir, "q_test.go"), []byte("package p\n"+code), 0o666); err != nil {
			t.Fatal(err)
		}
		s, err := testsource.Parse(dir, []string{"p_test.go", "q_test.go"})
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	for name, test := range map[string]struct {
		before, after string
		whole         bool
	}{
		"new, and of a variable that it uses": {"", "func init() { table = fresh() }", false},
		"new, and of something else":          {"", "func init() { fresh() }", true},
		"in the place of other set-up":        {"func init() { old() }", "func init() { fresh() }", false},
	} {
		t.Run(name, func(t *testing.T) {
			before, after := withOtherFile(test.before), withOtherFile(test.after)
			after.Blank("./q_test.go:2:15: undefined: fresh\n")
			testkit.WantEqual(t, "whole", after.Whole("BenchmarkB", before), test.whole)
			testkit.WantEqual(t, "same", before.Same(after, "BenchmarkB"), test.whole)
		})
	}
}
