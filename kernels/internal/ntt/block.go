package ntt

import (
	"math/bits"

	"github.com/crossover/crossover/kernels/internal/parallel"
)

// leafLength is the longest node whose two operands stay in L1.
const leafLength = 1 << 10

// multiplyBlocks multiplies each block of a by that of b.
func (t *transform) multiplyBlocks(a, b []residue) {
	if t.threads > 1 {
		t.multiplyBlocksInParallel(a, b)
		return
	}
	for start := 0; start < t.length; start += t.blockLength(start) {
		t.multiplyBlock(a, b, start)
	}
}

func (t transform) multiplyBlocksInParallel(a, b []residue) {
	var starts []int
	for start := 0; start < t.length; start += t.blockLength(start) {
		starts = append(starts, start)
	}
	parallel.For(t.threads, len(starts), func(i int) { t.multiplyBlock(a, b, starts[i]) })
}

func (t *transform) multiplyBlock(a, b []residue, start int) {
	n := t.blockLength(start)
	t.multiply(a[start:start+n], b[start:start+n], start/n)
}

// multiply sets a to a·b in node j, doubled for each level that it goes through:
//
//	T(n) = 4T(n/4) + O(n) = O(n log n)
//
// Going depth first, and through both operands and the inverse at once, keeps
// each node in the smallest cache that holds it.
func (t *transform) multiply(a, b []residue, j int) {
	if len(a) <= leafLength {
		t.multiplyLeaf(a, b, j)
		return
	}
	quarter := len(a) / 4
	t.run(pass{kind: forwardPass, x: a, node: j}, quarter)
	if &a[0] != &b[0] {
		t.run(pass{kind: forwardPass, x: b, node: j}, quarter)
	}
	if t.threads > 1 && len(a) > max(t.length/(8*t.threads), piece) {
		t.multiplyQuartersInParallel(a, b, j)
	} else {
		for i := range 4 {
			t.multiplyQuarter(a, b, j, i)
		}
	}
	t.run(pass{kind: inversePass, x: a, node: j}, quarter)
}

func (t transform) multiplyQuartersInParallel(a, b []residue, j int) {
	parallel.For(t.threads, 4, func(i int) { t.multiplyQuarter(a, b, j, i) })
}

func (t *transform) multiplyQuarter(a, b []residue, j, i int) {
	n := len(a) / 4
	t.multiply(a[i*n:][:n], b[i*n:][:n], 4*j+i)
}

// multiplyLeaf is multiply, a level at a time.
func (t *transform) multiplyLeaf(a, b []residue, j int) {
	e, k, n := t.engine, &t.constants, len(a)
	lanes := e.lanes()
	// An odd number of levels starts with a single one.
	top := n >> (bits.TrailingZeros(uint(n/lanes)) & 1)
	level := func(dir int, data []residue, length int) {
		count := n >> bits.TrailingZeros(uint(length))
		e.radix4(k, dir, nodes{data, length / 4, length / 4, j * count, count}, t.roots[dir].nodes)
	}
	down := func(data []residue) {
		if top < n {
			e.pairwise(k, butterfly, data[:top], data[top:], t.roots[forward].nodes[j])
		}
		for length := top; length > lanes; length /= 4 {
			level(forward, data, length)
		}
	}
	if down(a); &a[0] != &b[0] {
		down(b)
	}
	square := j * (n / (lanes * lanes))
	e.tail(k, a, b, t.roots[forward].seeds[square:], t.roots[inverse].seeds[square:],
		t.roots[forward].nodes[square*lanes/2:])
	for length := 4 * lanes; length <= top; length *= 4 {
		level(inverse, a, length)
	}
	if top < n {
		e.pairwise(k, inverseButterfly, a[:top], a[top:], t.roots[inverse].nodes[j])
	}
}
