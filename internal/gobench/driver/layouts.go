package driver

import (
	"context"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/measure/race"
)

// MinLayouts is the number of rounds before anything is sure. Fewer layouts can all share
// an accident of alignment, and so seem to agree.
const MinLayouts = 6

// Layouts times benchmarks on the link layouts of their origins. Nothing is built while anything is timed.
//
// The pairs, in every unit, stay with each [Benchmark], and so does a fault: the caller must look there,
// and visit that benchmark no more.
type Layouts struct {
	Declared benchfmt.UnitMetadataMap // what the binaries have said of their units
	Count    int                      // of the layouts linked
	Measured time.Duration            // spent running benchmarks, and not linking

	options Options
	links   []link // the last to be used is last
	open    open
	oneOff  time.Duration // the part of this visit that a later one will not repeat
}

// GuessVisit returns the time of a first visit to a benchmark, from that of one iteration on each side.
func GuessVisit(one, other time.Duration) time.Duration {
	const least, calls = 30 * time.Millisecond, 3
	return least + calls*(one+other)
}

// NewLayouts returns Layouts with nothing linked yet. Close must follow.
func NewLayouts(o Options) *Layouts {
	return &Layouts{Declared: benchfmt.UnitMetadataMap{}, options: o}
}

// Close ends the processes and removes the binaries.
func (l *Layouts) Close() {
	l.closeSession()
	for _, k := range l.links {
		k.binaries.Remove()
	}
	l.links = nil
}

// Visit starts a process of each side on a layout, and adds their pairs, or a fault, to a benchmark. The
// layout is one that the benchmark has, or the next. A visit may also show that the pairs so far were taken
// in a wrong way, and drop them.
func (l *Layouts) Visit(ctx context.Context, b *Benchmark, index int, until race.Deadline) error {
	return l.visit(ctx, b, index, maxTurns, until)
}

// visit is Visit. A benchmark that runs apart makes about as many pairs as are wanted.
func (l *Layouts) visit(ctx context.Context, b *Benchmark, index, wanted int, until race.Deadline) error {
	if err := until.Allow(ctx, 0); err != nil {
		return err
	}
	binaries, err := l.binariesOf(ctx, b, index)
	if err != nil {
		return err
	}
	if err := until.Allow(ctx, 0); err != nil {
		return err
	}
	start := until.Now()
	l.oneOff = 0
	var pairs []Pair
	if b.Apart {
		l.closeSession()
		pairs, b.Fault = l.takePairs(ctx, b, binaries, wanted, until)
	} else {
		pairs = l.visitInside(ctx, b, binaries)
	}
	took := until.Now() - start
	l.Measured += took
	if ctx.Err() != nil {
		b.Fault = nil
		return ctx.Err()
	}
	if len(pairs) > 0 {
		b.Add(index, pairs)
		b.NoteVisit(max(took-l.oneOff, 0))
	}
	return nil
}
