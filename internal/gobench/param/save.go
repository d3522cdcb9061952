package param

import (
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// experiments returns one for each knob, as the harness would save it.
func (t *tuner) experiments(run *samples.Run) (all []*samples.Experiment) {
	for knob := range t.knobs {
		e := t.experiment(knob)
		e.Run = run
		all = append(all, e)
	}
	return all
}

// experiment returns a knob's last line as one race, and the trial that moved it.
func (t *tuner) experiment(knob int) *samples.Experiment {
	k := t.knobs[knob]
	l := line{knob, t.points[t.best]}
	cases, arms := t.cases, t.curveOf(l).arms
	if len(cases) == 0 {
		cases = t.examined
		arms = slices.DeleteFunc(t.live(t.armsOn(l)...), func(arm int) bool { return !t.wasTimed(arm) })
	}
	e := &samples.Experiment{Kind: samples.Cutoff, Name: k.name.Name, Unit: "benchmarks", End: &samples.End{}}
	e.Knob = &samples.Knob{
		Default:   result.Value(k.current),
		Min:       result.Value(k.domain.lo),
		Max:       result.Value(k.domain.hi),
		Unit:      k.scale.unit(),
		Unbounded: k.domain.open,
	}
	if len(cases) == 0 || len(arms) < 2 {
		return e
	}
	e.Stages = []*samples.Stage{search.AsRace(t.view(knob, cases, arms...))}
	if won := t.winner(); won != nil && t.points[won.arm][knob] != k.current {
		duel := *won.stage
		duel.Cases = []samples.Case{{Input: "real builds"}}
		duel.Values = make([]result.Value, 2)
		duel.Values[race.Incumbent] = e.Knob.Default
		duel.Values[race.Challenger] = result.Value(t.points[won.arm][knob])
		e.Stages = append(e.Stages, search.AsConfirmation(&duel))
	}
	return e
}
