package record

import "fmt"

// Gaps are what a comparison has not measured, and a reader of its verdicts should know of.
type Gaps struct {
	Changed    int        `json:"changed_functions,omitzero"`
	Unmeasured []Function `json:"unmeasured,omitzero"` // those of the changed functions that no benchmark ran
	Tracing    Tracing    `json:"tracing,omitzero"`

	EditedRules []string `json:"edited_rules,omitzero"` // the files of rules that the change itself edits
	Skipped     []string `json:"skipped,omitzero"`      // the benchmarks that a rule, a flag or their own code left out

	Ending Ending `json:"ending,omitzero"`

	ShardFaults []string `json:"shard_faults,omitzero"` // why the shards that were joined are not one whole run
}

// A Function is a place in the working tree's source.
type Function struct {
	Name string `json:"function"`
	File string `json:"file"` // below the root of the repository
	Line int    `json:"line"`
}

func (f Function) String() string { return fmt.Sprintf("%s, %s:%d", f.Name, f.File, f.Line) }

// Tracing says how far the list of unmeasured functions can be trusted.
type Tracing string

// The degrees of that.
const (
	WhollyTraced Tracing = ""
	PartlyTraced Tracing = "partial" // some benchmarks had no time for a whole trace, so the list may be too long
	NotTraced    Tracing = "none"    // traps do not work here, so the list is empty
)

// An Ending says what stopped a comparison before its budget or its verdicts did.
type Ending string

// The endings.
const (
	ByDeadline Ending = "deadline"
	BySignal   Ending = "signal"
)
