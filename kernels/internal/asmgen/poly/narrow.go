package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// lanes is poly.lanes.
const lanes = 4

// tileVectors is the length of a tile.
const tileVectors = 4

// sumTiles emits the schoolbook method for the coefficients from one up to an end, a tile at a time. Each b[j] that
// reaches a tile multiplies a window of a, which has a tile of zeros on both sides.
func sumTiles(isa ISA) {
	lanes := isa.Bytes / 8
	tile := tileVectors * lanes
	Func("sumTiles"+isa.Name, "func(sums *uint64, from, end int, a *uint64, na int, b *uint64, nb int)")
	k, zero := Arg("from"), Copy(Int(0))
	next := Here("tile")
	first, stop := Copy(k), GP64()
	SUBQ(ArgMem("na"), first)
	ADDQ(Int(1), first)
	CMOVQLT(zero, first)
	LEAQ(At(k, tile), stop)
	CMPQ(stop, ArgMem("nb"))
	CMOVQGT(ArgMem("nb"), stop)

	b, window := Arg("b"), Copy(k)
	SUBQ(first, window)
	LEAQ(Indexed(Arg("a"), window, 8), window)
	LEAQ(Indexed(b, stop, 8), stop)
	LEAQ(Indexed(b, first, 8), b)
	sums := isa.Vectors(tileVectors)
	for _, sum := range sums {
		Zero(sum)
	}
	SUBQ(b, stop)
	for rows := lanes / 2; rows >= 1; rows /= 2 {
		// b[j + lanes] meets the same vectors of a as b[j], for the next sum. Loads are what limits the loop.
		step := rows * lanes
		if rows == 1 {
			step = 1
		}
		Repeat(stop, 8*step, func() {
			for j := range step / rows {
				addProducts(isa, sums, At(window, -8*j), At(b, 8*j), rows)
			}
			SUBQ(Int(8*step), window)
			ADDQ(Int(8*step), b)
		})
	}
	out := Arg("sums")
	for i, sum := range sums {
		VMOVUPS(sum, Indexed(out, k, 8).Offset(isa.Bytes*i))
	}
	ADDQ(Int(tile), k)
	CMPQ(k, ArgMem("end"))
	JLT(next)
	VZEROUPPER()
	RET()
}

// addProducts adds to a tile the products of a window by so many factors, which lie a vector apart.
func addProducts(isa ISA, sums []reg.VecVirtual, window, first Mem, count int) {
	factors := isa.Vectors(count)
	for i, factor := range factors {
		VPBROADCASTQ(first.Offset(i*isa.Bytes), factor)
	}
	for at := 1 - count; at < len(sums); at++ {
		v := isa.Vector()
		VMOVUPS(window.Offset(at*isa.Bytes), v)
		for i, factor := range factors {
			if sum := at + i; sum >= 0 && sum < len(sums) {
				product := isa.Vector()
				VPMULUDQ(v, factor, product)
				VPADDQ(product, sums[sum], sums[sum])
			}
		}
	}
}

// eachVector emits body for the index of each vector of n words. The last may overlap the one before.
func eachVector(body func(i reg.Register)) {
	i, last := Copy(Int(0)), Arg("n")
	SUBQ(Int(lanes), last)
	Unless(JZ, func() {
		loop := Here("loop")
		body(i)
		ADDQ(Int(lanes), i)
		CMPQ(i, last)
		JLT(loop)
	})
	body(last)
}

func broadcast(from Mem) reg.VecVirtual {
	v := YMM()
	VPBROADCASTQ(from, v)
	return v
}

func double(x float64) reg.VecVirtual { return broadcast(Table(8, int(math.Float64bits(x)))) }

// reduceFields emits poly's reduceGo, for sums below 2^50. As a double, a sum is exact. Its product by 1/m is
// within 1/4 of the quotient, so taking the nearest multiple of m leaves less than m either way.
func reduceFields() {
	Func("reduceFieldsAVX2",
		"func(z *uint64, n int, x *uint64, xShift uint, y *uint64, yShift uint, mask uint64, m float64)")
	z, words := Arg("z"), []reg.Register{Arg("x"), Arg("y")}
	shifts := []reg.VecVirtual{broadcast(ArgMem("xShift")), broadcast(ArgMem("yShift"))}
	mask, m, inverse := broadcast(ArgMem("mask")), broadcast(ArgMem("m")), double(1)
	offset, rounder := double(1<<52), double(1.5*(1<<52))
	VDIVPD(m, inverse, inverse)
	eachVector(func(i reg.Register) {
		fields := AVX2.Vectors(2)
		for k, v := range fields {
			VMOVUPS(Indexed(words[k], i, 8), v)
			VPSRLVQ(shifts[k], v, v)
			VPAND(mask, v, v)
		}
		sum, q, wrapped := fields[0], fields[1], YMM()
		VPADDQ(q, sum, sum)
		VPOR(offset, sum, sum)
		VSUBPD(offset, sum, sum)
		VMOVAPD(rounder, q)
		VFMADD231PD(inverse, sum, q)
		VSUBPD(rounder, q, q)
		VFNMADD231PD(m, q, sum) // and a zero from this is never negative
		VADDPD(m, sum, wrapped)
		VBLENDVPD(sum, wrapped, sum, sum)
		VADDPD(offset, sum, sum)
		VPXOR(offset, sum, sum)
		VMOVUPS(sum, Indexed(z, i, 8))
	})
	VZEROUPPER()
	RET()
}

// orShifted emits poly.orShiftedGo.
func orShifted() {
	Func("orShiftedAVX2", "func(z, a *uint64, n int, shift uint)")
	z, a, shift := Arg("z"), Arg("a"), broadcast(ArgMem("shift"))
	eachVector(func(i reg.Register) {
		v := YMM()
		VMOVUPS(Indexed(a, i, 8), v)
		VPSLLVQ(shift, v, v)
		VPOR(Indexed(z, i, 8), v, v)
		VMOVUPS(v, Indexed(z, i, 8))
	})
	VZEROUPPER()
	RET()
}

// lanesAbove emits the routine that returns a bit for each lane in which a word is above largest, itself below 2^63.
// Such a word has its top bit set, or else largest less it has.
func lanesAbove() {
	Func("lanesAboveAVX2", "func(a *uint64, n int, largest uint64) (above int)")
	a, largest, signs := Arg("a"), broadcast(ArgMem("largest")), YMM()
	Zero(signs)
	eachVector(func(i reg.Register) {
		v, rest := YMM(), YMM()
		VMOVUPS(Indexed(a, i, 8), v)
		VPSUBQ(v, largest, rest)
		VPOR(rest, v, v)
		VPOR(v, signs, signs)
	})
	above := GP64()
	VMOVMSKPD(signs, above.As32())
	Store(above, Return("above"))
	VZEROUPPER()
	RET()
}
