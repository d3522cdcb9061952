// Package result holds what the harness finds. Every figure here is computed
// from saved samples. The types read and write the JSON of tune run --json.
package result

import (
	"time"

	"github.com/crossover/crossover/internal/profile"
)

// A Run holds the results of a set of experiments on one machine.
type Run struct {
	CPU         string       `json:"cpu"`
	Path        string       `json:"path"`   // the kernels' code path
	Caches      [3]int       `json:"caches"` // bytes of L1, L2 and L3; 0 if unknown
	Go          string       `json:"go"`
	Started     time.Time    `json:"started"`
	Seed        uint64       `json:"seed"`
	Cutoffs     []Cutoff     `json:"cutoffs"`
	Crossovers  []Crossover  `json:"crossovers"`
	Comparisons []Comparison `json:"comparisons"`
	Growths     []Growth     `json:"growths"`
	Sweeps      []Sweep      `json:"sweeps,omitzero"`

	// Folder names the run after the folder that it is saved in, if that is known.
	Folder string `json:"folder,omitzero"`

	// HasTwin says that the run is shown beside another of the same CPU and Path, so that only
	// Folder tells them apart.
	HasTwin bool `json:"-"`
}

// Summaries returns the summary of every result.
func (r *Run) Summaries() (all []Summary) {
	for _, c := range r.Cutoffs {
		all = append(all, c.Summary)
	}
	for _, c := range r.Crossovers {
		all = append(all, c.Summary)
	}
	for _, c := range r.Comparisons {
		all = append(all, c.Summary)
	}
	for _, g := range r.Growths {
		all = append(all, g.Summary)
	}
	for _, s := range r.Sweeps {
		all = append(all, s.Summary)
	}
	return all
}

// A Status says what an experiment established.
type Status string

// The statuses. The edge of a range is never reported as a crossover.
const (
	Found        Status = "found"
	NoCrossover  Status = "no crossover"                // up to the largest size timed
	FromSmallest Status = "wins from the smallest size" // and loses at none
	Several      Status = "crosses more than once"
	AtEdge       Status = "best at the edge of its range" // a wider range may hold a better value
	NoEffect     Status = "no value in its range affects these sizes"
	TooShort     Status = "the range is too short to tell"
	Crowded      Status = "threads had no free cores" // so a switch to them was not raised
	OutOfTime    Status = "out of time"
	Unsteady     Status = "the best value wanders"       // so the one whose worst loss is least is taken
	Withdrawn    Status = "the best value was withdrawn" // see [Cutoff.Withdrawn]
	Disagrees    Status = "differs from the prediction"
)

// A Value is the setting of a knob: an int, which may be Never. It prints, and is
// written in JSON, as the number or as "never".
type Value = profile.Value

// Never is the value that turns an algorithm off: the largest int.
const Never = profile.Never

// A Summary is what every kind of result has.
type Summary struct {
	Name    string    `json:"name"`
	Started time.Time `json:"started"`         // of the run that made it, which may be an earlier one
	Unit    string    `json:"unit"`            // of sizes
	Inputs  []string  `json:"inputs,omitzero"` // the names of the workloads
	Status  Status    `json:"status"`
	Sizes   []int     `json:"sizes"`            // that were timed, in ascending order
	Skipped []int     `json:"skipped,omitzero"` // sizes too slow for the budget

	// Note, if set, is a clause that the figures need beside them, such as why a crossover
	// differs from its cutoff.
	Note string `json:"note,omitzero"`

	// Leaves has the size at which an input outgrows each cache, if that is known.
	Leaves map[string]int `json:"leaves,omitzero"`
}

// A Cutoff is the result of tuning a knob. The cost of a value is the geometric
// mean, over the sizes, of the time of a whole call.
type Cutoff struct {
	Summary
	ValueUnit string `json:"value_unit"`
	Default   Value  `json:"default"`

	// Tuned is the value to use: the best of Default and those that beat it by 0.5% on new
	// samples, on the sizes where the two differ, and then did not lose to it on sizes across
	// all that the move affects. If the result has a band, Tuned lies in it.
	Tuned Value `json:"tuned"`

	// Best is the value of least cost, or if that changed during the run, of least worst loss.
	Best Value `json:"best"`

	// Band has the least and the greatest value tried that cost at most 1% more than the least cost.
	Band [2]Value `json:"band"`

	Gain  Ratio  `json:"gain"` // the cost of Default over that of Tuned
	Costs []Cost `json:"costs"`

	// Withdrawn has the values that won on Sizes, and then lost to Default in an audit.
	Withdrawn []Withdrawal `json:"withdrawn,omitzero"`

	// Slower has the sizes that are over 10% slower with Tuned, although it passed its audits.
	Slower []Slowdown `json:"slower,omitzero"`
}

// A Withdrawal is a value that lost to the default in an audit.
type Withdrawal struct {
	Value   Value  `json:"value"`
	Kernel  string `json:"kernel,omitzero"` // the joint audit that it lost, if not its own
	Sizes   [2]int `json:"sizes"`           // the least and the greatest of the audit
	Speedup Ratio  `json:"speedup"`         // over the default, in the geometric mean
}

// A Slowdown is a size on which tuning made a call over 10% slower.
type Slowdown struct {
	Kernel  string `json:"kernel,omitzero"` // the joint audit that found it, if not a value's own
	Size    int    `json:"size"`
	Unit    string `json:"unit"`
	Input   string `json:"input,omitzero"`
	Speedup Ratio  `json:"speedup"` // over the defaults
}

// Conclusive reports whether Tuned rests on evidence, and is not merely the
// default for want of any.
func (c Cutoff) Conclusive() bool {
	return c.Tuned != c.Default || c.HasBand() || c.Status == Unsteady || c.Status == Withdrawn
}

// HasBand reports whether the timings were enough for Band to mean anything.
func (c Cutoff) HasBand() bool {
	switch c.Status {
	case OutOfTime, NoEffect, Crowded, Unsteady, Withdrawn:
		return false
	}
	return true
}

// A Cost is the cost of a value over that of the best.
type Cost struct {
	Value Value `json:"value"`
	Ratio Ratio `json:"cost"`
}

// A Crossover tells at which sizes B is faster than A.
type Crossover struct {
	Summary
	A         string     `json:"a"`
	B         string     `json:"b"`
	Crossings []Crossing `json:"crossings"`
	Points    []Point    `json:"points"`

	// AllLevels says that B is a recursive algorithm with its tuned leaves, and not one
	// level of it over A.
	AllLevels bool `json:"all_levels,omitzero"`

	// SameLeaves says that B is one level of a recursion over the very code that is A, as in
	// a textbook, and that no knob chooses between them.
	SameLeaves bool `json:"same_leaves,omitzero"`
}

// A Crossing is a size from which the other implementation is faster. Its 95% interval
// is above Low, and up to High. That allows for what changes from moment to moment on a
// shared machine, so it should hold the Size that another run finds.
type Crossing struct {
	Size   int    `json:"size"`
	Low    int    `json:"low"`
	High   int    `json:"high"`
	Winner string `json:"winner"` // from Size up
}

// A Comparison tells how much faster B is than A.
type Comparison struct {
	Summary
	A       string  `json:"a"`
	B       string  `json:"b"`
	Speedup Ratio   `json:"speedup"` // the geometric mean over the points
	Points  []Point `json:"points"`

	// Slower, for a joint audit, has the sizes on which B is over 10% slower.
	Slower []Slowdown `json:"slower,omitzero"`
}

// A Point is the timings of A and B on one size and kind of input.
type Point struct {
	Size    int     `json:"size"`
	Input   string  `json:"input,omitzero"`
	A       float64 `json:"a_ns"`    // the median time of a call, in nanoseconds
	B       float64 `json:"b_ns"`    // likewise
	Calls   int     `json:"calls"`   // of B that were timed
	Speedup Ratio   `json:"speedup"` // the time of A over that of B, from pairs
}

// A Growth sets the exponent of a power law fitted to the timings beside the one
// that a recurrence predicts.
type Growth struct {
	Summary
	Recurrence string  `json:"recurrence"`
	Bound      string  `json:"bound"`     // its solution
	Predicted  float64 `json:"predicted"` // the slope of that over the sizes
	Exponent   float64 `json:"exponent"`
	Radius     float64 `json:"radius"` // of the 95% interval; both are 0 without a fit
}
