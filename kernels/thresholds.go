package kernels

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/kernels/internal/closest"
	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/inverse"
	"github.com/crossover/crossover/kernels/internal/nat"
	"github.com/crossover/crossover/kernels/internal/poly"
	"github.com/crossover/crossover/kernels/internal/sorts"
	"github.com/crossover/crossover/kernels/internal/triangular"
)

// Never is the value of a threshold that turns its algorithm off: the largest int.
const Never = profile.Never

// Thresholds is a value for every threshold. It is immutable, and its zero
// value holds the defaults of this machine.
type Thresholds struct {
	set *cutoffs
}

// cutoffs holds the thresholds as each family takes them.
type cutoffs struct {
	nat     nat.Cutoffs
	poly    poly.Cutoffs
	gemm    gemm.Families
	closest closest.Cutoffs
	schur   int
	sorts   sorts.Cutoffs
}

// A threshold ties a name to its place in cutoffs and to its legal values.
type threshold struct {
	name        string
	value       *int
	least, most int
}

func (c *cutoffs) named() []threshold {
	return []threshold{
		{"mul.karatsuba", &c.nat.Mul.Karatsuba, nat.MinKaratsuba, Never},
		{"mul.toom3", &c.nat.Mul.Toom3, nat.MinToom3, Never},
		{"mul.ntt", &c.nat.Mul.NTT, 1, Never},
		{"mul.lopsided", &c.nat.Lopsided, 1, Never},
		{"mul.threads", &c.nat.Threads, 1, Never},
		{"sqr.karatsuba", &c.nat.Sqr.Karatsuba, nat.MinKaratsuba, Never},
		{"sqr.toom3", &c.nat.Sqr.Toom3, nat.MinToom3, Never},
		{"sqr.ntt", &c.nat.Sqr.NTT, 1, Never},
		{"exp.window", &c.nat.Window, nat.MinWindow, nat.MaxWindow},
		{"exp.redc", &c.nat.Redc, 2, Never},
		{"mul.digits", &c.nat.Mul.Digits, 1, Never},
		{"sqr.digits", &c.nat.Sqr.Digits, 1, Never},
		{"quorem.recursive", &c.nat.Division.Recursive, nat.MinRecursive, Never},
		{"quorem.newton", &c.nat.Division.Newton, nat.MinRecursive, Never},
		{"sqrt.newton", &c.nat.Root, nat.MinRoot, Never},
		{"text.split", &c.nat.Text, nat.MinSplit, Never},
		{"setstring.split", &c.nat.Parse, nat.MinSplit, Never},
		{"poly.karatsuba", &c.poly.Karatsuba, poly.MinKaratsuba, Never},
		{"poly.ntt", &c.poly.NTT, 1, Never},
		{"poly.threads", &c.poly.Threads, 1, Never},
		{"poly.narrow", &c.poly.Narrow, 1, Never},
		{"poly.pack", &c.poly.Pack, 1, Never},
		{"poly.binary", &c.poly.Binary, poly.MinKaratsuba, Never},
		{"matmul.cols", &c.gemm.Float64.Cols, 1, gemm.MaxBlock},
		{"matmul.pack", &c.gemm.Float64.Pack, 1, Never},
		{"matmul.threads", &c.gemm.Float64.Threads, 1, Never},
		{"matmul.strassen", &c.gemm.Float64.Strassen, gemm.MinStrassen, Never},
		{"matmul32.cols", &c.gemm.Float32.Cols, 1, gemm.MaxBlock},
		{"matmul32.pack", &c.gemm.Float32.Pack, 1, Never},
		{"matmul32.threads", &c.gemm.Float32.Threads, 1, Never},
		{"matmul32.strassen", &c.gemm.Float32.Strassen, gemm.MinStrassen, Never},
		{"matmulint.threads", &c.gemm.Int64.Threads, 1, Never},
		{"matmulint.strassen", &c.gemm.Int64.Strassen, gemm.MinStrassen, Never},
		{"matmulcomplex.gauss", &c.gemm.Complex128.Gauss, 1, Never},
		{"matmulcomplex.threads", &c.gemm.Complex128.Threads, 1, Never},
		{"inverse.schur", &c.schur, inverse.MinSchur, Never},
		{"solve.split", &c.gemm.Solve, triangular.MinSplit, Never},
		{"gram.split", &c.gemm.Gram, triangular.MinSplit, Never},
		{"sort.merge", &c.sorts.Merge, sorts.MinMerge, Never},
		{"sort.quick", &c.sorts.Quick, sorts.MinMerge, Never},
		{"sort.threads", &c.sorts.Threads, 1, Never},
		{"sort.stable", &c.sorts.Stable, sorts.MinMerge, Never},
		{"sort.gather", &c.sorts.Gather, 1, Never},
		{"sort.strings", &c.sorts.Strings, sorts.MinMerge, Never},
		{"select.quick", &c.sorts.Select, sorts.MinMerge, Never},
		{"search.binary", &c.sorts.Binary, 1, Never},
		{"search.prefetch", &c.sorts.Prefetch, sorts.MinPrefetch, Never},
		{"closest.divide", &c.closest.Divide, closest.MinDivide, Never},
		{"closest.split", &c.closest.Split, closest.MinDivide, Never},
	}
}

func (c *cutoffs) find(name string) (threshold, bool) {
	all := c.named()
	if i := slices.IndexFunc(all, func(t threshold) bool { return t.name == name }); i >= 0 {
		return all[i], true
	}
	return threshold{}, false
}

// machineDefaults is nil until the first use, since finding the caches reads files.
var machineDefaults atomic.Pointer[cutoffs]

// defaults returns the defaults of this machine. Goroutines that come first together all find
// the same values, so it does not matter whose are kept.
func defaults() *cutoffs {
	if machineDefaults.Load() == nil {
		machineDefaults.CompareAndSwap(nil, defaultsFor(cpu.Best(), cpu.DetectCaches()))
	}
	return machineDefaults.Load()
}

// cutoffs is small enough to be inlined, and after the first use it calls nothing. So the zero
// Thresholds is as fast as any other, even for kernels that take nanoseconds.
func (t Thresholds) cutoffs() *cutoffs {
	c := machineDefaults.Load()
	if t.set != nil {
		c = t.set
	}
	return orElse(c, defaults)
}

// orElse returns p, or what find returns if p is nil. To the inliner a call of a parameter costs
// less than a third of a plain call, which keeps the callers within its budget.
func orElse[T any](p *T, find func() *T) *T {
	if p == nil {
		return find()
	}
	return p
}

// Names returns the name of every threshold.
func (t Thresholds) Names() []string {
	var names []string
	for _, th := range t.cutoffs().named() {
		names = append(names, th.name)
	}
	return names
}

// Get returns the value of the named threshold, and whether there is one.
func (t Thresholds) Get(name string) (value int, ok bool) {
	th, ok := t.cutoffs().find(name)
	if !ok {
		return 0, false
	}
	return *th.value, true
}

// With returns t with the named threshold set to value, or to the nearest value
// that its algorithm can work with. An unknown name or a negative value is an
// error.
func (t Thresholds) With(name string, value int) (Thresholds, error) {
	c := *t.cutoffs()
	th, ok := c.find(name)
	if !ok {
		return t, fmt.Errorf("kernels: %w", suggest.Unknown("threshold", name, t.Names()))
	}
	if value < 0 {
		return t, fmt.Errorf("kernels: threshold %s is %d; want a whole number from 0, or Never", name, value)
	}
	*th.value = min(max(value, th.least), th.most)
	return Thresholds{&c}, nil
}

// String lists the thresholds as name=value.
func (t Thresholds) String() string {
	var pairs []string
	for _, th := range t.cutoffs().named() {
		pairs = append(pairs, th.name+"="+profile.Value(*th.value).String())
	}
	return strings.Join(pairs, " ")
}
