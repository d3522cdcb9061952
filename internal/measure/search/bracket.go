package search

import (
	"context"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A bracket finds roughly where one algorithm overtakes another, with no first guess. It
// climbs from the least size, and times both on each. The sizes grow geometrically, so all the
// steps together cost little more than the last, and where a climb starts does not matter.
//
// Each step is a stage with one case. Its arms are A and B, or for a switch some values that
// turn the upper algorithm on and then one that leaves it off.
type bracket struct {
	sizes []int
	leads []float64 // of the upper algorithm, or of B: the other's loss to it
}

const (
	// A step needs only the sign of a large difference, and the race that follows corrects a
	// step that was wrong.
	stepRounds = 5

	// mostLead caps what one step counts for towards ending a climb, so that no single one can.
	mostLead = 0.1

	// A climb ends when the leads of the winner add up to convincing, and it has won over
	// sizes that span a factor of reach.
	convincing = 0.1
	reach      = 2

	// A winner that nothing has led must hold over a far wider span, since both algorithms
	// may treat tiny sizes as special cases.
	longReach = 64

	// A climb goes on only while this many calls of its next size would fit in the time: ten
	// for the step, and the rest for a race on sizes up to there.
	callsInHand = 80
)

// OneLevel returns the value of a switch at which a call of that size uses the algorithm, and
// its halves do not. It is well below the size, since an algorithm may trim its input first.
func OneLevel(size int) int { return min(size, size/2+2) }

func bracketOf(e *samples.Experiment) bracket {
	var b bracket
	for _, stage := range e.Named(stageBracket) {
		if !stepDone(stage) {
			continue
		}
		pairs := race.NewPairs(stage)
		last := len(stage.Values) - 1
		lead := typicalLoss(pairs, armA, armB)
		if e.Kind == samples.Cutoff {
			lead = math.Inf(-1)
			for on := range last {
				lead = max(lead, typicalLoss(pairs, last, on))
			}
		}
		b.sizes = append(b.sizes, stage.Cases[0].Size)
		b.leads = append(b.leads, lead)
	}
	return b
}

func typicalLoss(step *race.Pairs, a, b int) float64 { return stats.Median(step.Logs(0, a, b)) }

// stepDone reports whether a step has its rounds. Fewer do for long calls, which have little
// noise, and for a side that is far ahead in each.
func stepDone(stage *samples.Stage) bool {
	if len(stage.Rounds) >= stepRounds || len(race.Pass(stage, allArms(stage)...)) == 0 {
		return true
	}
	logs := race.NewPairs(stage).Logs(0, 0, len(stage.Values)-1)
	if len(logs) < minRounds {
		return false
	}
	isLong := slices.Min(stage.Rounds[0].Ns) > float64(race.LongCall)
	return isLong || slices.Min(logs) > mostLead || slices.Max(logs) < -mostLead
}

func allArms(stage *samples.Stage) []int {
	arms := make([]int, len(stage.Values))
	for arm := range arms {
		arms[arm] = arm
	}
	return arms
}

// The sides of a bracket, as the sign of a lead.
const upper, lower = 1.0, -1.0

// winsFrom returns the step from which a side's leads add up to most, and that sum. Each
// lead counts only for what it has over least, so a run of ties is not a win. If the side wins
// nowhere, the step is the last.
func (b bracket) winsFrom(side, least float64) (step int, evidence float64) {
	step = len(b.leads) - 1
	sum := 0.0
	for i := step; i >= 0; i-- {
		sum += side*b.leads[i] - least
		if sum > evidence {
			step, evidence = i, sum
		}
	}
	return step, evidence
}

// capped returns the bracket with no lead beyond mostLead.
func (b bracket) capped() bracket {
	leads := make([]float64, len(b.leads))
	for i, lead := range b.leads {
		leads[i] = min(max(lead, -mostLead), mostLead)
	}
	return bracket{b.sizes, leads}
}

// overtakes returns the step from which a side wins, and whether the climb has shown that. A
// is expected to lead on small sizes, so it overtakes only if B has led before.
func (b bracket) overtakes(side float64) (step int, shown bool) {
	b = b.capped()
	step, evidence := b.winsFrom(side, tolerance)
	if evidence < convincing || side*lastOf(b.leads) <= 0 {
		return step, false
	}
	span := lastOf(b.sizes) / b.sizes[step]
	_, behind := bracket{leads: b.leads[:step]}.winsFrom(-side, tolerance)
	if behind >= convincing {
		return step, span >= reach
	}
	return step, side == upper && span >= longReach
}

// middle returns the size to centre a switch's window on. However long the algorithms are level,
// the window must reach sizes on which the upper one is ahead.
func (b bracket) middle() int {
	behind, ahead := b.between()
	return max(int(math.Round(math.Sqrt(float64(behind)*float64(ahead)))), ahead/reach)
}

// between returns the size from which the upper algorithm is well ahead, or else a little ahead,
// or else the largest, and the last size before it where that was well behind, or else the same.
// The two may be far apart, if the algorithms are level in between. Each lead counts in full, so
// a large early win outweighs a small loss after it.
func (b bracket) between() (behind, ahead int) {
	const well = mostLead / 2
	step := len(b.sizes) - 1
	for _, least := range []float64{tolerance, well} {
		if from, evidence := b.winsFrom(upper, least); evidence >= convincing/2 {
			step = from
		}
	}
	for before := step; before >= 0; before-- {
		if b.leads[before] < -well {
			return b.sizes[before], b.sizes[step]
		}
	}
	return b.sizes[step], b.sizes[step]
}

// lostBetween returns the sizes from a default up to a window on which the upper algorithm was far
// behind, and of many only the ends. Two algorithms may be level over a long stretch, and a default
// far below it would look harmless on the window's own sizes.
func (b bracket) lostBetween(def, least int) []int {
	var lost []int
	for step, size := range b.sizes {
		if size >= def && size < least/reach && b.leads[step] <= -mostLead {
			lost = append(lost, size)
		}
	}
	if len(lost) > 2 {
		return []int{lost[0], lastOf(lost)}
	}
	return lost
}

// switchFound reports whether the climb of a switch is over.
func (b bracket) switchFound() bool {
	_, shown := b.overtakes(upper)
	return shown
}

// change returns the size at which the faster of A and B changes, if the climb has shown one.
func (b bracket) change() (size int, shown bool) {
	for _, side := range []float64{upper, lower} {
		if step, shown := b.overtakes(side); shown && step > 0 {
			return b.sizes[step], true
		}
	}
	return 0, false
}

// isShort reports whether a climb skipped sizes so soon that finding nothing says nothing.
func (b bracket) isShort(skipped []int) bool {
	return len(b.sizes) > 0 && len(skipped) > 0 && lastOf(b.sizes) < longReach*max(b.sizes[0], 1)
}

// A climb says how to bracket.
type climb struct {
	from, to int
	step     func(c samples.Case) *samples.Stage
	over     func(bracket) bool
}

// climb takes steps until the climb is over, or the next would need too much time or memory.
// It returns the size that it stopped short of, or 0.
func (v *visit) climb(ctx context.Context, c climb) (stoppedAt int, err error) {
	for {
		b := bracketOf(v.Experiment)
		size := c.from
		if len(b.sizes) > 0 {
			size = nextSize(lastOf(b.sizes))
			if size > min(c.to, Farthest) || c.over(b) && !v.isCheap(lastOf(v.Named(stageBracket))) {
				return 0, nil
			}
		}
		stage := v.last(stageBracket)
		if stage == nil || stepDone(stage) {
			next := samples.Case{Size: size, Input: v.Cases[0].Input}
			if len(b.sizes) > 0 && !v.canStep(next) {
				return size, nil
			}
			stage = v.begin(c.step(next))
		}
		if err := race.Run(ctx, stage, v.timer, race.RuleFunc(untilStepDone), v.Until); err != nil {
			return 0, err
		}
		v.Bench.Forget(stage.Cases[0])
	}
}

// isCheap reports whether a step cost next to nothing. A climb takes all such steps,
// whatever it has seen so far: on small sizes the winner may change more than once.
func (v *visit) isCheap(step *samples.Stage) bool {
	slowest := 0.0
	for arm := range step.Values {
		if e := v.known[callOf(step, 0, arm)]; e != nil {
			slowest = max(slowest, e.withSetUp+e.input)
		}
	}
	return slowest > 0 && slowest < float64(cheapCall)
}

func untilStepDone(stage *samples.Stage) []race.Request {
	if stepDone(stage) {
		return nil
	}
	return race.Pass(stage, allArms(stage)...)
}

// canStep reports whether there is memory for a step, and time for it and for a race after it.
func (v *visit) canStep(next samples.Case) bool {
	var costs trend
	for _, stage := range v.Named(stageBracket) {
		if len(stage.Rounds) == 0 {
			continue
		}
		slowest := slices.Max(stage.Rounds[0].Ns)
		for _, round := range stage.Rounds {
			slowest = min(slowest, slices.Max(round.Ns))
		}
		cost := callsInHand * slowest
		if e := v.known[callOf(stage, 0, stage.Rounds[0].Arms[0])]; e != nil {
			cost = callsInHand*max(slowest, e.withSetUp) + 3*e.input // two checks, and the pool
		}
		costs.add(stage.Cases[0].Size, cost)
	}
	return duration(costs.at(next.Size)) < v.Until.Left() && v.Bench.Fits(next)
}

// switchStep returns the step of a switch: one level of its algorithm against none. Some
// algorithms pay only over several levels, which share a set-up, so while calls are short it
// tries those too.
func (v *visit) switchStep(c samples.Case) *samples.Stage {
	const levels = 8 // three halvings
	on := func(value int) result.Value { return max(result.Value(value), v.Knob.Min) }
	values := []result.Value{on(OneLevel(c.Size)), result.Value(c.Size + 1)}
	before := v.last(stageBracket)
	if before != nil && v.guess(before.Cases[0]) < float64(longestWarmUp) {
		values = insert(values, on(c.Size/levels))
	}
	return v.stage(stageBracket, values, []samples.Case{c})
}
