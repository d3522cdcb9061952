// Package clock is the finest monotonic clock that the system has.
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

func medianStep(now func() time.Duration) time.Duration {
	const most, patience = 201, 50 * time.Millisecond
	var steps []time.Duration
	start := now()
	for last := start; len(steps) < most && last-start < patience; {
		if t := now(); t != last {
			steps = append(steps, t-last)
			last = t
		}
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}
