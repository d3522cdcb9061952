package loops

import (
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestHook(t *testing.T) {
	const run = "b.Run(name(n), func(b *testing.B) { for i := 0; i < b.N; i++ { work(n) } })"
	for body, want := range map[string]int{
		"for _, n := range sizes { RUN }":                                1,
		"for n := 1; n < 9; n *= 2 { n := n; RUN }":                      1,
		"for _, n := range sizes { helper(b, n) }":                       1,
		"for _, a := range algos { for _, n := range sizes { RUN } }":    2,
		"for i := 0; i < 9; i++ { n := 1 << i; RUN }":                    2,
		"for i := range sizes { n := sizes[i]; RUN }":                    2,
		"for _, n := range sizes { s := make([]int, n); s[0] = 1; RUN }": 1,

		// With another size, these would do the same work under another name.
		"for i, n := range sizes { use(inputs[i]); RUN }":            0,
		"for _, n := range sizes { data = append(data, 1); RUN }":    0,
		"for i := 0; i < 9; i++ { n := 1 << i; use(plans[i]); RUN }": 1,

		"fill := func(n int) { keys = append(keys, n) }; for _, n := range sizes { fill(n); RUN }": 0,

		// These are timed.
		"for _, n := range sizes { work(n) }":        0,
		"for _, n := range sizes { vm.Run(n, env) }": 0,
	} {
		source := "package p\nfunc helper(b *testing.B, n int) { " + run + " }\nfunc BenchmarkX(b *testing.B) {\n" +
			strings.ReplaceAll(body, "RUN", "\n"+run+"\n") + "\n}\n"
		path := testkit.WriteFile(t, "p_test.go", source)
		files, err := Hook(filepath.Dir(path), []string{"p_test.go"})
		if err != nil {
			t.Fatal(err)
		}
		hooked := string(files[path])
		if got := strings.Count(hooked, "crossoverSize("); got != want {
			t.Errorf("%s has %d calls; want %d", body, got, want)
		}
		if want > 0 && strings.Count(hooked, "\n") != strings.Count(source, "\n") {
			t.Errorf("lines have moved in:\n%s", hooked)
		}
		for name, text := range files {
			if _, err := parser.ParseFile(token.NewFileSet(), name, text, 0); err != nil {
				t.Errorf("%v in:\n%s", err, text)
			}
		}
	}
}

func TestOnlyTheSizeOfARowIsHooked(t *testing.T) {
	for work, want := range map[string]bool{
		"use(c.n, c.n)": true, "use(c.n, in[c.file])": false, "use(c.n, c.gen())": false, "use(c.n, c)": false,
	} {
		source := "package p\nfunc BenchmarkX(b *testing.B) { for _, c := range rows { c := c\n" +
			"b.Run(c.name, func(b *testing.B) { " + work + " }) } }"
		path := testkit.WriteFile(t, "p_test.go", source)
		files, err := Hook(filepath.Dir(path), []string{"p_test.go"})
		if got := strings.Contains(string(files[path]), "&crossoverSize1.n"); err != nil || got != want {
			t.Errorf("with %s the size is hooked: %t, %v; want %t", work, got, err, want)
		}
	}
}
