package result

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Outcome returns the status, with the size that it holds up to where there is one.
func (s Summary) Outcome() string {
	if s.Status == NoCrossover && len(s.Sizes) > 0 {
		return fmt.Sprintf("%s up to %d", s.Status, slices.Max(s.Sizes))
	}
	return string(s.Status)
}

func (s Summary) caveat() string {
	if s.Status == Found {
		return s.noted()
	}
	return " (" + s.Outcome() + ")" + s.noted()
}

func (s Summary) noted() string {
	if s.Note == "" {
		return ""
	}
	return "; " + s.Note
}

// String sums the result up in a line.
func (c Cutoff) String() string {
	band := ""
	if c.HasBand() {
		band = fmt.Sprintf(", with the band %v to %v,", c.Band[0], c.Band[1])
	}
	line := fmt.Sprintf("%s: %v%s is kept%s", c.Name, c.Default, band, c.caveat())
	if c.Tuned != c.Default {
		line = fmt.Sprintf("%s: %v%s is %v as fast as %v%s", c.Name, c.Tuned, band, c.Gain, c.Default, c.caveat())
	}
	for _, w := range c.Withdrawn {
		line += "; " + w.String()
	}
	return line + slowerClause(c.Slower)
}

// String says which value was withdrawn, and why.
func (w Withdrawal) String() string {
	where := fmt.Sprintf("over the sizes from %d to %d", w.Sizes[0], w.Sizes[1])
	if w.Sizes[0] == w.Sizes[1] {
		where = fmt.Sprint("at size ", w.Sizes[0])
	}
	return fmt.Sprintf("%v was withdrawn, since it made %s %.1f%% slower %s",
		w.Value, cmp.Or(w.Kernel, "calls"), 100*(1/w.Speedup.Estimate-1), where)
}

// String returns text such as "14% slower at 96 rows".
func (s Slowdown) String() string {
	text := strings.TrimSpace(fmt.Sprintf("%.0f%% slower at %d %s", 100*(1/s.Speedup.Estimate-1), s.Size, s.Unit))
	if s.Input != "" && s.Input != "random" {
		text += " (" + s.Input + ")"
	}
	return text
}

func slowerClause(slower []Slowdown) string {
	var clause strings.Builder
	for _, s := range slower {
		fmt.Fprintf(&clause, "; %s is %v", cmp.Or(s.Kernel, "it"), s)
	}
	return clause.String()
}

// String sums the result up in a line.
func (c Crossover) String() string {
	if len(c.Crossings) == 0 {
		return fmt.Sprintf("%s against %s: %s%s", c.B, c.A, c.Outcome(), c.noted())
	}
	var parts []string
	for _, x := range c.Crossings {
		size := strings.TrimSpace(fmt.Sprint(x.Size, " ", c.Unit))
		parts = append(parts, fmt.Sprintf("%s wins from %s (%d to %d)", x.Winner, size, x.Low, x.High))
	}
	return strings.Join(parts, "; ") + c.noted()
}

// String sums the result up in a line.
func (c Comparison) String() string {
	return fmt.Sprintf("%s is %v as fast as %s%s", c.B, c.Speedup, c.A, c.caveat()) + slowerClause(c.Slower)
}

// String sums the result up in a line.
func (g Growth) String() string {
	if g.Radius == 0 && g.Exponent == 0 {
		return fmt.Sprintf("%s: no fit%s", g.Name, g.caveat())
	}
	return fmt.Sprintf("%s grows as n^%.2f ± %.2f, and %s predicts n^%.2f%s",
		g.Name, g.Exponent, g.Radius, g.Bound, g.Predicted, g.caveat())
}
