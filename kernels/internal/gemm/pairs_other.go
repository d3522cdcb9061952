//go:build purego || !amd64

package gemm

func (k *kernel[T]) separateVectors(_, _ []T, _ [][2]T) int { return 0 }
func (k *kernel[T]) reuniteVectors(_ [][2]T, _, _ []T) int  { return 0 }
