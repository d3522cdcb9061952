package harness

import (
	"math/rand/v2"
	"time"

	"github.com/crossover/crossover/internal/cpu/clock"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A pool holds the inputs of a case, which calls take in rotation. The arms of a round get
// different ones: on the same inputs, one arm would train the branch predictor for the next.
type pool[In any] struct {
	inputs  []In
	next    int
	refills *rand.Rand
}

// A pool's inputs are many, so that the branch predictor cannot learn them, but they stay in
// the L2 cache. One that allocates little may still be slow to make.
const (
	mostInputs    = 1 << 13
	mostPoolBytes = 256 << 10
	mostPoolTime  = 20 * time.Millisecond
)

func (b *bench[In, Out]) pool(c samples.Case) *pool[In] {
	if b.pools[c] != nil {
		return b.pools[c]
	}
	p := &pool[In]{refills: b.random(c, refillStream)}
	w := b.workloads[c.Input]
	rng := b.random(c, inputStream)
	start := clock.Now()
	before := b.gc.Allocated()
	hasRoom := func() bool {
		return len(p.inputs) < mostInputs && b.gc.Allocated()-before < mostPoolBytes && clock.Now()-start < mostPoolTime
	}
	for len(p.inputs) == 0 || hasRoom() {
		for range 1 + len(p.inputs)/8 { // asking for room costs more than a small input
			p.inputs = append(p.inputs, w.Input(rng, c.Size))
		}
	}
	b.pools[c] = p
	return p
}
