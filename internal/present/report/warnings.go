package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
)

// Warnings returns a sentence for each value that a run withdrew, and for each threshold or kernel that tuning made
// over 10% slower on some sizes.
func Warnings(run *result.Run) []string {
	var sentences []string
	for _, c := range run.Cutoffs {
		for _, w := range c.Withdrawn {
			sentences = append(sentences, fmt.Sprintf("%s: %v.", c.Name, w))
		}
		own := slices.DeleteFunc(slices.Clone(c.Slower), func(s result.Slowdown) bool { return s.Kernel != "" })
		if len(own) > 0 {
			sentence := fmt.Sprintf("%s: %v is faster on the whole, but %s.", c.Name, c.Tuned, list(own))
			sentences = append(sentences, sentence)
		}
	}
	for _, c := range run.Comparisons {
		if len(c.Slower) > 0 {
			sentences = append(sentences, fmt.Sprintf("With the tuned values, %s is %s.", c.Name, list(c.Slower)))
		}
	}
	return sentences
}

func list(slower []result.Slowdown) string {
	parts := make([]string, len(slower))
	for i, s := range slower {
		parts[i] = s.String()
	}
	return strings.Join(parts, ", ")
}

// withdrawnCell returns the values that a knob has withdrawn, with spaces between them.
func withdrawnCell(c *result.Cutoff) string {
	var values []string
	for _, w := range c.Withdrawn {
		values = append(values, w.Value.String())
	}
	return strings.Join(values, " ")
}

// slowerCell returns the sizes that are over 10% slower with a knob's value, by itself or in a kernel.
func slowerCell(c *result.Cutoff) string {
	var parts []string
	for _, s := range c.Slower {
		parts = append(parts, strings.TrimSpace(s.Kernel+" "+s.String()))
	}
	return clauses(parts...)
}
