package suite

import (
	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// A growthSpec is the recurrence of an algorithm, and how to make its kernel follow it.
type growthSpec struct {
	name, recurrence string
	knob             string // with which it is measured, and whose kernel it is
	from, to         int    // sizes
	values           harness.Values
	cost             float64 // of its calls, as a factor on its share of the budget
}

const never = kernels.Never

// growthSizes is enough to show a bend in the line.
const growthSizes = 7

// The sizes are large enough, and the leaves small enough, for the leading term to lead. They
// grow by whole levels of the recursion where they can, so that the leaves are alike.
var growthSpecs = []growthSpec{
	{
		name: "schoolbook", recurrence: "T(n) = 4T(n/2) + n", knob: "mul.karatsuba",
		from: 64, to: 512, values: harness.Values{"mul.karatsuba": never},
	},
	{
		name: "Karatsuba", recurrence: "T(n) = 3T(n/2) + n", knob: "mul.karatsuba",
		from: 256, to: 16384, values: harness.Values{"mul.karatsuba": 40},
	},
	{
		name: "Toom-3", recurrence: "T(n) = 5T(n/3) + n", knob: "mul.toom3",
		from: 900, to: 24300, values: harness.Values{"mul.karatsuba": 40, "mul.toom3": 130},
	},
	{
		name: "transform", recurrence: "T(n) = 2T(n/2) + n", knob: "mul.ntt",
		from: 1024, to: 65536, values: harness.Values{"mul.ntt": 500},
	},
	{
		name: "Exp", recurrence: "T(n) = T(n-1) + n^2", knob: "exp.window",
		from: 24, to: 96, cost: 2,
		values: schoolbookOnly(harness.Values{"exp.redc": never}),
	},
	{
		name: "recursive division", recurrence: "T(n) = 2T(n/2) + n^2", knob: "quorem.recursive",
		from: 128, to: 1024, values: schoolbookOnly(harness.Values{"quorem.recursive": 24}),
	},
	{
		name: "Newton's division", recurrence: "T(n) = T(n/2) + n log n", knob: "quorem.newton",
		from: 2048, to: 16384, values: harness.Values{"quorem.newton": 500},
	},
	{
		name: "Newton's root", recurrence: "T(n) = T(n/2) + n log n", knob: "sqrt.newton",
		from: 2048, to: 16384, values: harness.Values{"sqrt.newton": 500},
	},
	{name: "Text", recurrence: "T(n) = 2T(n/2) + n log n", knob: "text.split", from: 2048, to: 16384},
	{name: "SetString", recurrence: "T(n) = 2T(n/2) + n log n", knob: "setstring.split", from: 2048, to: 16384},
	{
		name: "polynomial Karatsuba", recurrence: "T(n) = 3T(n/2) + n", knob: "poly.karatsuba",
		from: 128, to: 2048, values: harness.Values{"poly.karatsuba": 40},
	},
	{
		name: "blocked product", recurrence: "T(n) = 8T(n/2) + n^2", knob: "matmul.strassen",
		from: 64, to: 512, values: harness.Values{"matmul.strassen": never},
	},
	{
		name: "Strassen", recurrence: "T(n) = 7T(n/2) + n^2", knob: "matmul.strassen",
		from: 64, to: 512, values: harness.Values{"matmul.strassen": 16},
	},
	{
		name: "Inverse", recurrence: "T(n) = 2T(n/2) + n^3", knob: "inverse.schur",
		from: 200, to: 800, values: harness.Values{"inverse.schur": 16}, cost: 2,
	},
	{name: "SolveLower", recurrence: "T(n) = 2T(n/2) + n^2", knob: "solve.split", from: 200, to: 800},
	{name: "Gram", recurrence: "T(n) = 2T(n/2) + n^2", knob: "gram.split", from: 200, to: 800},
	{
		name: "mergesort", recurrence: "T(n) = 2T(n/2) + n", knob: "sort.quick",
		from: 1024, to: 131072, values: harness.Values{"sort.quick": never},
	},
	{
		name: "quicksort", recurrence: "T(n) = 2T(n/2) + n", knob: "sort.quick",
		from: 1024, to: 131072, values: harness.Values{"sort.quick": 64},
	},
	{
		name: "stable mergesort", recurrence: "T(n) = T(n/3) + T(2n/3) + n", knob: "sort.stable",
		from: 256, to: 32768, values: harness.Values{"sort.stable": 24},
	},
	{
		name: "binary Karatsuba", recurrence: "T(n) = 3T(n/2) + n", knob: "poly.binary",
		from: 512, to: 4096, values: harness.Values{"poly.binary": 24},
	},
	{name: "narrow transform", recurrence: "T(n) = 2T(n/2) + n", knob: "poly.narrow", from: 1024, to: 65536},
	{name: "sort by key", recurrence: "T(n) = 2T(n/2) + n", knob: "sort.gather", from: 1024, to: 65536},
	{name: "string sort", recurrence: "T(n) = 2T(n/2) + n", knob: "sort.strings", from: 1024, to: 65536},
	{name: "quickselect", recurrence: "T(n) = T(n/2) + n", knob: "select.quick", from: 4096, to: 131072},
	{name: "binary search", recurrence: "T(n) = T(n/2) + 1", knob: "search.binary", from: 64, to: 32768},
	{
		name: "closest pair", recurrence: "T(n) = 2T(n/2) + n", knob: "closest.divide",
		from: 256, to: 32768, values: harness.Values{"closest.divide": 15, "closest.split": 15},
	},
}

// schoolbookOnly adds the values under which every product of integers takes n² steps.
func schoolbookOnly(values harness.Values) harness.Values {
	for _, name := range []string{"karatsuba", "toom3", "ntt"} {
		values["mul."+name], values["sqr."+name] = never, never
	}
	values["mul.lopsided"] = never
	return values
}

func (k kernel[In, Out]) growth(knob Knob, spec growthSpec) harness.Experiment {
	call := k.call(knob.isolated(spec.values))
	workload := k.workloads(knob, harness.Spread(spec.from, spec.to, growthSizes))[0]
	return harness.NewGrowth(harness.Func(spec.name, call), spec.recurrence, workload)
}
