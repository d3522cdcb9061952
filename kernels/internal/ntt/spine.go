package ntt

import "math/bits"

// A node is a part of the transform's tree; see field.root.
type node struct {
	data   []residue
	number int
}

func (n node) children() (left, right node) {
	half := len(n.data) / 2
	return node{n.data[:half], 2 * n.number}, node{n.data[half:], 2*n.number + 1}
}

// blockLength returns the length of the block that starts at that element: the
// greatest power of two that fits.
func (t *transform) blockLength(start int) int {
	return min(1<<(bits.Len(uint(t.length-start))-1), t.longestBlock)
}

// longestBlockFor keeps the root on the spine, since its first level is mostly a copy. So may be the next, if the
// longer operand has few elements. That pays if it leaves the blocks an even number of levels, which go two at a time.
func longestBlockFor(e transformer, p plan, filled int) int {
	longest := 1 << p.log / 2
	if filled <= longest/4*3 && logOf(longest/e.lanes())%2 == 1 {
		longest /= 2
	}
	return max(longest, minBlock)
}

func (t *transform) isBlock(n node, wanted int) bool {
	return wanted == len(n.data) && wanted <= t.blockLength(0)
}

// descend takes n down the spine, to the blocks that cover its first wanted
// elements. Only the first filled elements have been written; the rest are zero.
func (t *transform) descend(n node, wanted, filled int) {
	if t.isBlock(n, wanted) {
		t.run(pass{kind: clearPass, x: n.data[filled:]}, wanted-filled)
		return
	}
	left, right := n.children()
	half := len(left.data)
	both, filled := max(filled-half, 0), min(filled, half)
	if wanted <= half {
		t.pairwise(fold, left, right, 0, both, t.spine[forward][n.number])
		t.descend(left, wanted, filled)
		return
	}
	t.pairwise(butterfly, left, right, 0, both, t.spine[forward][n.number])
	t.run(pass{kind: copyPass, x: left.data[both:], y: right.data[both:]}, filled-both)
	t.descend(left, half, filled)
	t.descend(right, wanted-half, filled)
}

// zeroTail stands for the coefficients past the end of the product, which are
// zero and are not in memory.
const zeroTail = -1

// ascend is the inverse of descend. On entry the first wanted elements of n are
// blocks, and the rest are the last coefficients of n's polynomial, times
// len(n.data)·2^excess. On return the first wanted elements are its first
// coefficients, times len(n.data). All are also halved for each level that the tail leaves out.
//
// With the polynomial lo + hi·x^half, the children are lo ± w·hi. Any two of the
// four give the others, and for each index two are known in time.
func (t *transform) ascend(n node, wanted, excess int) {
	if wanted == 0 || t.isBlock(n, wanted) {
		return
	}
	left, right := n.children()
	half, w := len(left.data), t.spine[forward][n.number]
	minusW := t.neg(w)
	for range excess {
		minusW = t.half(minusW)
	}
	if wanted < half {
		t.pairwise(fold, left, right, wanted, half, w)
		t.ascend(left, wanted, excess+1)
		t.pairwise(unfold, left, right, 0, wanted, minusW)
		return
	}
	t.ascend(left, half, 0)
	if excess == zeroTail {
		t.pairwise(crossZero, left, right, wanted-half, half, 0)
	} else {
		t.pairwise(cross, left, right, wanted-half, half, minusW)
	}
	t.ascend(right, wanted-half, 0)
	t.pairwise(inverseButterfly, left, right, 0, wanted-half, t.spine[inverse][n.number])
}

// pairwise applies a step to elements from up to end of two nodes.
func (t *transform) pairwise(s step, x, y node, from, end int, c uint64) {
	if from < end {
		t.run(pass{kind: stepPass, step: s, x: x.data[from:], y: y.data[from:], c: t.encode(c)}, end-from)
	}
}
