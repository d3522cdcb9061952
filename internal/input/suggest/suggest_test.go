package suggest_test

import (
	"strconv"
	"testing"

	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/testkit"
)

func TestUnknown(t *testing.T) {
	valid := []string{"gen", "run", "machine", "mul.karatsuba", "matmul.strassen", "sort.merge"}
	for typed, want := range map[string]string{
		"rnu":           "run",
		"MACHINE":       "machine",
		"karatsuba":     "mul.karatsuba",
		"mul.karatsbua": "mul.karatsuba",
		"strasen":       "matmul.strassen",
		"sort":          "sort.merge",
		"generate":      "gen",
	} {
		t.Run(typed, func(t *testing.T) {
			testkit.WantError(t, suggest.Unknown("name", typed, valid), strconv.Quote(want))
		})
	}
	t.Run("nothing is near", func(t *testing.T) {
		testkit.WantError(t, suggest.Unknown("name", "xyzzy", valid), "of gen, run, machine")
	})
}
