//go:build purego || !(amd64 || arm64)

package gemm

import "github.com/crossover/crossover/internal/cpu"

func (k *kernel[T]) useAssembly(cpu.Path) {}

func (k *kernel[T]) packLeaf(dst packed[T], s *sum[T], of block) { k.packGo(dst, s, of) }

func (k *kernel[T]) multiplyLeaf(c *sum[T], of block, depth int, a, b packed[T]) {
	k.multiplyGo(c, of, depth, a, b)
}

func (k *kernel[T]) magnitudes(row, columns []T) (total, largest T) {
	return magnitudesGo(row, columns)
}
