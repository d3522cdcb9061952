package search

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// Losses are logarithms of ratios of times, so 0.01 is about 1%.
const (
	// risk is the chance that any interval behind one result ever misses.
	risk = 0.05

	// tolerance is a loss that is too small to matter. It is the width of a band.
	tolerance = 0.01

	// MostLoss is what a settled value may still lose to another. It is twice the band, so
	// that a value at the edge of its band can be settled in finite time.
	MostLoss = 2 * tolerance

	// precision is the radius at which an interval needs no more rounds.
	precision = tolerance / 2

	// minRounds is the fewest rounds of a case whose spread says anything.
	minRounds = 3
)

// usual is the standard of proof for all that has no reason for its own.
var usual = race.Margin{Risk: risk, Tolerance: tolerance, MinRounds: minRounds}

// The names of the stages. The package comment describes those of a knob.
const (
	stageBracket = "bracket"
	stageBisect  = "bisect"
	stageCoarse  = "coarse"
	stageFine    = "fine"
	stageConfirm = "confirm"
	stageAudit   = "audit"
	stageJoint   = "joint"
	stageRepeat  = "repeat"
	stageSweep   = "sweep"
	stageCompare = "compare"
	stageSizes   = "sizes"
)

// isAside reports whether a stage has no part in the figures: it only says where to look, or it has the rounds of
// another experiment.
func isAside(stage *samples.Stage) bool {
	return stage.Name == stageBracket || stage.Name == stageBisect || stage.Name == stageJoint
}

// A Plan is what an experiment needs that its samples do not say.
type Plan struct {
	// Cases are in ascending order of size.
	Cases []samples.Case

	// Unbounded says that the sizes have no upper end. Cases then only names the inputs, and
	// the search chooses the sizes.
	Unbounded bool

	// MayNotFit says that nobody chose the largest cases, so that each is held to the memory.
	MayNotFit bool

	// AnySizeFrom, if positive, allows sizes from there up that Cases lacks.
	AnySizeFrom int

	// Around, if set, returns the sizes to tune a switch on, given where it was found.
	Around func(crossover int) []int

	// Threads says that the calls use several.
	Threads bool

	// TryNever makes Never a value of the knob.
	TryNever bool

	// Work, if set, returns a number that is equal for values that do the same work on a size.
	Work func(size, value int) int

	// Grid, if set, takes the place of [Grid] for the values of a knob.
	Grid func(lo, hi, n int) []int

	// Raced has values that every race must have. The search starts from the first, if there is one.
	Raced []result.Value
}

// A Bench runs the code under test. A value is one of the knob, or 0 for A and 1 for B.
type Bench interface {
	// Check makes one call, and fails if its answer is wrong. It returns the time of that
	// call alone.
	Check(value result.Value, c samples.Case) (time.Duration, error)

	// Time makes that many calls.
	Time(value result.Value, c samples.Case, calls int) (Slice, error)

	// Forget frees the inputs of a case that will not be timed soon.
	Forget(c samples.Case)

	// Fits reports whether there is memory for a case.
	Fits(c samples.Case) bool
}

// A ConcurrentBench is a Bench that can make several calls at once.
type ConcurrentBench interface {
	Bench

	// TimeSideBySide makes one call with each value, all at once on one core, and returns the processor time of each.
	// It returns none if the calls of that case must not overlap.
	TimeSideBySide(values []result.Value, c samples.Case) ([]time.Duration, error)
}

// A Slice is what some calls cost, without their set-up.
type Slice struct {
	Took      time.Duration
	Allocated int // bytes
}

// An Env is what one visit runs in.
type Env struct {
	Bench  Bench
	Source Source // in the place of Bench, for an experiment with Builds

	// Share is when the visit should end. It may go on up to Until for a first answer, which
	// other experiments wait for. Until also decides how large the sizes may be.
	Share, Until race.Deadline

	Resolution time.Duration // of the clock
	Rand       *rand.Rand    // orders the rounds
	Tick       func()        // is called between rounds
}

// A Search is an experiment under way.
type Search struct {
	*samples.Experiment
	Plan

	// estimates outlive a visit, so that no answer is checked twice.
	estimates map[call]*estimate

	isSwept bool // a visit to a crossover has settled its sweep
}

// New returns a search that goes on from what the experiment holds.
func New(e *samples.Experiment, plan Plan) *Search {
	if e.Kind == samples.Cutoff && len(e.Stages) == 0 {
		e.Audit = true
	}
	return &Search{Experiment: e, Plan: plan, estimates: map[call]*estimate{}}
}

// A visit is a search with some time.
type visit struct {
	*Search
	*timer
	source  race.Source // of a knob's races
	skipped []int
}

// Visit adds to the experiment. It returns by its deadline, or sooner if it can gain no more.
func (s *Search) Visit(ctx context.Context, env Env) error {
	steps := map[samples.Kind]func(*visit, context.Context) error{
		samples.Cutoff:     (*visit).tune,
		samples.Crossover:  (*visit).sweep,
		samples.Comparison: (*visit).compare,
		samples.Growth:     (*visit).grow,
	}
	v := &visit{Search: s, timer: newTimer(s, env), skipped: skippedIn(s.Experiment)}
	if v.source = v.timer; env.Source != nil {
		v.source = env.Source
	}
	s.End = nil
	if err := unlessOutOfTime(steps[s.Kind](v, ctx)); err != nil {
		return err
	}
	s.End = &samples.End{Skipped: v.skipped}
	return nil
}

// unlessOutOfTime is for a step whose deadline ends only that step.
func unlessOutOfTime(err error) error {
	if errors.Is(err, race.ErrOutOfTime) {
		return nil
	}
	return err
}

// begin adds a stage to the experiment. Only the last stage ever gains rounds.
func (v *visit) begin(stage *samples.Stage) *samples.Stage {
	v.Stages = append(v.Stages, stage)
	return stage
}

// last returns the last stage if it has that name, and else nil.
func (s *Search) last(name string) *samples.Stage {
	if n := len(s.Stages); n > 0 && s.Stages[n-1].Name == name {
		return s.Stages[n-1]
	}
	return nil
}

// patience returns the deadline for rounds that only sharpen a band or a plot. Cheap calls
// have all that they need by then, and costly ones are not worth a longer wait.
func (v *visit) patience() race.Deadline {
	const share, most = 0.2, 100 * time.Millisecond
	return race.After(v.Until.Now, min(v.Share.Share(share).Left(), most))
}

func skippedIn(e *samples.Experiment) []int {
	if e.End == nil {
		return nil
	}
	return e.End.Skipped
}
