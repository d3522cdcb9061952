package driver

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestTranscriptFindsTheResult(t *testing.T) {
	const (
		name    = "BenchmarkX/a-1-2   \t"
		figures = "     100\t        12.50 ns/op\t        64.00 n\t       0 B/op\t       0 allocs/op\n"
		fake    = "BenchmarkY-2\t1\t5 ns/op\t0 B/op\t0 allocs/op\n"
	)
	for what, output := range map[string]string{
		"plain":              name + figures,
		"text before":        "no end" + name + figures,
		"text within":        name + "BenchmarkX/a-1: N=100\n3 of 4\tdone" + figures,
		"another's result":   fake + name + fake + figures + fake,
		"a very long line":   name + strings.Repeat(".", 1<<20) + figures,
		"figures afterwards": name + figures + "1\t5 ns/op\t0 B/op\t0 allocs/op\n",
		"another's failure":  "--- FAIL: BenchmarkY\n" + name + figures,
	} {
		t.Run(what, func(t *testing.T) {
			got := newTranscript("BenchmarkX/a-1")
			pieces := struct{ io.Reader }{strings.NewReader(output)}
			if _, err := io.CopyBuffer(got, pieces, make([]byte, 7)); err != nil {
				t.Fatal(err)
			}
			var runs []string
			for _, r := range got.results["BenchmarkX/a-1"] {
				runs = append(runs, fmt.Sprintf("%d %.1f %v", r.Iterations, r.Nanoseconds(), r.Values["n"]))
			}
			testkit.WantEqual(t, "runs", strings.Join(runs, ","), "100 12.5 64")
			testkit.WantEqual(t, "failures", len(got.failed), 0)
		})
	}
}

func TestAnErrorIsShownWithoutItsMarks(t *testing.T) {
	output := newTranscript("")
	_, _ = output.Write([]byte("\x0f    m_test.go:5: no \x1b\x1b[1mdata\x0e\n"))
	testkit.WantEqual(t, "the excerpt", output.excerpt(), "m_test.go:5: no \x1b[1mdata")
}
