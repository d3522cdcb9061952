package gate

import (
	"context"
	"maps"
	"math/rand/v2"
	"strconv"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/gotest"
)

const (
	// A layout gets this many pairs of runs, or as many as fit in its time.
	pairsInLayout = 96
	timeInLayout  = 500 * time.Millisecond

	// A process keeps its core and its hash seeds, so a layout needs many.
	mostTurns   = 16
	fewestTurns = 4

	// The noise of a run hardly falls with its length, so many short runs tell more.
	// A run that allocates this little sees no collection, and so may be cut to a
	// part of the slice.
	lightBytes = 1 << 20
	lightPart  = 8
)

// takePairs runs a benchmark on one layout. On a fault it names the side.
func (r *Race) takePairs(ctx context.Context, b *benchmark, binaries [2]*gotest.Binary, deadline time.Time) (pairs []pair, side int, err error) {
	if b.turns.Iterations == 0 {
		if side, err := r.calibrate(ctx, b, binaries); err != nil {
			return nil, side, err
		}
	}
	for start := time.Now(); len(pairs) < r.pairs && time.Since(start) < timeInLayout && time.Now().Before(deadline); {
		if b.turns.Runs >= fewestTurns {
			more, err := r.Alternate(ctx, binaries, b.turns)
			if pairs = append(pairs, more...); err == nil {
				continue
			}
			b.turns.Runs = 0
		}
		p, side, err := r.runApart(ctx, b, binaries, strconv.Itoa(b.turns.Iterations)+"x")
		if err != nil {
			return pairs, side, err
		}
		pairs = append(pairs, p)
	}
	return pairs, 0, nil
}

// calibrate finds how many iterations all runs of a benchmark make.
func (r *Race) calibrate(ctx context.Context, b *benchmark, binaries [2]*gotest.Binary) (side int, err error) {
	start := time.Now()
	p, side, err := r.runApart(ctx, b, binaries, r.Slice.String())
	if err != nil {
		return side, err
	}
	took, iterations := time.Since(start), min(p[before].Iterations, p[after].Iterations)
	b.units, b.turns = unitsOf(p), gotest.Turns{
		Name: b.name, Iterations: iterations, Patience: time.Second + 4*took,
		Runs:  min(int(4*timeInLayout/max(took, 1)), mostTurns, r.pairs),
		Light: max(p[before].Values["B/op"], p[after].Values["B/op"])*float64(iterations) < lightBytes,
	}
	if b.turns.Light {
		b.turns.Iterations = (iterations + lightPart - 1) / lightPart
	}
	return 0, nil
}

// runApart runs each side in a process of its own, in random order.
func (r *Race) runApart(ctx context.Context, b *benchmark, binaries [2]*gotest.Binary, benchtime string) (p pair, failed int, err error) {
	var errs [2]error
	for _, side := range rand.Perm(2) {
		var declared benchfmt.UnitMetadataMap
		p[side], declared, errs[side] = r.Run(ctx, binaries[side], b.name, benchtime)
		maps.Copy(r.units, declared)
	}
	// A fault in the base must not hide one in the working tree.
	if errs[after] != nil {
		return p, after, errs[after]
	}
	return p, before, errs[before]
}
