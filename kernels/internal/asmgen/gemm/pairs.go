package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// These routines wait on memory, so AVX2 serves AVX-512 too. Each takes a multiple of
// pairsInStep pairs of float64.
const pairsInStep = 4

// swapMiddle is the order 0, 2, 1, 3, which makes up for unpacking within halves.
const swapMiddle = U8(0b11_01_10_00)

// separate emits the routine that copies the first of each pair to re, and the second
// to im.
func separate() {
	Func("separateAVX2", "func(re, im, pairs *byte, n int)")
	re, im, pairs := Arg("re"), Arg("im"), Arg("pairs")
	Repeat(Arg("n"), pairsInStep, func() {
		PREFETCHT0(At(pairs, 2048))
		PREFETCHT0(At(re, 1024))
		PREFETCHT0(At(im, 1024))
		low, firsts, seconds := YMM(), YMM(), YMM()
		VMOVUPD(At(pairs, 0), low)
		VUNPCKLPD(At(pairs, 32), low, firsts)
		VUNPCKHPD(At(pairs, 32), low, seconds)
		VPERMPD(swapMiddle, firsts, firsts)
		VPERMPD(swapMiddle, seconds, seconds)
		VMOVUPD(firsts, At(re, 0))
		VMOVUPD(seconds, At(im, 0))
		ADDQ(Int(64), pairs)
		ADDQ(Int(32), re)
		ADDQ(Int(32), im)
	})
	VZEROUPPER()
	RET()
}

// reunite emits the routine that undoes separate. A step reads before it writes, so im
// may be the second half of pairs.
func reunite() {
	Func("reuniteAVX2", "func(pairs, re, im *byte, n int)")
	re, im, pairs := Arg("re"), Arg("im"), Arg("pairs")
	Repeat(Arg("n"), pairsInStep, func() {
		PREFETCHT0(At(im, 2048))
		firsts, seconds, low, high := YMM(), YMM(), YMM(), YMM()
		VPERMPD(swapMiddle, At(re, 0), firsts)
		VPERMPD(swapMiddle, At(im, 0), seconds)
		VUNPCKLPD(seconds, firsts, low)
		VUNPCKHPD(seconds, firsts, high)
		VMOVUPD(low, At(pairs, 0))
		VMOVUPD(high, At(pairs, 32))
		ADDQ(Int(64), pairs)
		ADDQ(Int(32), re)
		ADDQ(Int(32), im)
	})
	VZEROUPPER()
	RET()
}
