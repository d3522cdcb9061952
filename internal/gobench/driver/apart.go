package driver

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/perf/benchfmt"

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

	// One alternation may fail by a stall of the machine. After this many in a row, each run gets a
	// process of its own.
	mostSetbacks = 2

	// The noise of a run hardly falls with its length, so many short runs tell more.
	// A run that allocates less than lowAllocBytes sees no collection, and so is cut
	// into lowAllocParts.
	lowAllocBytes = 1 << 20
	lowAllocParts = 8
)

// takePairs returns about as many pairs as are wanted without the agent. With a
// fault, it returns those taken before it.
func (l *Layouts) takePairs(
	ctx context.Context, b *Benchmark, binaries Binaries, wanted int, until race.Deadline,
) ([]Pair, *Fault) {
	if b.plan.iterations == 0 {
		if fault := l.calibrate(ctx, b, binaries, wanted, until.Now); fault != nil {
			return nil, fault
		}
	}
	until = race.After(until.Now, min(until.Left(), timePerLayout))
	var pairs []Pair
	for len(pairs) < wanted && until.Left() > 0 {
		if more := l.takeTurns(ctx, b, binaries); len(more) > 0 {
			pairs = append(pairs, more...)
			continue
		}
		pair, fault := l.takePair(ctx, b, binaries)
		if fault != nil {
			return pairs, fault
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

// takePair runs each side in a process of its own. A benchmark that fails at the planned count may need
// as many iterations as its calibration had.
func (l *Layouts) takePair(ctx context.Context, b *Benchmark, binaries Binaries) (Pair, *Fault) {
	if !b.byTime {
		pair, fault := l.runApart(ctx, b, binaries, Iterations(b.plan.iterations))
		if fault == nil || len(b.Layouts) > 0 || errors.Is(fault.Err, errHangs) {
			return pair, fault
		}
		b.byTime = true
	}
	return l.runApart(ctx, b, binaries, l.options.Slice.String())
}

// takeTurns returns the pairs of one alternation, or none if the benchmark cannot alternate.
func (l *Layouts) takeTurns(ctx context.Context, b *Benchmark, binaries Binaries) []Pair {
	if b.plan.runs < minTurns || b.byTime || b.setbacks >= mostSetbacks {
		return nil
	}
	pairs, err := l.options.alternate(ctx, binaries, b.plan)
	b.setbacks++
	if err == nil {
		b.setbacks = 0
	}
	return pairs
}

// calibrate finds how a benchmark can run, and how many iterations all its runs make.
func (l *Layouts) calibrate(
	ctx context.Context, b *Benchmark, binaries Binaries, wanted int, now func() time.Duration,
) *Fault {
	start := now()
	pair, fault := l.findCompany(ctx, b, binaries)
	if fault != nil {
		return fault
	}
	took := max(now()-start, 1)
	b.byTime = b.Company != "" // whose other members may take far longer for an iteration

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

// findCompany runs a benchmark for a slice: alone, or else with the rest of its top-level benchmark, or
// else after the earlier ones too. It may need what they leave behind, as a read needs a write.
func (l *Layouts) findCompany(ctx context.Context, b *Benchmark, binaries Binaries) (Pair, *Fault) {
	top := Top(b.Name)
	companies := []string{""}
	if top != b.Name {
		companies = append(companies, within(l.options.Bench, top))
	}
	if len(b.Earlier) > 0 {
		companies = append(companies, within(l.options.Bench, append(slices.Clone(b.Earlier), top)...))
	}
	var first *Fault
	for _, b.Company = range companies {
		pair, fault := l.runApart(ctx, b, binaries, l.options.Slice.String())
		if fault == nil {
			return pair, nil
		}
		// Its own words are the clearest, unless company has cleared that side.
		if first == nil || first.Side != fault.Side {
			first = fault
		}
	}
	b.Company = ""
	return Pair{}, first
}

// runApart runs each side in a process of its own, in random order.
func (l *Layouts) runApart(ctx context.Context, b *Benchmark, binaries Binaries, benchtime string) (Pair, *Fault) {
	var pair Pair
	var errs [2]error
	var declared [2]benchfmt.UnitMetadataMap
	for _, side := range rand.Perm(len(pair)) {
		pair[side], declared[side], errs[side] = l.options.runWith(ctx, binaries[side], b.Name, b.Company, benchtime)
	}
	maps.Copy(l.Declared, declared[Before])
	maps.Copy(l.Declared, declared[After])

	// A fault before the change must not hide one after it.
	for _, side := range []int{After, Before} {
		if errs[side] != nil {
			return Pair{}, &Fault{Side: side, Err: errs[side]}
		}
	}
	return pair, nil
}
