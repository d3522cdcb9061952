package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// tail emits the product in each node of one vector, which is a polynomial modulo x^8 - r, by the schoolbook
// method. Two nodes in a row have r = ±w, for one root w. The products come out divided by 2^32.
//
// With r·a just before a in memory, x^i·a is the vector that starts i lanes early. A load that spans two recent stores
// waits for them, so a whole batch of nodes is laid out first.
func tail() {
	const batch, lanes = 16, 8
	FuncWithFrame("tailPairs", "func(k *byte, a, b *uint64, nodes int, roots *uint64)")
	f := newField()
	a, b, roots, inverse := Arg("a"), Arg("b"), Arg("roots"), broadcast(At(f.constants, constInverse))
	room, laidOut := AllocLocal((2*batch+2)*vectorBytes), GP64()
	LEAQ(room.Offset(vectorBytes-1), laidOut)
	ANDQ(Int(-vectorBytes), laidOut)
	least := func(from Mem) vector { return below(below(load(from), f.twoP), f.p) }

	Repeat(Arg("nodes"), batch, func() {
		x, y, to := Copy(a), Copy(b), Copy(laidOut)
		Repeat(Copy(Int(batch)), 2, func() {
			w := loadConstant(At(roots, 0))
			for node := range 2 {
				v := least(At(x, node*vectorBytes))
				wrapped := below(f.mul(v, w), f.p)
				if node == 1 {
					wrapped = apply(VPSUBD, wrapped, f.p)
				}
				VMOVDQU(wrapped, At(to, 2*node*vectorBytes))
				VMOVDQU(v, At(to, (2*node+1)*vectorBytes))
				VMOVDQU(least(At(y, node*vectorBytes)), At(y, node*vectorBytes))
			}
			ADDQ(Int(8), roots)
			ADDQ(Int(2*vectorBytes), x)
			ADDQ(Int(2*vectorBytes), y)
			ADDQ(Int(4*vectorBytes), to)
		})
		from := Copy(laidOut)
		Repeat(Copy(Int(batch)), 1, func() {
			// Eight products of residues up to p are below 2^63, so each sum is below 3p once it is divided.
			var sums [2]vector // of the even lanes, and of the odd
			next := load(At(from, vectorBytes+4))
			for i := range lanes {
				shifted, factor := load(At(from, vectorBytes-4*i)), broadcast(At(b, 4*i))
				for parity, v := range []vector{shifted, next} {
					if product := apply(VPMULUDQ, factor, v); i == 0 {
						sums[parity] = product
					} else {
						VPADDQ(product, sums[parity], sums[parity])
					}
				}
				next = shifted
			}
			for _, sum := range sums {
				VPADDQ(apply(VPMULUDQ, f.p, apply(VPMULUDQ, inverse, sum)), sum, sum)
			}
			VMOVDQU(below(highHalves(sums[0], sums[1]), f.twoP), At(a, 0))
			ADDQ(Int(vectorBytes), a)
			ADDQ(Int(vectorBytes), b)
			ADDQ(Int(2*vectorBytes), from)
		})
	})
	end()
}

// split emits the routine that makes n elements of twice as many coefficients.
func split() {
	const lowHalves, inOrder = 0x88, 0xd8
	Func("splitPairs", "func(dst, src *uint64, n int)")
	dst, src := Arg("dst"), Arg("src")
	eachVector([]reg.Register{dst}, func() {
		v := load(At(src, 0))
		VSHUFPS(U8(lowHalves), At(src, vectorBytes), v, v)
		VPERMQ(U8(inOrder), v, v)
		VMOVDQU(v, At(dst, 0))
		ADDQ(Int(2*vectorBytes), src)
	})
	end()
}

// finish emits the inverse of split, which also multiplies by c and takes each least residue.
func finish() {
	Func("finishPairs", "func(k *byte, dst, src *uint64, n int, c uint64)")
	f := newField()
	dst, src, c := Arg("dst"), Arg("src"), argumentC()
	eachVector([]reg.Register{src}, func() {
		v, high, wide := below(f.mul(load(At(src, 0)), c), f.p), XMM(), YMM()
		VEXTRACTI128(U8(1), v, high)
		for i, half := range []reg.Register{v.AsX(), high} {
			VPMOVZXDQ(half, wide)
			VMOVDQU(wide, At(dst, i*vectorBytes))
		}
		ADDQ(Int(2*vectorBytes), dst)
	})
	end()
}
