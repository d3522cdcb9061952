package suite

import (
	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// A law is the recurrence of an algorithm, and how to make its kernel follow it.
type law struct {
	name, recurrence string
	knob             string // with which it is measured, and whose kernel it is
	sizes            [2]int
	values           harness.Values
}

const never = kernels.Never

// The sizes grow by whole levels of the recursion where they can, so that the leaves
// are alike.
var laws = []law{
	{"schoolbook", "T(n) = 4T(n/2) + n", "mul.karatsuba", [2]int{32, 512}, harness.Values{"mul.karatsuba": never}},
	{"Karatsuba", "T(n) = 3T(n/2) + n", "mul.karatsuba", [2]int{128, 4096}, nil},
	{"Toom-3", "T(n) = 5T(n/3) + n", "mul.toom3", [2]int{400, 10800}, nil},
	{"transform", "T(n) = 2T(n/2) + n", "mul.ntt", [2]int{1024, 65536}, nil},
	{"Exp", "T(n) = T(n-1) + n^2", "exp.window", [2]int{4, 32}, nil},
	{"polynomial Karatsuba", "T(n) = 3T(n/2) + n", "poly.karatsuba", [2]int{128, 2048}, nil},
	{"blocked product", "T(n) = 8T(n/2) + n^2", "matmul.strassen", [2]int{64, 512}, harness.Values{"matmul.strassen": never}},
	{"Strassen", "T(n) = 7T(n/2) + n^2", "matmul.strassen", [2]int{64, 512}, harness.Values{"matmul.strassen": 16}},
	{"Inverse", "T(n) = 2T(n/2) + n^3", "inverse.schur", [2]int{64, 512}, nil},
	{"mergesort", "T(n) = 2T(n/2) + n", "sort.quick", [2]int{1024, 131072}, harness.Values{"sort.quick": never}},
	{"quicksort", "T(n) = 2T(n/2) + n", "sort.quick", [2]int{1024, 131072}, nil},
	{"stable mergesort", "T(n) = T(n/3) + T(2n/3) + n", "sort.stable", [2]int{256, 32768}, nil},
	{"quickselect", "T(n) = T(n/2) + n", "select.quick", [2]int{4096, 131072}, nil},
	{"binary search", "T(n) = T(n/2) + 1", "search.binary", [2]int{32, 32768}, nil},
	{"closest pair", "T(n) = 2T(n/2) + n", "closest.divide", [2]int{256, 32768}, nil},
}

func (k kernel[In, Out]) growth(knob Knob, l law) harness.Experiment {
	call := k.call(knob.isolated(l.values))
	return harness.NewGrowth(harness.Func(l.name, call), l.recurrence, k.workloads(knob, harness.Spread(l.sizes[0], l.sizes[1], 7))[0])
}
