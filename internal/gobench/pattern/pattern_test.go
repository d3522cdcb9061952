package pattern

import (
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestBench(t *testing.T) {
	for _, c := range []struct {
		pattern, name  string
		matches, below bool
	}{
		{"", "BenchmarkA", true, true},
		{"Net", "BenchmarkNetwork/tcp", true, true},
		{"^BenchmarkA$", "BenchmarkA/b", true, true},
		{"tcp", "BenchmarkNetwork/tcp", false, false},
		{"/tcp", "BenchmarkNetwork/tcp", true, true},
		{"Net/tcp", "BenchmarkNetwork", false, true},
		{"Net/tcp", "BenchmarkNetwork/udp", false, false},
		{"A/b|C", "BenchmarkC/d", true, true},
		{"A/[/]|(X|Y)/two words", "BenchmarkY/two_words", true, true},
	} {
		t.Run(c.pattern+" on "+c.name, func(t *testing.T) {
			p, err := ParseBench(c.pattern)
			if err != nil {
				t.Fatal(err)
			}
			testkit.WantEqual(t, "Matches", p.Matches(c.name), c.matches)
			testkit.WantEqual(t, "MayMatchBelow", p.MayMatchBelow(c.name), c.below)
		})
	}
}

func TestPackage(t *testing.T) {
	for pattern, want := range map[string]bool{
		"example.com/m/json": true, "json": true, "m/json/": true, "json/...": true, "example.com/...": true,
		"...": true, "son": false, "m": false, "example.com/m/json/x/...": false, "example.com/m/js.n": false,
	} {
		testkit.WantEqual(t, pattern, ParsePackage(pattern).Matches("example.com/m/json"), want)
	}
}
