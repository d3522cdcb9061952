//go:build workprobe

package suite

import (
	"math/rand/v2"

	"github.com/crossover/crossover/harness"
)

// Probe returns one call of k's kernel under a value, as a run would time it, on an input that
// depends only on the size. It is for the program in testdata, which counts what the call does.
func (k Knob) Probe(size, value int) func() {
	return k.kernel.(interface{ probe(Knob, int, int) func() }).probe(k, size, value)
}

func (k kernel[In, Out]) probe(knob Knob, size, value int) func() {
	call := k.call(knob.isolated(harness.Values{knob.Name: value}))
	in := k.inputs[0].make(rand.New(rand.NewPCG(1, uint64(size))), size)
	return func() { call(in) }
}
