package driver

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/measure/race"
)

const (
	// A round takes this many pairs, or as many as fit in timePerLayout. That is about the
	// time of a link, so neither cost swamps the other.
	pairsPerLayout = 96
	timePerLayout  = 500 * time.Millisecond

	// A process keeps its core and its hash seeds, so a layout needs many processes. But
	// with few turns each, alternating saves nothing.
	maxTurns = 16
	minTurns = 4

	// Calibrating takes about as long as this many pairs, since it starts two processes and
	// each works up to its count of iterations.
	pairsPerCalibration = 4

	// A turn is taken to be stuck after this many times the calibration, and a second more.
	stuckFactor = 4

	// The noise of a run hardly falls with its length, so many short runs tell more.
	// A run that allocates less than lowAllocBytes sees no collection, and so is cut
	// into lowAllocParts.
	lowAllocBytes = 1 << 20
	lowAllocParts = 8
)

// takePairs returns about as many pairs as are wanted from the binaries now linked. With a
// fault, it returns those taken before it.
func (l *Layouts) takePairs(
	ctx context.Context, b *Benchmark, wanted int, until race.Deadline,
) ([]Pair, *Fault) {
	if b.plan.iterations == 0 {
		if fault := l.calibrate(ctx, b, wanted); fault != nil {
			return nil, fault
		}
	}
	until = race.After(until.Now, min(until.Left(), timePerLayout))
	var pairs []Pair
	for len(pairs) < wanted && until.Left() > 0 {
		if b.plan.runs >= minTurns {
			more, err := l.runner.alternate(ctx, l.binaries, b.plan)
			if err == nil {
				pairs = append(pairs, more...)
				continue
			}
			b.plan.runs = 0 // from now on, each run gets a process of its own
		}
		pair, fault := l.runApart(ctx, b, Iterations(b.plan.iterations))
		if fault != nil {
			return pairs, fault
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

// calibrate finds a benchmark's units, and how many iterations all its runs make.
func (l *Layouts) calibrate(ctx context.Context, b *Benchmark, wanted int) *Fault {
	start := time.Now()
	pair, fault := l.runApart(ctx, b, l.slice.String())
	if fault != nil {
		return fault
	}
	took := max(time.Since(start), 1)

	b.Units = slices.Clone(pair[After].Units)
	for _, unit := range pair[Before].Units {
		if !slices.Contains(b.Units, unit) {
			b.Units = append(b.Units, unit)
		}
	}

	iterations := min(pair[Before].Iterations, pair[After].Iterations)
	bytesPerOp := max(pair[Before].Values["B/op"], pair[After].Values["B/op"])
	lowAlloc := bytesPerOp*float64(iterations) < lowAllocBytes
	if lowAlloc {
		iterations = (iterations + lowAllocParts - 1) / lowAllocParts
	}
	pairsThatFit := int(pairsPerCalibration * timePerLayout / took)
	b.plan = alternation{
		name:       b.Name,
		iterations: iterations,
		runs:       min(pairsThatFit, maxTurns, wanted),
		runTimeout: time.Second + stuckFactor*took,
		lowAlloc:   lowAlloc,
	}
	return nil
}

// runApart runs each side in a process of its own, in random order.
func (l *Layouts) runApart(ctx context.Context, b *Benchmark, benchtime string) (Pair, *Fault) {
	var pair Pair
	var errs [2]error
	for _, side := range rand.Perm(len(pair)) {
		result, declared, err := l.runner.Run(ctx, l.binaries[side], b.Name, benchtime)
		pair[side] = result
		errs[side] = err
		maps.Copy(l.Declared, declared)
	}
	// A fault before the change must not hide one after it.
	for _, side := range []int{After, Before} {
		if errs[side] != nil {
			return Pair{}, &Fault{Side: side, Err: errs[side]}
		}
	}
	return pair, nil
}
