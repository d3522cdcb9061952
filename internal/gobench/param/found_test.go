package param

import (
	"slices"
	"testing"

	"github.com/kballard/go-shellquote"

	"github.com/crossover/crossover/internal/testkit"
)

func TestAShellReadsACommandAsItsWords(t *testing.T) {
	words := []string{"a.go:3,b.go:4", "^Benchmark(A|B)$", "it's $(x) `y`", "", "*", "a\nb"}
	got, err := shellquote.Split(commandLine(slices.Clone(words)))
	if err != nil {
		t.Fatal(err)
	}
	testkit.WantEqual(t, "words", got, words)
	testkit.WantEqual(t, "a pattern", commandLine(words[:2]), "a.go:3,b.go:4 '^Benchmark(A|B)$'")
}
