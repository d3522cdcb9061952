package suggest_test

import (
	"testing"

	"github.com/crossover/crossover/internal/suggest"
)

func TestNearest(t *testing.T) {
	valid := []string{"gen", "run", "machine", "mul.karatsuba", "matmul.strassen", "sort.merge"}
	for typed, want := range map[string]string{
		"rnu": "run", "MACHINE": "machine", "karatsuba": "mul.karatsuba", "mul.karatsbua": "mul.karatsuba",
		"strasen": "matmul.strassen", "sort": "sort.merge", "generate": "gen",
	} {
		if got := suggest.Nearest(typed, valid); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", typed, got, want)
		}
	}
}
