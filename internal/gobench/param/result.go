package param

import (
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
)

// A Result is what a run found. Its Param is that of the first knob.
type Result struct {
	Param
	Params []Param      `json:"params"`
	Gain   result.Ratio `json:"gain"` // the time of the current values over that of the best

	Challenger *Challenger `json:"challenger,omitzero"`
	Flat       bool        `json:"flat"`                // no value made a measurable difference
	Settled    bool        `json:"settled"`             // on no line can a value beat the leader by more than 1%
	Unaffected []string    `json:"unaffected,omitzero"` // the benchmarks that had no weight
	Dropped    []Dropped   `json:"dropped,omitzero"`
	Written    bool        `json:"written"`

	outcome outcome
	subject string // the point that the outcome speaks of
}

// A Param is what a run found of one knob, with the others at their best values.
type Param struct {
	Name    string    `json:"name"`
	Place   string    `json:"place"`
	Current Number    `json:"current"`
	Best    Number    `json:"best"` // Current, unless another point is confirmed to beat it
	Band    [2]Number `json:"band"` // of the values within 1% of the leader, in the estimate
	Tried   []Number  `json:"tried"`
	Costs   []Cost    `json:"costs"`
}

// A Cost is the cost of a value over that of the leader.
type Cost struct {
	Value Number       `json:"value"`
	Ratio result.Ratio `json:"cost"`

	// The benchmarks that are surely faster and slower than with the current value, if there are both.
	Helps []string `json:"helps,omitzero"`
	Hurts []string `json:"hurts,omitzero"`
}

// A Challenger is the last finalist that met the current values, and its gain on new samples.
type Challenger struct {
	Value Number       `json:"value"` // of the first knob
	Gain  result.Ratio `json:"gain"`
}

// A Dropped is a point that does not compile, fails or hangs.
type Dropped struct {
	Value  Number   `json:"value"` // of the first knob
	Values []Number `json:"values"`
	Reason string   `json:"reason"`
}

// An outcome is how a run has ended.
type outcome int

const (
	unsettled outcome = iota
	alreadyBest
	improved
	flat
	unconfirmed // a finalist may gain, but there was no time to show it
	onlyAsVariable
	finalistsFailed
)

func (t *tuner) result() *Result {
	r := &Result{Gain: result.Ratio{Estimate: 1, Low: 1, High: 1}, Settled: true}
	best := currentArm
	if won := t.winner(); won != nil {
		best, r.Gain = won.arm, won.gain().Ratio()
	}
	for knob := range t.knobs {
		c := t.curveOf(line{knob, t.points[t.best]})
		r.Params = append(r.Params, t.paramOf(knob, best, c))
		r.Settled = r.Settled && c.isSettled()
	}
	r.Param = r.Params[0]
	if n := len(t.trials); n > 0 {
		last := t.trials[n-1]
		r.Challenger = &Challenger{t.numbersOf(last.arm)[0], last.gain().Ratio()}
	}
	for _, c := range t.unaffected() {
		r.Unaffected = append(r.Unaffected, t.benchmarks[c].name)
	}
	for _, d := range t.dropped {
		values := t.numbersOf(d.arm)
		r.Dropped = append(r.Dropped, Dropped{values[0], values, d.why.Error()})
	}
	var subject int
	r.outcome, subject = t.outcome(r.Settled)
	r.subject = t.describe(subject)
	r.Flat = r.outcome == flat
	return r
}

func (t *tuner) numbersOf(arm int) (numbers []Number) {
	for i, k := range t.knobs {
		numbers = append(numbers, k.number(t.points[arm][i]))
	}
	return numbers
}

func (t *tuner) paramOf(knob, best int, c curve) Param {
	k := t.knobs[knob]
	band := c.Band()
	p := Param{
		Name:    k.name.Name,
		Place:   k.place,
		Current: k.number(k.current),
		Best:    k.number(t.points[best][knob]),
		Band:    [2]Number{k.number(int(band[0])), k.number(int(band[1]))},
	}
	for _, arm := range t.live(t.armsOn(line{knob, t.points[t.best]})...) {
		if arm == t.best || t.wasTimed(arm) {
			p.Tried = append(p.Tried, k.number(t.points[arm][knob]))
		}
	}
	if len(t.cases) == 0 { // all that were tried are alike
		p.Band = [2]Number{p.Tried[0], p.Tried[len(p.Tried)-1]}
	}
	for i, cost := range c.Costs() {
		helps, hurts := t.mixedEffects(c.arms[i])
		p.Costs = append(p.Costs, Cost{k.number(int(cost.Value)), cost.Ratio, helps, hurts})
	}
	return p
}

// mixedEffects returns the benchmarks that an arm helps and those that it hurts, if it does both.
func (t *tuner) mixedEffects(arm int) (helps, hurts []string) {
	for _, c := range t.cases {
		switch usual.Among(len(t.cases)).Judge(t.loss([]int{c}, arm, currentArm)) {
		case race.Better:
			helps = append(helps, t.benchmarks[c].name)
		case race.Worse:
			hurts = append(hurts, t.benchmarks[c].name)
		}
	}
	if helps == nil || hurts == nil {
		return nil, nil
	}
	return helps, hurts
}

// outcome also returns the arm that it speaks of.
func (t *tuner) outcome(settled bool) (o outcome, arm int) {
	open := slices.IndexFunc(t.trials, func(tr *trial) bool { return !tr.isLost() && !t.isDropped(tr.arm) })
	switch finalists := t.finalists(); {
	case t.winner() != nil:
		return improved, t.winner().arm
	case len(t.cases) == 0 && len(t.examined) > 0:
		return flat, currentArm
	case open >= 0:
		return unconfirmed, t.trials[open].arm
	case t.hasFailedTests() || slices.ContainsFunc(t.trials, func(tr *trial) bool { return t.isDropped(tr.arm) }):
		return finalistsFailed, currentArm
	case len(finalists) > 0 && len(t.trials) > 0:
		return onlyAsVariable, t.trials[0].arm
	case len(finalists) > 0:
		return unconfirmed, finalists[0]
	case settled && t.isInEveryBand(currentArm):
		return alreadyBest, currentArm
	}
	return unsettled, currentArm
}
