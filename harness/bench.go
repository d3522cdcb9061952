package harness

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/cpu/clock"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// A case's inputs are many, so that the branch predictor cannot learn them, but
// take bounded memory.
const (
	mostInputs    = 1 << 13
	mostPoolBytes = 256 << 10
)

// A bench times Go functions.
type bench[In, Out any] struct {
	record    *samples.Experiment
	workloads map[string]Workload[In, Out]
	bind      func(value result.Value, size int) func(In) Out
	seed      uint64
	rng       *rand.Rand
	gc        *collector
	bound     map[[2]int]func(In) Out
	pools     map[samples.Case]*pool[In]
	sink      Out // keeps answers alive, so that no call can be optimised away
}

// A pool holds the inputs of a case, which calls take in rotation.
type pool[In any] struct {
	inputs []In
	next   int
}

func newBench[In, Out any](record *samples.Experiment, workloads []Workload[In, Out], rng *rand.Rand, gc *collector, bind func(result.Value, int) func(In) Out) search.Bench {
	b := &bench[In, Out]{
		record: record, workloads: map[string]Workload[In, Out]{}, bind: bind, seed: rng.Uint64(), rng: rng, gc: gc,
		bound: map[[2]int]func(In) Out{}, pools: map[samples.Case]*pool[In]{},
	}
	for _, w := range workloads {
		b.workloads[w.Name] = w
	}
	return b
}

// source returns the generator of a case's inputs, which depends on nothing that
// was timed.
func (b *bench[In, Out]) source(c samples.Case) *rand.Rand {
	return rand.New(rand.NewPCG(b.seed, uint64(c.Size)))
}

func (b *bench[In, Out]) function(value result.Value, size int) func(In) Out {
	key := [2]int{int(value), size}
	if b.bound[key] == nil {
		b.bound[key] = b.bind(value, size)
	}
	return b.bound[key]
}

// describe names a candidate and the case it ran on.
func (b *bench[In, Out]) describe(value result.Value, c samples.Case) string {
	who := "the value " + value.String()
	if b.record.Kind != samples.Cutoff {
		who = fmt.Sprintf("%q", []string{b.record.A, b.record.B}[value])
	}
	if c.Input != "" {
		return fmt.Sprintf("%s, on %s input of size %d,", who, c.Input, c.Size)
	}
	return fmt.Sprintf("%s, on size %d,", who, c.Size)
}

// recoverAs turns a panic into an error that names the candidate.
func (b *bench[In, Out]) recoverAs(err *error, value result.Value, c samples.Case) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("%s panicked: %v", b.describe(value, c), r)
	}
}

func (b *bench[In, Out]) Check(value result.Value, c samples.Case) (took time.Duration, err error) {
	defer b.recoverAs(&err, value, c)
	w, f := b.workloads[c.Input], b.function(value, c.Size)
	b.gc.collectIfDue()
	in := w.Input(b.source(c), c.Size)
	start := clock.Now()
	out := f(in)
	took = clock.Now() - start
	if w.Check == nil {
		return took, nil
	}
	if err := w.Check(w.Input(b.source(c), c.Size), out); err != nil {
		return 0, fmt.Errorf("%s gave a wrong answer: %w", b.describe(value, c), err)
	}
	return took, nil
}

func (b *bench[In, Out]) Time(value result.Value, c samples.Case, calls int) (took time.Duration, err error) {
	defer b.recoverAs(&err, value, c)
	w, f, p := b.workloads[c.Input], b.function(value, c.Size), b.pool(c)
	b.gc.collectIfDue()
	if w.Refill == nil {
		took = b.call(f, p, calls)
		return took, nil
	}
	for ; calls > 0; calls -= len(p.inputs) {
		batch := pool[In]{inputs: p.inputs[:min(calls, len(p.inputs))]}
		for _, in := range batch.inputs {
			w.Refill(b.rng, in)
		}
		took += b.call(f, &batch, len(batch.inputs))
	}
	return took, nil
}

// call is the timed slice.
func (b *bench[In, Out]) call(f func(In) Out, p *pool[In], calls int) time.Duration {
	var out Out
	inputs, next := p.inputs, p.next
	start := clock.Now()
	for range calls {
		out = f(inputs[next])
		if next++; next == len(inputs) {
			next = 0
		}
	}
	took := clock.Now() - start
	b.sink, p.next = out, next
	return took
}

func (b *bench[In, Out]) pool(c samples.Case) *pool[In] {
	if b.pools[c] == nil {
		p, w, rng := &pool[In]{}, b.workloads[c.Input], b.source(c)
		// An input that allocates little may still be slow to make.
		const patience = 20 * time.Millisecond
		start, before := clock.Now(), b.gc.allocated()
		for len(p.inputs) == 0 || len(p.inputs) < mostInputs && b.gc.allocated()-before < mostPoolBytes && clock.Now()-start < patience {
			for range 1 + len(p.inputs)/8 {
				p.inputs = append(p.inputs, w.Input(rng, c.Size))
			}
		}
		b.pools[c] = p
	}
	return b.pools[c]
}
