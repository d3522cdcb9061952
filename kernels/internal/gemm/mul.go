package gemm

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Cutoffs chooses the algorithm and its block sizes.
type Cutoffs struct {
	Path     cpu.Path
	Strassen int // the least dimension from which to split; at least MinStrassen
	Blocks
}

// MinStrassen is the least dimension that can be halved.
const MinStrassen = 2

// A multiplier is the state of one product.
type multiplier[T Number] struct {
	*Cutoffs
	kernel[T]
	stack *scratch.Stack
}

// Mul sets c = a·b without reading c. The shapes agree, and c overlaps neither
// a nor b.
func Mul[T Number](cut *Cutoffs, c, a, b Matrix[T]) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	if a.Cols == 0 {
		for i := range c.Rows {
			clear(c.Row(i))
		}
		return
	}
	m := multiplier[T]{cut, kernelFor[T](cut.Path), scratch.Get()}
	cs, as, bs := single(c, true), single(a, false), single(b, false)
	m.strassen(&cs, &as, &bs)
	m.stack.Put()
}

// Naive sets c = a·b by the textbook's triple loop.
func Naive[T Number](c, a, b Matrix[T]) {
	for i := range c.Rows {
		for j := range c.Cols {
			var dot T
			for k := range a.Cols {
				dot += a.Data[i*a.Stride+k] * b.Data[k*b.Stride+j]
			}
			c.Data[i*c.Stride+j] = dot
		}
	}
}
