package result

import (
	"fmt"
	"strings"
)

// A Sweep tells which of several candidates is best at which size.
type Sweep struct {
	Summary
	Candidates []string   `json:"candidates"`
	Crossings  []Handover `json:"crossings"`
	Spans      []Span     `json:"spans"`
	Standings  []Standing `json:"standings"` // in ascending order of size
	Exponents  []Exponent `json:"exponents"`

	Metric string `json:"metric"`          // the unit of the figures, such as sec/op
	Higher bool   `json:"higher,omitzero"` // more of it is better

	SizeName string `json:"size_name"`      // such as n
	Slice    *Slice `json:"slice,omitzero"` // if the sweep is one row of a map

	Assumed string   `json:"assumed,omitzero"` // how the names were read
	Notes   []string `json:"notes,omitzero"`   // sentences
}

// A Slice places a sweep in a map of two dimensions, of which it holds one fixed.
type Slice struct {
	Map   string `json:"map"`
	Name  string `json:"name"` // of the fixed dimension
	Value int    `json:"value"`
}

// A Handover is the size at which the best candidate changes. To has lost at Low, and From at High.
type Handover struct {
	From string `json:"from"`
	To   string `json:"to"`
	Size int    `json:"size"`
	Low  int    `json:"low"`
	High int    `json:"high"`
}

// UpTo returns Size, unless From has been seen to lose there.
func (h Handover) UpTo() int { return min(h.Size, h.High-1) }

// A Span is a run of measured sizes on none of which its winner was beaten.
type Span struct {
	Winner string   `json:"winner"`
	Level  []string `json:"level,omitzero"` // the others that were not beaten there either
	First  int      `json:"first"`
	Last   int      `json:"last"`

	// Crossed says that a crossing ends it. Any other ends where its winner, or the next one, has no more sizes.
	Crossed bool `json:"crossed,omitzero"`
}

// A Standing is the figures of the candidates on one size.
type Standing struct {
	Size      int      `json:"size"`
	Added     bool     `json:"added,omitzero"`     // the search chose the size
	Confirmed bool     `json:"confirmed,omitzero"` // by whole runs
	Figures   []Figure `json:"figures"`            // of those that have the size; the best comes first
}

// A Figure is what one candidate measured on one size.
type Figure struct {
	Candidate string  `json:"candidate"`
	Value     float64 `json:"value"`
	OverBest  Ratio   `json:"over_best"` // how many times worse
	Beaten    bool    `json:"beaten"`
}

// An Exponent is how a candidate's figure grows over its larger sizes, as a power of the size.
type Exponent struct {
	Candidate string  `json:"candidate"`
	Exponent  float64 `json:"exponent"`
	Radius    float64 `json:"radius"` // of the 95% interval; 0 if there are only two sizes
}

// TimeMetric is the metric of a sweep that compares times.
const TimeMetric = "sec/op"

// String sums the result up in a sentence.
func (s Sweep) String() string {
	if len(s.Spans) == 0 {
		return "No size has figures for two candidates."
	}
	best := "fastest"
	if s.Metric != TimeMetric {
		best = "best in " + s.Metric
	}
	if only := s.Spans[0]; len(s.Spans) == 1 {
		return s.withoutCrossing(only, best)
	}
	var clauses []string
	crossings := s.Crossings
	for i, span := range s.Spans {
		clause, unit := "then "+span.Name(), ""
		if i == 0 {
			clause, unit = span.Name()+" is "+best, s.Unit
		}
		switch {
		case span.Crossed:
			c := crossings[0]
			crossings = crossings[1:]
			clause += fmt.Sprintf(" up to %s (%d to %d)", inUnit(c.UpTo(), unit), c.Low, c.High)
		case i < len(s.Spans)-1:
			clause += fmt.Sprintf(" up to %s (where the candidates change)", inUnit(span.Last, unit))
		}
		clauses = append(clauses, clause)
	}
	return strings.Join(clauses, "; ") + "."
}

func (s Sweep) withoutCrossing(only Span, best string) string {
	sizes := fmt.Sprintf("from %d to %s", only.First, inUnit(only.Last, s.Unit))
	if only.First == only.Last {
		sizes = "at " + inUnit(only.Last, s.Unit)
	}
	if len(only.Level)+1 == len(s.Candidates) {
		return fmt.Sprintf("%s cannot be told apart %s.", strings.Join(s.Candidates, " and "), sizes)
	}
	for _, standing := range s.Standings {
		if len(only.Level) == 0 && len(standing.Unbeaten()) > 1 {
			return fmt.Sprintf("%s is %s, or level with the best, %s.", only.Name(), best, sizes)
		}
	}
	return fmt.Sprintf("%s is %s %s.", only.Name(), best, sizes)
}

func inUnit(size int, unit string) string { return strings.TrimSpace(fmt.Sprint(size, " ", unit)) }

// Name returns the winner and those that are level with it, as in "map or tree".
func (s Span) Name() string { return strings.Join(append([]string{s.Winner}, s.Level...), " or ") }

// Unbeaten returns the best candidate, and those that may be as good.
func (s Standing) Unbeaten() (candidates []string) {
	for _, f := range s.Figures {
		if !f.Beaten {
			candidates = append(candidates, f.Candidate)
		}
	}
	return candidates
}

// Of returns the figure of a candidate, if that has the size.
func (s Standing) Of(candidate string) (Figure, bool) {
	for _, f := range s.Figures {
		if f.Candidate == candidate {
			return f, true
		}
	}
	return Figure{}, false
}
