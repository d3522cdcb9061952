package search

import (
	"context"
	"math"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A jump is where the winner changes at once, and by much: the lower algorithm is far ahead on one
// size, and far behind on the next. A sorting network that takes up to 128 keys makes one.
//
// Near a smooth crossover the two are level, so it matters little where between two sizes a switch
// lies. At a jump every size on the wrong side loses much, and a race on spread sizes cannot see
// that. So a jump is found by bisection, and its two sizes join the race.
type jump struct{ below, above int }

// isNarrow reports whether so few sizes lie within the jump that they could not matter.
func (j jump) isNarrow() bool {
	const part = 100 // of the size
	return j.above-j.below <= max(j.below/part, 1)
}

// findJump bisects the last change of winner in a climb. It gives up at the first size where
// neither side is far ahead, which for a smooth crossover is after a step or two.
func (v *visit) findJump(ctx context.Context, b bracket) (j jump, found bool, err error) {
	j.below, j.above = b.between()
	caseOf := func(size int) samples.Case { return samples.Case{Size: size, Input: v.Cases[0].Input} }
	isCostly := v.guess(caseOf(j.above)) > float64(longestWarmUp)
	if v.Threads || isCostly || !b.switchFound() || j.below == j.above { // threads are never that steady
		return j, false, nil
	}
	for !j.isNarrow() {
		size := int(math.Round(math.Sqrt(float64(j.below) * float64(j.above))))
		c := caseOf(min(max(size, j.below+1), j.above-1))
		lead, err := v.leadAt(ctx, c)
		switch {
		case err != nil || math.Abs(lead) < mostLead:
			return j, false, err
		case lead < 0:
			j.below = c.Size
		default:
			j.above = c.Size
		}
	}
	return j, true, nil
}

// leadAt returns what a call gains if the switch is at its very size, and not just above it.
func (v *visit) leadAt(ctx context.Context, c samples.Case) (float64, error) {
	const on, off = 0, 1
	values := []result.Value{on: result.Value(c.Size), off: result.Value(c.Size + 1)}
	stage := v.begin(v.stage(stageBisect, values, []samples.Case{c}))
	if err := race.Run(ctx, stage, v.timer, race.RuleFunc(untilStepDone), v.Until); err != nil {
		return 0, err
	}
	v.Bench.Forget(c)
	if len(stage.Rounds) == 0 { // the two do the same work
		return 0, nil
	}
	return typicalLoss(race.NewPairs(stage), off, on), nil
}
