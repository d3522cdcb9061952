package schedule

import (
	"cmp"
	"fmt"
	"slices"
)

// Order sorts tasks so that each follows the knobs that it comes after. Tasks with a reserve,
// and the knobs that they need, go first, knobs ahead. Then come the other knobs, and then the rest. Among
// equals the lightest goes first, since the time that it leaves can go only to later ones.
func Order(tasks []Task) ([]Task, error) {
	urgent := urgentKnobs(tasks)
	rank := func(t Task) int {
		switch {
		case t.isKnob() && (t.Reserve > 0 || urgent[t.Record.Name]):
			return 0
		case t.Reserve > 0:
			return 1
		case t.isKnob():
			return 2
		}
		return 3
	}
	waiting := slices.Clone(tasks)
	slices.SortStableFunc(waiting, func(a, b Task) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.Weight, b.Weight))
	})
	isReady := func(t Task) bool {
		return !slices.ContainsFunc(waiting, func(knob Task) bool {
			return knob.isKnob() && slices.Contains(t.After, knob.Record.Name)
		})
	}
	var ordered []Task
	for len(waiting) > 0 {
		i := slices.IndexFunc(waiting, isReady)
		if i < 0 {
			return nil, fmt.Errorf("%s waits for knobs that wait for each other", waiting[0].Record.Name)
		}
		ordered = append(ordered, waiting[i])
		waiting = slices.Delete(waiting, i, i+1)
	}
	return ordered, nil
}

// urgentKnobs returns the knobs that a task with a reserve comes after, directly or not.
func urgentKnobs(tasks []Task) map[string]bool {
	urgent := map[string]bool{}
	for before := -1; len(urgent) > before; {
		before = len(urgent)
		for _, t := range tasks {
			if t.Reserve > 0 || t.isKnob() && urgent[t.Record.Name] {
				for _, name := range t.After {
					urgent[name] = true
				}
			}
		}
	}
	return urgent
}
