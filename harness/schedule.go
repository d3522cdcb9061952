package harness

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/crossover/crossover/internal/measure/samples"
)

// schedule orders the experiments so that each follows the knobs it needs. Among
// those that are ready the lightest goes first, since the time that it leaves
// can go only to later ones.
func schedule(experiments []Experiment) ([]Experiment, error) {
	for i, e := range experiments {
		if e.err != nil {
			return nil, fmt.Errorf("%s: %w", e.record.Name, e.err)
		}
		if e.bench == nil {
			return nil, errors.New("an Experiment must come from NewCutoff, NewCrossover, NewComparison or NewGrowth")
		}
		if slices.ContainsFunc(experiments[:i], func(o Experiment) bool { return o.String() == e.String() }) {
			return nil, fmt.Errorf("two experiments are named %q", e.record.Name)
		}
	}
	waiting := slices.Clone(experiments)
	slices.SortStableFunc(waiting, func(a, b Experiment) int { return cmp.Compare(a.weight(), b.weight()) })
	var queue []Experiment
	for len(waiting) > 0 {
		i := slices.IndexFunc(waiting, func(e Experiment) bool {
			return !slices.ContainsFunc(waiting, func(o Experiment) bool {
				return o.record.Kind == samples.Cutoff && slices.Contains(e.After, o.record.Name)
			})
		})
		if i < 0 {
			return nil, fmt.Errorf("%s waits for knobs that wait for each other", waiting[0].record.Name)
		}
		queue = append(queue, waiting[i])
		waiting = slices.Delete(waiting, i, i+1)
	}
	return queue, nil
}
