package param

import (
	"fmt"
	"io"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// A Result is what a run found.
type Result struct {
	Name    string       `json:"name"`
	Place   string       `json:"place"`
	Current int          `json:"current"`
	Best    int          `json:"best"` // Current, unless another value is confirmed to beat it
	Band    [2]int       `json:"band"` // of the values that may be within 1% of the best
	Gain    result.Ratio `json:"gain"` // the time of Current over that of Best

	Challenger *Challenger   `json:"challenger,omitzero"`
	Flat       bool          `json:"flat"` // no value made a measurable difference
	Tried      []int         `json:"tried"`
	Costs      []result.Cost `json:"costs"` // of the finalists
	Dropped    []Dropped     `json:"dropped,omitzero"`
	Written    bool          `json:"written"`
}

// A Challenger is the winner of the race, and its gain on new samples.
type Challenger struct {
	Value int          `json:"value"`
	Gain  result.Ratio `json:"gain"`
}

// A Dropped is a value that does not compile, fails or hangs.
type Dropped struct {
	Value  int    `json:"value"`
	Reason string `json:"reason"`
}

// Print writes the result for a terminal.
func (r *Result) Print(w io.Writer) error {
	t := table.Table{Header: []string{r.Name, r.Place}}
	t.Add("tried", strings.Trim(fmt.Sprint(r.Tried), "[]"))
	for _, d := range r.Dropped {
		reason, _, _ := strings.Cut(d.Reason, ":")
		t.Add("dropped", fmt.Sprintf("%d: %s", d.Value, reason))
	}
	t.Add("current", fmt.Sprint(r.Current))
	t.Add("best", fmt.Sprint(r.Best))
	t.Add("band", fmt.Sprintf("%d to %d", r.Band[0], r.Band[1]))
	var conclusion string
	switch c := r.Challenger; {
	case r.Best != r.Current:
		t.Add("gain", r.Gain.String())
		if conclusion = "Run again with --write to make the change."; r.Written {
			conclusion = "The tests pass with it, and the source now has it."
		}
	case r.Flat:
		conclusion = "No value makes a measurable difference. These benchmarks may not reach " + r.Name + ", or may need a larger --budget."
	case c != nil && c.Gain.High > 1.02:
		conclusion = fmt.Sprintf("%d won the race, but its gain, %v, is not confirmed. A larger --budget could settle it.", c.Value, c.Gain)
	default:
		conclusion = "The current value is already as good as any."
	}
	if err := t.Text(w); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "\n%s\n", conclusion)
	return err
}
