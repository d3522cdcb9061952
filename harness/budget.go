package harness

import (
	"context"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// spend makes the experiments. The knobs go first, so that the other experiments see
// their final values, and leave those a share of the time by weight. What that does
// not need goes to the knobs that are still unsettled.
func (r *runner) spend(ctx context.Context, recorder *samples.Recorder) error {
	r.recorder, r.gc = recorder, holdCollector()
	defer r.gc.release()
	isKnob := func(e Experiment) bool { return e.record.Kind == samples.Cutoff }
	knobs := slices.DeleteFunc(slices.Clone(r.queue), func(e Experiment) bool { return !isKnob(e) })
	others := slices.DeleteFunc(slices.Clone(r.queue), isKnob)
	for range 2 {
		reserve := r.claims(others) / max(r.claims(r.queue), 1e-9)
		if len(others) > 0 {
			reserve = max(reserve, 0.1) // a knob that moves reopens what comes after it
		}
		forOthers := time.Duration(reserve * float64(r.left()))
		if err := r.attempts(ctx, knobs, forOthers+(r.left()-forOthers)/8); err != nil {
			return err
		}
		unchecked := slices.DeleteFunc(slices.Clone(knobs), func(e Experiment) bool { return !search.Unchecked(r.latest[e.String()].Experiment) })
		if err := r.recheck(ctx, unchecked, forOthers); err != nil {
			return err
		}
		if err := r.attempts(ctx, others, 0); err != nil {
			return err
		}
	}
	return nil
}

// attempts goes through the experiments, and then through those that are unsettled,
// until only the reserve is left. An attempt takes over the rounds of the one before.
func (r *runner) attempts(ctx context.Context, experiments []Experiment, reserve time.Duration) error {
	const (
		passes    = 3
		overdraft = 2 // most settle long before their share is spent
	)
	for range passes {
		for i, e := range experiments {
			_, tried := r.latest[e.String()]
			left, own := r.left()-reserve, overdraft*r.claim(e)
			if own == 0 || tried && left <= r.Budget/100 {
				continue
			}
			share := own / (own + r.claims(experiments[i+1:]) + r.claims(experiments[:i])/overdraft)
			if err := r.runOne(ctx, e, time.Duration(share*float64(left))); err != nil {
				return err
			}
			if err := r.reconsider(ctx, r.suspects(e)); err != nil {
				return err
			}
		}
	}
	return nil
}

// suspects returns, if e is a comparison that B has lost, the knobs that it comes after
// and that have moved. The machine may no longer be as it was when they were tuned.
func (r *runner) suspects(e Experiment) []Experiment {
	if e.record.Kind != samples.Comparison || search.Comparison(r.latest[e.String()].Experiment).Speedup.High >= 1 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(r.queue), func(knob Experiment) bool {
		return knob.record.Kind != samples.Cutoff || !slices.Contains(e.After, knob.record.Name) || !search.Moved(r.latest[knob.String()].Experiment)
	})
}

// reconsider rechecks some knobs, and at once repeats the comparisons that a withdrawal
// has put out of date.
func (r *runner) reconsider(ctx context.Context, knobs []Experiment) error {
	if len(knobs) == 0 {
		return nil
	}
	if err := r.recheck(ctx, knobs, r.left()/2); err != nil {
		return err
	}
	for _, e := range r.queue {
		if last, tried := r.latest[e.String()]; tried && last.Kind == samples.Comparison && !r.holds(last.Given, e.After) {
			if err := r.runOne(ctx, e, r.left()/4); err != nil {
				return err
			}
		}
	}
	return nil
}

// recheck confirms once more each of the knobs that have moved.
func (r *runner) recheck(ctx context.Context, moved []Experiment, reserve time.Duration) error {
	for i, e := range moved {
		e.job.Recheck = true
		if err := r.runOne(ctx, e, (r.left()-reserve)/time.Duration(min(len(moved)-i, 3))); err != nil {
			return err
		}
	}
	return nil
}

// claim returns an experiment's weight, times what may yet be gained by it.
func (r *runner) claim(e Experiment) float64 {
	last, tried := r.latest[e.String()]
	if !tried || last.Kind != samples.Cutoff && !r.holds(last.Given, e.After) {
		return e.weight()
	}
	return e.weight() * last.stake
}

func (r *runner) claims(experiments []Experiment) (total float64) {
	for _, e := range experiments {
		total += r.claim(e)
	}
	return total
}
