//go:build purego || !amd64

package gemm

func (k *kernel[T]) thin(_, _ int) int { return 0 }
