// Package race answers one question: of these arms, timed side by side, which is better,
// and is that sure yet? The tuner, verify, the gate and param all ask it here.
//
// # Words
//
// An arm is one thing to time: a value of a knob, an implementation, or a build. A case is
// what it is timed on: a size of input, or a benchmark. A round times some arms back to back
// on one case, and only timings within a round are compared. A pass is a round on each case
// that needs one. A stage is some arms, some cases, and the rounds taken so far.
//
// The cost of an arm is its geometric mean time over the cases. Its loss to another arm is
// the logarithm of its cost over the other's, so a loss of 0.01 is about 1%.
//
// # The pipeline
//
// [Run] is the loop for rounds that are taken one at a time. It
// asks a [Rule] which rounds would tell more, has a [Source] take
// them, and adds them to the stage, until the rule wants none or the time is up. All that is
// known lies in the stage, so to retry or to resume is to call Run again.
//
// A rule reads the stage through [Pairs], which gives the loss of any arm to any other, and
// has a [Margin] judge that loss: [Better], [Worse], the [Same], or still [Open]. [Duel] is
// the rule for two arms. [Best] is the rule for many, and its [Ranking] defines the leader,
// the band, and when a race is settled.
package race

import (
	"context"
	"errors"
	"time"

	"github.com/crossover/crossover/internal/measure/samples"
)

// A Request asks for one round. Its case and arms are indexes into a stage's.
type Request struct {
	Case int
	Arms []int
}

// A Rule decides what is worth timing.
type Rule interface {
	// Next returns the next pass, or nothing if the race is over.
	Next(stage *samples.Stage) []Request
}

// A RuleFunc is a function that serves as a Rule.
type RuleFunc func(stage *samples.Stage) []Request

// Next calls f.
func (f RuleFunc) Next(stage *samples.Stage) []Request { return f(stage) }

// A Source takes timings: of functions in this process, or of test binaries.
type Source interface {
	// Plan returns the rounds to take for a pass, in order. It may repeat those that are
	// cheap beside asking the rule again.
	Plan(stage *samples.Stage, pass []Request) []Request

	// Round takes one round. It returns ErrOutOfTime if that would pass the deadline. It
	// returns a round of no arms if there is nothing to record, as after a fault that the
	// rule knows of.
	Round(ctx context.Context, stage *samples.Stage, r Request, until Deadline) (samples.Round, error)
}

// ErrOutOfTime says that a deadline came before the answer.
var ErrOutOfTime = errors.New("out of time")

// Run adds rounds to the stage until the rule wants no more. If the deadline comes first it
// returns ErrOutOfTime, and the stage has the rounds so far.
func Run(ctx context.Context, stage *samples.Stage, source Source, rule Rule, until Deadline) error {
	for {
		pass := rule.Next(stage)
		if len(pass) == 0 {
			return nil
		}
		if err := until.Allow(ctx, 0); err != nil {
			return err
		}
		for _, request := range source.Plan(stage, pass) {
			if err := until.Allow(ctx, 0); err != nil {
				return err
			}
			round, err := source.Round(ctx, stage, request, until)
			if err != nil {
				return err
			}
			if len(round.Arms) > 0 {
				stage.Rounds = append(stage.Rounds, round)
			}
		}
	}
}

// A Deadline is a moment on a clock, which tests may simulate.
type Deadline struct {
	Now func() time.Duration
	At  time.Duration
}

// After returns the deadline that is d from now on a clock.
func After(now func() time.Duration, d time.Duration) Deadline { return Deadline{now, now() + d} }

// Left returns the time that remains, which is negative once the deadline has passed.
func (d Deadline) Left() time.Duration { return d.At - d.Now() }

// Share returns the deadline by which that share of the remaining time has passed.
func (d Deadline) Share(share float64) Deadline {
	return After(d.Now, time.Duration(share*float64(d.Left())))
}

// Allow returns nil if work of that cost may start: ctx has not ended, and the work would
// end in time.
func (d Deadline) Allow(ctx context.Context, cost time.Duration) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if cost >= d.Left() {
		return ErrOutOfTime
	}
	return nil
}
