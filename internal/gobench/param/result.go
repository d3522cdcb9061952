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
	Band    [2]int       `json:"band"` // of the values within 1% of the leader, in the estimate
	Gain    result.Ratio `json:"gain"` // the time of Current over that of Best

	Challenger *Challenger   `json:"challenger,omitzero"`
	Flat       bool          `json:"flat"`    // no value made a measurable difference
	Settled    bool          `json:"settled"` // no finalist can beat the leader by more than 1%
	Tried      []int         `json:"tried"`
	Costs      []result.Cost `json:"costs"` // of the finalists
	Dropped    []Dropped     `json:"dropped,omitzero"`
	Written    bool          `json:"written"`

	gainOpen     bool // the challenger is not confirmed, but may yet gain much
	leaderFailed bool // it was dropped in the confirmation
}

// A Challenger is the leader of the races, and its gain on new samples.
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
	if r.Best != r.Current {
		t.Add("gain", r.Gain.String())
	}
	if err := t.Text(w); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "\n%s\n", r.conclusion())
	return err
}

// conclusion puts the outcomes into words. It judges no figure itself.
func (r *Result) conclusion() string {
	switch {
	case r.Written:
		return "The tests pass with it, and the source now has it."
	case r.Best != r.Current:
		return "Run again with --write to make the change."
	case r.leaderFailed:
		return "The winner of the race failed when it was confirmed. Run again without that value."
	case r.Flat:
		return fmt.Sprintf("No value makes a measurable difference. "+
			"These benchmarks may not reach %s, or may need a larger --budget.", r.Name)
	case r.gainOpen:
		return fmt.Sprintf("%d won the race, but its gain, %v, is not confirmed. "+
			"A larger --budget could settle it.", r.Challenger.Value, r.Challenger.Gain)
	case !r.Settled:
		return "No value is known to beat the current one, but the race did not settle. " +
			"A larger --budget could settle it."
	}
	return "The current value is already as good as any."
}
