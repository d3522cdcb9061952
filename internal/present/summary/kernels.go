package summary

import (
	"cmp"
	"slices"
	"sync"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/present/report"
)

// titles has a title for each benchmark of the suite whose name is not just a function's.
var titles = map[string]string{
	"MulLopsided":   "Mul, long by short",
	"Sqr":           "Mul, squaring",
	"ExpShort":      "Exp, short exponent",
	"PolyMulNarrow": "PolyMul, small modulus",
	"PolyMulPacked": "PolyMul, tiny modulus",
	"PolyMulBinary": "PolyMul, modulo 2",
	"MatMul":        "MatMul, float64",
	"MatMul32":      "MatMul, float32",
	"SortStrings":   "Sort, strings",
	"MatMulInt":     "MatMul, int64",
	"MatMulComplex": "MatMul, complex128",
}

func titleOf(kernel string) string { return cmp.Or(titles[kernel], kernel) }

var knobs = sync.OnceValue(suite.Knobs)

func knobNamed(name string) (suite.Knob, bool) {
	at := slices.IndexFunc(knobs(), func(k suite.Knob) bool { return k.Name == name })
	if at < 0 {
		return suite.Knob{}, false
	}
	return knobs()[at], true
}

// kernelOf returns the kernel that a row belongs to. A row that is not the suite's, as those
// of a user's own experiments, is a kernel by itself.
func kernelOf(row report.Row) string {
	if knob, ok := knobNamed(row.Knob()); ok {
		return knob.Kernel()
	}
	return row.Name
}

// A Kernel holds what some runs found about one function.
type Kernel struct {
	Name string
	Runs []KernelRun // those that measured it
}

// A KernelRun holds the rows of one run for one kernel.
type KernelRun struct {
	Run  *result.Run
	Rows []report.Row
}

// Title names the kernel for people.
func (k Kernel) Title() string { return titleOf(k.Name) }

// Kernels groups the rows of some runs by kernel, in order of first appearance.
func Kernels(runs []*result.Run) []Kernel {
	var kernels []Kernel
	for _, run := range runs {
		for _, row := range report.Rows(run) {
			name := kernelOf(row)
			at := slices.IndexFunc(kernels, func(k Kernel) bool { return k.Name == name })
			if at < 0 {
				at = len(kernels)
				kernels = append(kernels, Kernel{Name: name})
			}
			kernels[at].add(run, row)
		}
	}
	return kernels
}

func (k *Kernel) add(run *result.Run, row report.Row) {
	if len(k.Runs) == 0 || k.Runs[len(k.Runs)-1].Run != run {
		k.Runs = append(k.Runs, KernelRun{Run: run})
	}
	last := &k.Runs[len(k.Runs)-1]
	last.Rows = append(last.Rows, row)
}
