// Package clock is the finest monotonic clock that the system has. [Now] reads it, and
// [Resolution] measures how short a time it can tell.
package clock

import (
	"slices"
	"sync"
	"time"
)

// Resolution returns the shortest time that Now tells from zero: its tick, or
// the time to read it if that is longer.
func Resolution() time.Duration { return resolution() }

var resolution = sync.OnceValue(func() time.Duration { return medianStep(Now) })

const (
	enoughSteps = 201                   // so that a few interruptions do not move the median
	maxWait     = 50 * time.Millisecond // three ticks of the coarsest clocks
)

// medianStep reads a clock again and again, and returns the median of the steps that it takes.
func medianStep(now func() time.Duration) time.Duration {
	var steps []time.Duration
	start := now()
	last := start
	for len(steps) < enoughSteps && last-start < maxWait {
		if t := now(); t != last {
			steps = append(steps, t-last)
			last = t
		}
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}
