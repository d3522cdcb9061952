package samples

import (
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/profile"
)

// Builds is what is known of a number in the source of a program, beside its races. The cases of those are benchmarks.
// A race may time a variable in the number's place, so it only proposes values, and trials decide.
//
// A trial has many units and kinds of run, and one judge. So its verdict is stored, and not its rounds.
type Builds struct {
	Objective string  `json:"objective"`       // the unit of the rounds' figures, or of their inverses
	Folded    bool    `json:"folded,omitzero"` // the compiler may treat a power of two far better than other values
	Trials    []Trial `json:"trials,omitzero"`
	Bars      []Bar   `json:"bars,omitzero"`

	// LeftOut has the benchmarks that a value affects, and that the last race had no time for.
	LeftOut []string `json:"left_out,omitzero"`
}

// A Trial is a value against the default, in real builds.
type Trial struct {
	Value   profile.Value `json:"value"`
	Speedup result.Ratio  `json:"speedup"`
	Outcome Outcome       `json:"outcome"`
	Joint   bool          `json:"joint,omitzero"` // other numbers moved too
}

// An Outcome is how a trial has ended.
type Outcome string

// The outcomes.
const (
	Won       Outcome = "won"       // it surely gains, and the gate passes it
	Lost      Outcome = "lost"      // it surely gains too little
	Undecided Outcome = "undecided" // the time ran out
)

// A Bar is a value that must not be used: it fails, or the gate rejects it.
type Bar struct {
	Value  profile.Value `json:"value"`
	Reason string        `json:"reason"`

	// Speedup is over the default, for a value that the gate rejects.
	Speedup *result.Ratio `json:"speedup,omitzero"`

	// Foreseen says that only the race shows that the gate would.
	Foreseen bool `json:"foreseen,omitzero"`
}

// IsRejected reports whether the value works, and only the gate is against it.
func (b Bar) IsRejected() bool { return b.Speedup != nil }

// AllBars returns the bars, or none if there are no Builds.
func (b *Builds) AllBars() []Bar {
	if b == nil {
		return nil
	}
	return b.Bars
}

// IsBarred reports whether a value has a bar.
func (b *Builds) IsBarred(value profile.Value) bool {
	return slices.ContainsFunc(b.AllBars(), func(bar Bar) bool { return bar.Value == value })
}

// Bar takes a value out of every stage, so that the arms after it get other numbers. Its rounds pass to any value that
// does the same work.
func (e *Experiment) Bar(bar Bar) {
	e.Builds.Bars = append(slices.DeleteFunc(e.Builds.Bars, func(old Bar) bool { return old.Value == bar.Value }), bar)
	for _, stage := range e.Stages {
		if slices.Contains(stage.Values, bar.Value) {
			like := stage.Without(bar.Value)
			stage.Values, stage.Same, stage.Rounds = like.Values, like.Same, Pool(like, []*Stage{stage}).Rounds
		}
	}
}

// Without returns a stage like s that lacks one of its values, and has no rounds.
func (s *Stage) Without(value profile.Value) *Stage {
	arm := slices.Index(s.Values, value)
	like := &Stage{Name: s.Name, Values: slices.Delete(slices.Clone(s.Values), arm, arm+1), Cases: s.Cases}
	for _, same := range s.Same {
		classes := slices.Delete(slices.Clone(same), arm, arm+1)
		first := make([]int, len(classes))
		for i, class := range classes {
			first[i] = slices.Index(classes, class)
		}
		like.Same = append(like.Same, first)
	}
	return like
}
