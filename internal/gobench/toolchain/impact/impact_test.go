package impact_test

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/toolchain/impact"
	"github.com/crossover/crossover/internal/testkit"
)

const source = `package m

const limit = 101

type pair struct{ a, b int32 }

var (
	one   pair
	table = [][]string{{"x", "old"}}
	built = Build()
)

func inlined() int { return 201 }

//go:noinline
func Build() []int { return []int{301} }

func Constant() int  { return limit }
func Field() int32   { return one.b }
func Inlines() int   { return inlined() }
func Table() string  { return table[0][1] }
func Calls() []int   { return Build() }
func Built() []int   { return built }
func Untouched() int { return 1 } // a comment
`

func archiveOf(t *testing.T, text string) map[string]string {
	t.Helper()
	dir := testkit.Module(t, map[string]string{"m.go": text})
	testkit.Go(t, dir, "build", "-o", "m.a")
	return map[string]string{"m": filepath.Join(dir, "m.a")}
}

func TestAffectedFunctions(t *testing.T) {
	before := archiveOf(t, source)
	for _, c := range []struct{ name, from, to, want string }{
		{"a comment, and lines that move", "package m\n", "// Package m.\n\npackage m\n", ""},
		{"a constant", "101", "102", "m.Constant"},
		{"the order of fields", "a, b int32", "b, a int32", "m.Field"},
		{"an inlined function", "201", "202", "m.Inlines m.inlined"},
		{"a string in a table", `"old"`, `"new"`, "m.Table"},
		{"a function, but not its callers", "301", "302", "m.Build"},
		{"a new function", "// a comment", "\nfunc Added() {}", "m.Added"},
		{"a function that is gone", "func Untouched", "// func Untouched", "m.Untouched"},
		{"an initializer", "= Build()", "= Build()[1:]", "m.init"},
	} {
		t.Run(c.name, func(t *testing.T) {
			affected, err := impact.Compare(before, archiveOf(t, strings.Replace(source, c.from, c.to, 1)))
			if err != nil {
				t.Fatal(err)
			}
			testkit.WantEqual(t, "affected", strings.Join(slices.Sorted(maps.Keys(affected)), " "), c.want)
		})
	}
}

// Package sync has the same copies, which start-up runs.
func TestCopiesOfAnotherPackagesGenericsAreNotAffected(t *testing.T) {
	const uses = "package m\nimport \"sync\"\nvar m sync.Map\nfunc F() { m.Store(1, 2) }"
	affected, err := impact.Compare(archiveOf(t, "package m\nfunc F() {}"), archiveOf(t, uses))
	if err != nil || !affected["m.F"] {
		t.Fatalf("got %v, %v; want m.F", affected, err)
	}
	for name := range affected {
		if strings.Contains(name, "HashTrieMap") && strings.HasPrefix(name, "internal/") {
			t.Errorf("%s is affected", name)
		}
	}
}

func TestAnArchiveThatCannotBeReadCastsDoubtOnAll(t *testing.T) {
	before := map[string]string{"m": testkit.WriteFile(t, "a", "one")}
	_, err := impact.Compare(before, map[string]string{"m": testkit.WriteFile(t, "b", "two")})
	testkit.WantError(t, err, "m: not an archive")
}
