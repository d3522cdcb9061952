package param

import (
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A point has a value for each knob.
type point []int

func currentPoint(knobs []*knob) (p point) {
	for _, k := range knobs {
		p = append(p, k.current)
	}
	return p
}

// with returns the point with another value for one knob.
func (p point) with(knob, value int) point {
	moved := slices.Clone(p)
	moved[knob] = value
	return moved
}

// The timings are all that a search has timed, in one stage. Its arms are the points, and its cases the benchmarks.
type timings struct {
	stage   samples.Stage
	points  []point
	dropped []drop
}

// currentArm is the source as it is.
const currentArm = 0

// A drop is an arm that does not compile, fails or hangs.
type drop struct {
	arm int
	why error
}

func newTimings(current point) *timings { return &timings{points: []point{current}} }

// arm returns that of a point, which it adds if it is new.
func (r *timings) arm(p point) int {
	if i := slices.IndexFunc(r.points, func(q point) bool { return slices.Equal(p, q) }); i >= 0 {
		return i
	}
	r.points = append(r.points, p)
	return len(r.points) - 1
}

func (r *timings) isDropped(arm int) bool {
	return slices.ContainsFunc(r.dropped, func(d drop) bool { return d.arm == arm })
}

// live returns those of some arms that are not dropped, each once.
func (r *timings) live(arms ...int) (kept []int) {
	for _, arm := range arms {
		if !r.isDropped(arm) && !slices.Contains(kept, arm) {
			kept = append(kept, arm)
		}
	}
	return kept
}

// pass returns a round of some arms on each of some cases, if at least two of them are left.
func (r *timings) pass(cases []int, arms ...int) (pass []race.Request) {
	if arms = r.live(arms...); len(arms) < 2 {
		return nil
	}
	for _, c := range cases {
		pass = append(pass, race.Request{Case: c, Arms: arms})
	}
	return pass
}

// view returns a stage of only some cases and arms, in that order. Its values are those of one knob.
func (r *timings) view(knob int, cases []int, arms ...int) *samples.Stage {
	view := &samples.Stage{}
	places := map[int]int{}
	for i, arm := range arms {
		places[arm] = i
		view.Values = append(view.Values, result.Value(r.points[arm][knob]))
	}
	for _, c := range cases {
		view.Cases = append(view.Cases, r.stage.Cases[c])
	}
	for _, round := range r.stage.Rounds {
		if c := slices.Index(cases, round.Case); c >= 0 {
			if moved := round.Renumber(c, places); len(moved.Arms) > 1 {
				view.Rounds = append(view.Rounds, moved)
			}
		}
	}
	return view
}

func (r *timings) allArms() (arms []int) {
	for arm := range r.points {
		arms = append(arms, arm)
	}
	return arms
}

func (r *timings) wasTimed(arm int) bool {
	return slices.ContainsFunc(r.stage.Rounds, func(round samples.Round) bool {
		return slices.Contains(round.Arms, arm)
	})
}
