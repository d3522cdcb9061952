//go:build purego || !amd64

package gemm

func (m *multiplier[T]) tryVector(_, _, _ *Matrix[T]) bool { return false }

func tryTiny[T Real](_ *Cutoffs, _, _, _ *Matrix[T]) bool { return false }
