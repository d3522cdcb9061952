package format_test

import (
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
)

func TestWriter(t *testing.T) {
	withBytes := format.Timing(7, 0.3)
	withBytes.Units = append(withBytes.Units, "B/op")
	withBytes.Values["B/op"] = 16

	var text strings.Builder
	out := format.NewWriter(&text)
	if err := out.Write("example.com/a", "X", format.Timing(100, 110.1)); err != nil {
		t.Fatal(err)
	}
	if err := out.Write("example.com/b", "BenchmarkY", withBytes); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"pkg: example.com/a\n",
		"\nBenchmarkX 100 110.1 ns/op\n",
		"pkg: example.com/b\n",
		"\nBenchmarkY 7 0.3 ns/op 16 B/op\n",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("got\n%s\nwant it to hold %q", &text, want)
		}
	}
}
