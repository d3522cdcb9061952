package samples

import "slices"

// Pool returns a stage with the values and cases of like, and the rounds that some stages
// have on those. A round keeps the arms that do the work of one of the values.
func Pool(like *Stage, stages []*Stage) *Stage {
	pooled := &Stage{Name: like.Name, Values: like.Values, Cases: like.Cases, Same: like.Same, Spread: like.Spread}
	for _, stage := range stages {
		places := make([]int, len(stage.Cases))
		arms := make([]map[int]int, len(stage.Cases))
		for c, cs := range stage.Cases {
			places[c] = slices.Index(like.Cases, cs)
			if places[c] >= 0 {
				arms[c] = matchArms(stage, c, like, places[c])
			}
		}
		for _, round := range stage.Rounds {
			moved := round.Renumber(places[round.Case], arms[round.Case])
			if len(moved.Arms) > 1 {
				pooled.Rounds = append(pooled.Rounds, moved)
			}
		}
	}
	return pooled
}

// matchArms maps each arm that is timed on a case of one stage to the arm that does the same
// work on that case of another.
func matchArms(from *Stage, fromCase int, to *Stage, toCase int) map[int]int {
	arms := map[int]int{}
	for arm, value := range from.Values {
		if match := slices.Index(to.Values, value); match >= 0 {
			arms[from.Timed(fromCase, arm)] = to.Timed(toCase, match)
		}
	}
	return arms
}

// Renumber returns the round as one on case c of another stage, with the arms that the map
// gives a number there.
func (r Round) Renumber(c int, arms map[int]int) Round {
	moved := Round{
		Case:  c,
		Arms:  make([]int, 0, len(r.Arms)),
		Calls: make([]int, 0, len(r.Arms)),
		Ns:    make([]float64, 0, len(r.Arms)),
	}
	for i, old := range r.Arms {
		if arm, kept := arms[old]; kept {
			moved.Arms = append(moved.Arms, arm)
			moved.Calls = append(moved.Calls, r.Calls[i])
			moved.Ns = append(moved.Ns, r.Ns[i])
		}
	}
	return moved
}
