package result

import (
	"fmt"
	"slices"
	"strings"
)

// Outcome returns the status, with the size that it holds up to where there is one.
func (e Experiment) Outcome() string {
	if e.Status == NoCrossover && len(e.Sizes) > 0 {
		return fmt.Sprintf("%s up to %d", e.Status, slices.Max(e.Sizes))
	}
	return string(e.Status)
}

func (e Experiment) caveat() string {
	if e.Status == Found {
		return ""
	}
	return " (" + e.Outcome() + ")"
}

// String sums the result up in a line.
func (c Cutoff) String() string {
	band := ""
	if c.HasBand() {
		band = fmt.Sprintf(", with the band %v to %v,", c.Band[0], c.Band[1])
	}
	if c.Tuned == c.Default {
		return fmt.Sprintf("%s: %v%s is kept%s", c.Name, c.Default, band, c.caveat())
	}
	return fmt.Sprintf("%s: %v%s is %v as fast as %v%s", c.Name, c.Tuned, band, c.Gain, c.Default, c.caveat())
}

// String sums the result up in a line.
func (c Crossover) String() string {
	if len(c.Crossings) == 0 {
		return fmt.Sprintf("%s against %s: %s", c.B, c.A, c.Outcome())
	}
	var parts []string
	for _, x := range c.Crossings {
		size := strings.TrimSpace(fmt.Sprint(x.Size, " ", c.Unit))
		parts = append(parts, fmt.Sprintf("%s wins from %s (%d to %d)", x.Winner, size, x.Low, x.High))
	}
	return strings.Join(parts, "; ")
}

// String sums the result up in a line.
func (c Comparison) String() string {
	return fmt.Sprintf("%s is %v as fast as %s%s", c.B, c.Speedup, c.A, c.caveat())
}
