package harness

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/cpu/clock"
	"github.com/crossover/crossover/internal/measure/host"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// A bench is the search.Bench that times Go functions.
type bench[In, Out any] struct {
	record    *samples.Experiment
	workloads map[string]Workload[In, Out]
	bind      func(value result.Value, size int) func(In) Out
	seed      uint64
	gc        *host.Collector
	bound     map[binding]func(In) Out
	pools     map[samples.Case]*pool[In]
	largest   footprint // of the inputs made so far
	inCall    bool      // a candidate is running, and not the workload
	sink      Out       // keeps answers alive, so that no call can be optimised away
}

type binding struct {
	value result.Value
	size  int
}

// A footprint is what making an input of some size allocated.
type footprint struct {
	size  int
	bytes uint64
}

func newBench[In, Out any](
	record *samples.Experiment, workloads []Workload[In, Out], seed uint64, gc *host.Collector,
	bind func(result.Value, int) func(In) Out,
) search.Bench {
	b := &bench[In, Out]{
		record:    record,
		workloads: map[string]Workload[In, Out]{},
		bind:      bind,
		seed:      seed,
		gc:        gc,
		bound:     map[binding]func(In) Out{},
		pools:     map[samples.Case]*pool[In]{},
	}
	for _, w := range workloads {
		b.workloads[w.Name] = w
	}
	return b
}

// The streams of random numbers of a case.
const (
	checkStream = iota
	inputStream
	refillStream
)

// random returns the start of one of a case's streams, which depend on nothing that was timed.
func (b *bench[In, Out]) random(c samples.Case, stream uint64) *rand.Rand {
	return rand.New(rand.NewPCG(b.seed+stream, uint64(c.Size)))
}

func (b *bench[In, Out]) function(value result.Value, size int) func(In) Out {
	key := binding{value, size}
	if b.bound[key] == nil {
		b.inCall = true
		b.bound[key] = b.bind(value, size)
		b.inCall = false
	}
	return b.bound[key]
}

// candidate names a value, or A or B.
func (b *bench[In, Out]) candidate(value result.Value) string {
	if b.record.Kind == samples.Cutoff {
		return "the value " + value.String()
	}
	return fmt.Sprintf("%q", []string{b.record.A, b.record.B}[value])
}

func describe(who string, c samples.Case) string {
	if c.Input != "" {
		return fmt.Sprintf("%s, on %s input of size %d,", who, c.Input, c.Size)
	}
	return fmt.Sprintf("%s, on size %d,", who, c.Size)
}

// panicFormat takes who panicked, with what, and the stack.
const panicFormat = "%s panicked: %v\n\n%s"

// recoverAs turns a panic into an error that names whose it was, and has its stack.
func (b *bench[In, Out]) recoverAs(err *error, value result.Value, c samples.Case) {
	fault := recover()
	if fault == nil {
		return
	}
	who := "the workload"
	if b.inCall {
		who = b.candidate(value)
	}
	*err = fmt.Errorf(panicFormat, describe(who, c), fault, debug.Stack())
}

func (b *bench[In, Out]) Check(value result.Value, c samples.Case) (took time.Duration, err error) {
	defer b.recoverAs(&err, value, c)
	w := b.workloads[c.Input]
	b.gc.CollectIfDue()
	before := b.gc.Allocated()
	one := []In{w.Input(b.random(c, checkStream), c.Size)}
	if c.Size >= b.largest.size {
		b.largest = footprint{c.Size, b.gc.Allocated() - before}
	}
	took = b.call(b.function(value, c.Size), nil, one).Took
	if w.Check == nil {
		return took, nil
	}
	b.gc.CollectIfDue() // so that the copy takes the place of the input, where fresh memory is slow
	if err := w.Check(w.Input(b.random(c, checkStream), c.Size), b.sink); err != nil {
		return 0, fmt.Errorf("%s gave a wrong answer: %w", describe(b.candidate(value), c), err)
	}
	return took, nil
}

func (b *bench[In, Out]) Time(value result.Value, c samples.Case, calls int) (slice search.Slice, err error) {
	defer b.recoverAs(&err, value, c)
	f, p := b.function(value, c.Size), b.pool(c)
	for left := calls; left > 0; {
		b.gc.CollectIfDue()
		batch := b.batch(c, left)
		part := b.call(f, p.used, batch)
		slice.Took += part.Took
		slice.Allocated += part.Allocated
		p.call = part.Took / time.Duration(len(batch))
		left -= len(batch)
	}
	return slice, nil
}

// call times one call on each input, after one that is not timed on each of some used ones.
func (b *bench[In, Out]) call(f func(In) Out, used, inputs []In) search.Slice {
	var out Out
	before := b.gc.Allocated()
	b.inCall = true
	for i := range used {
		b.sink = f(used[i])
	}
	start := clock.Now()
	for i := range inputs {
		out = f(inputs[i])
	}
	took := clock.Now() - start
	b.inCall = false
	b.sink = out
	allocated := float64(b.gc.Allocated()-before) * float64(len(inputs)) / float64(len(used)+len(inputs))
	return search.Slice{Took: took, Allocated: int(allocated)}
}

func (b *bench[In, Out]) Forget(c samples.Case) { delete(b.pools, c) }

// Fits goes by the workload's Bytes, or else by what its largest input so far allocated, as if
// that grew with the cube of the size.
func (b *bench[In, Out]) Fits(c samples.Case) bool {
	// A run keeps the inputs of all smaller sizes, and a check takes two more and scratch.
	// That comes to about sixteen inputs, and half of the memory is left to others.
	const inputsInMemory = 2 * 16
	bytes := float64(b.largest.bytes) * math.Pow(float64(c.Size)/float64(max(b.largest.size, 1)), 3)
	if w := b.workloads[c.Input]; w.Bytes != nil {
		bytes = w.Bytes(c.Size)
	}
	return inputsInMemory*bytes <= float64(b.gc.Room())
}
