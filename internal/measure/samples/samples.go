package samples

import (
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/profile"
)

// Version is the newest format that this package reads, and the one it writes.
const Version = 1

// A Run says where and how the experiments after it were made.
type Run struct {
	Version int             `json:"version"`
	Started time.Time       `json:"started"`
	Seed    uint64          `json:"seed"`
	Machine profile.Machine `json:"machine"`
	Build   string          `json:"build,omitzero"` // a digest of the program
	Plan    string          `json:"plan,omitzero"`  // a digest of the experiments
}

// NewRun returns a run that starts now.
func NewRun(host profile.Machine) *Run {
	return &Run{Version: Version, Started: time.Now().UTC(), Machine: host}
}

// A Kind is a question that an experiment answers.
type Kind string

// The kinds.
const (
	Cutoff     Kind = "cutoff"     // which value of a knob is best?
	Crossover  Kind = "crossover"  // from which size does B beat A?
	Comparison Kind = "comparison" // how much faster is B than A?
	Growth     Kind = "growth"     // how does time grow with size? Its values are sizes.
	Sweep      Kind = "sweep"      // which of several candidates is best at which size?
)

// An Experiment is one question and the timings taken to answer it.
type Experiment struct {
	Kind  Kind   `json:"kind"`
	Name  string `json:"name"`
	Unit  string `json:"unit"`
	Knob  *Knob  `json:"knob,omitzero"`  // for a Cutoff
	Field *Field `json:"field,omitzero"` // for a Sweep
	A     string `json:"a,omitzero"`     // for the other kinds
	B     string `json:"b,omitzero"`

	// Workloads, if set, has the names of the workloads, in order, as a part of what the experiment is.
	Workloads []string `json:"workloads,omitzero"`

	// Given has the values of the knobs that it depends on.
	Given map[string]profile.Value `json:"given,omitzero"`

	Recurrence string  `json:"recurrence,omitzero"`  // for a Growth
	Precision  float64 `json:"precision,omitzero"`   // the radius that settles a Comparison, if not the usual
	AllLevels  bool    `json:"all_levels,omitzero"`  // for a Crossover: B has its tuned leaves
	SameLeaves bool    `json:"same_leaves,omitzero"` // for a Crossover: B is one level over A's very code

	// CacheLimits has the size at which an input outgrows each cache.
	CacheLimits map[string]int `json:"leaves,omitzero"`

	// Crowded says that other work held cores, so no value above the default was tried.
	Crowded bool `json:"crowded,omitzero"`

	// Audit says of a Cutoff that a value must pass an audit to replace the default, and of a
	// Comparison that it is a joint audit. Package search describes both.
	Audit bool `json:"audit,omitzero"`

	// Joint says that a Cutoff's value also awaits joint audits; see End.Cleared.
	Joint bool `json:"joint,omitzero"`

	// Builds, if set, says that a Cutoff's knob is a number in the source of a program.
	Builds *Builds `json:"builds,omitzero"`

	Run    *Run     `json:"-"`
	Stages []*Stage `json:"-"`
	End    *End     `json:"-"` // nil if the experiment was interrupted
}

// A Knob is the integer that a Cutoff experiment tunes.
type Knob struct {
	Default profile.Value `json:"default"`
	Min     profile.Value `json:"min"`
	Max     profile.Value `json:"max"`
	Switch  bool          `json:"switch"`           // it means "use an algorithm from this size up"
	Threads bool          `json:"threads,omitzero"` // that algorithm is threads
	Unit    string        `json:"unit,omitzero"`    // of its values, if not that of the sizes

	// Unbounded says that no upper end was given. Max is then only as far as a search may go.
	Unbounded bool `json:"unbounded,omitzero"`
}

// A Field is the candidates of a Sweep, and what is compared of them. The figures of its rounds are nanoseconds only if
// the metric is a time.
type Field struct {
	Candidates []string `json:"candidates"` // by arm
	Origin     Origin   `json:"origin"`
	Sizes      []int    `json:"sizes"` // that were given, in ascending order; the search has added any other

	Metric string `json:"metric"`
	Higher bool   `json:"higher,omitzero"`

	// Counts says that the figures are counts, as of bytes, which the machine's speed does not change.
	Counts bool `json:"counts,omitzero"`

	// These pass to the result.
	SizeName string        `json:"size_name"`
	Slice    *result.Slice `json:"slice,omitzero"`
	Assumed  string        `json:"assumed,omitzero"`
	Notes    []string      `json:"notes,omitzero"`
}

// An Origin is where the rounds of a Sweep come from.
type Origin string

// The origins.
const (
	Benchmarks Origin = "benchmarks" // in short runs, which whole runs must confirm
	Commands   Origin = "commands"
	Saved      Origin = "saved" // a file, whose runs were not taken side by side
)

// A Case is one size of one kind of input.
type Case struct {
	Size  int    `json:"size"`
	Input string `json:"input,omitzero"`
}

// A Stage races some arms on some cases. An arm is an index into Values: a value
// of the knob, or 0 for A and 1 for B.
type Stage struct {
	Name   string          `json:"name"`
	Values []profile.Value `json:"values"`
	Cases  []Case          `json:"cases"`

	// Same[c][arm] is the arm that is timed for arm on case c, because the two
	// do the same work there. If Same is nil, each arm stands for itself.
	Same [][]int `json:"same,omitzero"`

	// Window has the ends of the range that a coarse race covers. Its values also hold the
	// default, which may lie outside.
	Window [2]profile.Value `json:"window,omitzero"`

	// Spread says that the cases are even steps through a range of sizes, and begin at its very edge.
	Spread bool `json:"spread,omitzero"`

	// Kernel names the joint audit that the rounds are from, in a stage that withdraws a value.
	Kernel string `json:"kernel,omitzero"`

	Rounds []Round `json:"-"`
}

// Timed returns the arm that is timed for arm on case c.
func (s *Stage) Timed(c, arm int) int {
	if s.Same == nil {
		return arm
	}
	return s.Same[c][arm]
}

// A Round is a slice of calls for each of some arms, taken back to back on one
// case. Only timings within a round are compared.
type Round struct {
	Case  int       `json:"case"`
	Arms  []int     `json:"arms"` // in the order that they ran
	Calls []int     `json:"calls"`
	Ns    []float64 `json:"ns"`             // per call
	Bytes []int     `json:"bytes,omitzero"` // allocated in each slice, if any slice allocated
}

// Time returns the nanoseconds that a call of arm took, if it was in the round.
func (r Round) Time(arm int) (ns float64, ok bool) {
	if i := slices.Index(r.Arms, arm); i >= 0 {
		return r.Ns[i], true
	}
	return 0, false
}

// An End closes an experiment that was not interrupted.
type End struct {
	Skipped []int `json:"skipped,omitzero"` // sizes too slow for the budget
	Cleared bool  `json:"cleared,omitzero"` // the tuned value has passed all its joint audits
}

// ID tells the experiment from the others of a run.
func (e *Experiment) ID() string {
	if e.Field != nil {
		return string(e.Kind) + " " + e.Name + " " + e.Field.Metric
	}
	return string(e.Kind) + " " + e.Name
}

// Repeats reports whether e asks the same question as another record, which may be of another run.
func (e *Experiment) Repeats(other *Experiment) bool {
	if e.ID() != other.ID() {
		return false
	}
	return e.Workloads == nil && other.Workloads == nil || slices.Equal(e.workloads(), other.workloads())
}

// workloads returns the names of the workloads, from the cases if the record does not list them.
func (e *Experiment) workloads() []string {
	if e.Workloads != nil {
		return e.Workloads
	}
	var names []string
	for _, stage := range e.Stages {
		for _, c := range stage.Cases {
			if c.Input != "" && !slices.Contains(names, c.Input) {
				names = append(names, c.Input)
			}
		}
	}
	slices.Sort(names)
	return names
}

// Timed reports whether the experiment has any timing.
func (e *Experiment) Timed() bool { return e.Rounds() > 0 }

// Rounds returns the number of rounds in all its stages.
func (e *Experiment) Rounds() int {
	count := 0
	for _, s := range e.Stages {
		count += len(s.Rounds)
	}
	return count
}

// Named returns the stages that have one of the names, in order.
func (e *Experiment) Named(names ...string) []*Stage {
	var stages []*Stage
	for _, s := range e.Stages {
		if slices.Contains(names, s.Name) {
			stages = append(stages, s)
		}
	}
	return stages
}
