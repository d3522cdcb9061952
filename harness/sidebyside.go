package harness

import (
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/host"
	"github.com/crossover/crossover/internal/measure/samples"
)

func (b *bench[In, Out]) TimeSideBySide(values []result.Value, c samples.Case) (times []time.Duration, err error) {
	// Calls that overlap each need their own scratch memory, which the first of them must allocate and touch. So a
	// round that allocates much is made again, but only a few times, since some code always does.
	const muchMemory, mostWarmUps = 64 << 10, 3
	if !b.workloads[c.Input].Concurrent {
		return nil, nil
	}
	defer b.recoverAs(&err, values[0], c)
	for p := b.pool(c); ; p.warmUps++ {
		b.gc.CollectIfDue()
		inputs := b.separateInputs(c, len(values))
		before := b.gc.Allocated()
		times, err = b.callSideBySide(values, c, inputs)
		if times == nil || err != nil || b.gc.Allocated()-before < muchMemory || p.warmUps == mostWarmUps {
			return times, err
		}
	}
}

// separateInputs returns that many inputs, however large they are.
func (b *bench[In, Out]) separateInputs(c samples.Case, count int) []In {
	p, w := b.pool(c), b.workloads[c.Input]
	for len(p.inputs) < count {
		p.inputs = append(p.inputs, w.Input(p.forInputs, c.Size))
	}
	if w.Refill != nil {
		for _, in := range p.inputs[:count] {
			w.Refill(p.forRefills, in)
		}
	}
	return p.inputs[:count]
}

func (b *bench[In, Out]) callSideBySide(values []result.Value, c samples.Case, inputs []In) ([]time.Duration, error) {
	calls := make([]func(), len(values))
	answers := make([]Out, len(values))
	panics := make([]error, len(values))
	for i, value := range values {
		f := b.function(value, c.Size)
		calls[i] = func() {
			defer func() {
				if fault := recover(); fault != nil {
					panics[i] = fmt.Errorf(panicFormat, describe(b.candidate(value), c), fault, debug.Stack())
				}
			}()
			answers[i] = f(inputs[i])
		}
	}
	times := host.SideBySide(calls)
	b.sink = answers[0]
	return times, errors.Join(panics...)
}
