package harness

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/measure/samples"
)

// A pool gives each timed call on a case a new input. A branch predictor learns some thousands of outcomes, so any
// stock of inputs that is replayed flatters code with branches, and one arm would train the predictor for the next.
type pool[In any] struct {
	inputs []In
	bytes  uint64 // that making them allocated

	// used has a few inputs of earlier batches. Making inputs drives the code under test out of the caches and the
	// predictor, so it runs on these before a batch of short calls is timed.
	used []In

	call time.Duration // what the last one took, or 0

	forInputs, forRefills *rand.Rand

	warmUps int // the rounds side by side that were not counted
}

const (
	// A batch that is refilled stays in the L2 cache. One that is made anew stays in L1, since the garbage of making
	// it would else push its first inputs further out than its last.
	mostInputs        = 1 << 13
	mostRefilledBytes = 256 << 10
	mostNewBytes      = 16 << 10

	// mostUsed calls bring code back into the caches, which matters only for calls that are shorter than shortCall.
	mostUsed  = 16
	shortCall = 2 * time.Microsecond

	// A call this long makes more decisions than a predictor can hold, so its input may be used again.
	longCall = time.Millisecond
)

func (b *bench[In, Out]) pool(c samples.Case) *pool[In] {
	if b.pools[c] == nil {
		b.pools[c] = &pool[In]{forInputs: b.random(c, inputStream), forRefills: b.random(c, refillStream)}
	}
	return b.pools[c]
}

// batch returns new inputs for that many calls, or for as many as a batch may have.
func (b *bench[In, Out]) batch(c samples.Case, calls int) []In {
	p, w := b.pool(c), b.workloads[c.Input]
	mostBytes := uint64(mostRefilledBytes)
	if w.Refill == nil {
		mostBytes = mostNewBytes
		if p.call < longCall {
			p.retire()
		}
	}
	calls = min(calls, mostInputs)
	for len(p.inputs) < calls && p.bytes < mostBytes {
		before := b.gc.Allocated()
		// Asking what was allocated costs more than a small input.
		for range min(1+len(p.inputs)/2, calls-len(p.inputs)) {
			p.inputs = append(p.inputs, w.Input(p.forInputs, c.Size))
		}
		p.bytes += b.gc.Allocated() - before
	}
	batch := p.inputs[:min(calls, len(p.inputs))]
	if w.Refill != nil {
		for _, in := range batch {
			w.Refill(p.forRefills, in)
		}
	}
	return batch
}

// retire empties the pool, and keeps the last few of its inputs as used ones if calls are short.
func (p *pool[In]) retire() {
	keep := 0
	if len(p.inputs) > 0 && p.call < shortCall {
		each := max(p.bytes/uint64(len(p.inputs)), 1)
		keep = int(min(max(mostRefilledBytes/each, 1), mostUsed))
	}
	p.used = append(p.used, p.inputs[max(len(p.inputs)-keep, 0):]...)
	p.used = slices.Delete(p.used, 0, max(len(p.used)-keep, 0))
	clear(p.inputs)
	p.inputs, p.bytes = p.inputs[:0], 0
}
