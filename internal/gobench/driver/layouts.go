package driver

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// MinLayouts is the number of rounds before anything is sure. Fewer layouts can all share
// an accident of alignment, and so seem to agree.
const MinLayouts = 6

// maxLayout keeps the seed of either side within the linker's 32 bits.
const maxLayout = 1 << 28

// Layouts is the race.Source that times two trees against each other, on a new link layout
// in each pass. Nothing is built while anything is timed.
//
// A case is one benchmark, or several that count as one. A round holds only their time.
// The pairs behind it, in every unit, stay with each [Benchmark], and so does a fault: the
// rule must look there, and ask for no more rounds of that case.
type Layouts struct {
	Declared benchfmt.UnitMetadataMap // what the binaries have said of their units
	Count    int                      // of the layouts begun
	Measured time.Duration            // spent running benchmarks, and not linking

	options  Options
	cases    [][]*Benchmark
	linked   origin // of binaries
	binaries Binaries
}

// An origin is what the two binaries of a benchmark are built from.
type origin struct {
	trees    *Trees
	packages Packages
}

func (b *Benchmark) origin() origin { return origin{b.Trees, b.Packages} }

// NewLayouts returns a source for these cases. Close removes its last binaries.
func NewLayouts(o Options, cases [][]*Benchmark) *Layouts {
	return &Layouts{Declared: benchfmt.UnitMetadataMap{}, options: o, cases: cases}
}

// NewStage returns an empty stage whose arms are the two sides.
func NewStage(cases int) *samples.Stage {
	return &samples.Stage{Values: []result.Value{Before, After}, Cases: make([]samples.Case, cases)}
}

// Close removes the binaries now linked.
func (l *Layouts) Close() {
	l.binaries.Remove()
	l.binaries = Binaries{}
	l.linked = origin{}
}

// Plan begins a new layout.
func (l *Layouts) Plan(_ *samples.Stage, pass []race.Request) []race.Request {
	l.Close()
	l.Count++
	return shuffledByOrigin(pass, func(r race.Request) *Benchmark { return l.cases[r.Case][0] })
}

// shuffledByOrigin returns items in random order, but with those of the same binaries together,
// so that they are linked once.
func shuffledByOrigin[T any](items []T, benchmarkOf func(T) *Benchmark) []T {
	places := map[origin]int{}
	for i, item := range items {
		places[benchmarkOf(item).origin()] = i
	}
	items = slices.Clone(items)
	rand.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	placeOf := func(item T) int { return places[benchmarkOf(item).origin()] }
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(placeOf(a), placeOf(b)) })
	return items
}

// Round times each benchmark of a case on this layout. Those of one case share the layout's
// accidents, so they make one observation: their geometric mean.
func (l *Layouts) Round(
	ctx context.Context, _ *samples.Stage, r race.Request, until race.Deadline,
) (samples.Round, error) {
	benchmarks := shuffledByOrigin(l.cases[r.Case], func(b *Benchmark) *Benchmark { return b })
	var logTime, change float64
	for _, b := range benchmarks {
		pairs, err := l.measure(ctx, b, pairsForEach(len(benchmarks)), until)
		if err != nil {
			return samples.Round{}, err
		}
		own, timed := medianChange(pairs, format.TimeUnit)
		if b.Fault != nil || !timed {
			return samples.Round{}, nil
		}
		logTime += math.Log(stats.Median(values(pairs, Before, format.TimeUnit)))
		change += own
	}

	// The second time follows from the first, so that their ratio is the paired one.
	count := float64(len(benchmarks))
	ns := 1e9 * math.Exp(logTime/count)
	return samples.Round{
		Case: r.Case,
		Arms: []int{Before, After},
		Ns:   []float64{ns, ns * math.Exp(change/count)},
	}, nil
}

// pairsForEach divides the pairs of a round. Many benchmarks average out the noise within a
// layout, so each needs few.
func pairsForEach(benchmarks int) int { return max(pairsPerLayout/benchmarks, minTurns) }

// measure adds this layout's pairs, or a fault, to a benchmark.
func (l *Layouts) measure(
	ctx context.Context, b *Benchmark, wanted int, until race.Deadline,
) ([]Pair, error) {
	if err := l.link(ctx, b.origin(), until); err != nil {
		return nil, err
	}
	if err := until.Allow(ctx, 0); err != nil {
		return nil, err
	}
	start := until.Now()
	pairs, fault := l.takePairs(ctx, b, wanted, until)
	l.Measured += until.Now() - start
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	b.Fault = fault
	if len(pairs) > 0 {
		b.AddLayout(pairs)
	}
	return pairs, nil
}

// link builds both sides of a package, unless this layout has them already.
func (l *Layouts) link(ctx context.Context, from origin, until race.Deadline) error {
	if from == l.linked {
		return nil
	}
	if err := until.Allow(ctx, 0); err != nil {
		return err
	}
	l.Close()
	binaries, err := from.trees.Link(ctx, from.packages, 1+rand.IntN(maxLayout))
	if err != nil {
		return err
	}
	l.binaries = binaries
	l.linked = from
	return nil
}
