package param

import (
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/profile"
)

// A folder is where a run is saved, as the harness saves one. It is nil if there is none.
type folder struct {
	log    *samples.Log
	run    *samples.Run
	unlock func()
}

// openFolder fails, before any measuring, if the samples could not be saved.
func openFolder(dir string) (*folder, error) {
	if dir == "" {
		return nil, nil
	}
	unlock, err := samples.Lock(dir)
	if err != nil {
		return nil, err
	}
	run := &samples.Run{Version: samples.Version, Started: time.Now().UTC(), Machine: profile.Host()}
	log, err := samples.Open(dir, run.Machine)
	if err != nil {
		unlock()
		return nil, err
	}
	return &folder{log, run, unlock}, nil
}

func (f *folder) close() {
	if f != nil {
		_ = f.log.Close() // save has flushed all that it wrote
		f.unlock()
	}
}

// save adds an experiment for each knob to those that the folder has.
func (f *folder) save(t *tuner) error {
	if f == nil {
		return nil
	}
	for knob := range t.knobs {
		e := t.experiment(knob)
		e.Run = f.run
		if err := f.log.Save(e); err != nil {
			return err
		}
	}
	return nil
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
