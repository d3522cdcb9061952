package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// flags names those that a loop must keep from one step to the next.
type flags bool

const (
	carryFlag flags = false
	bothFlags flags = true // and the overflow flag
)

// carryLoop emits step for each of n words, with the word's offset from the pointers. start sets the flags.
//
// The first turn is entered part of the way through, so that every turn ends whole.
func carryLoop(n Op, kept flags, pointers []reg.Register, start func(), step func(offset int)) {
	const logUnroll = 3
	const unroll = 1 << logUnroll
	advance := func(words int) {
		for _, p := range pointers {
			LEAQ(At(p, 8*words), p)
		}
	}
	turns, odd, done := reg.RCX, Copy(n), NewLabel("done")
	var entries [unroll]LabelRef
	for i := range entries {
		entries[i] = NewLabel("word")
	}
	LEAQ(At(odd, unroll-1), turns)
	SHRQ(U8(logUnroll), turns)
	Unless(JNZ, func() {
		start()
		JMP(done)
	})
	NEGQ(odd)
	ANDQ(Int(unroll-1), odd)
	choose(odd, 0, unroll-1, func(skipped int) {
		start()
		if skipped > 0 {
			advance(-skipped)
		}
		JMP(entries[skipped])
	})
	for i, entry := range entries {
		Place(entry)
		step(8 * i)
	}
	advance(unroll)
	if kept == carryFlag {
		DECQ(turns)
		JNZ(entries[0])
	} else {
		LEAQ(At(turns, -1), turns)
		JumpIfZeroCX(done)
		JMP(entries[0])
	}
	Place(done)
}

// choose emits body for each value from lo to hi, and a binary search that runs the one for value. No body may run on
// into the next.
func choose(value reg.Register, lo, hi int, body func(value int)) {
	if lo == hi {
		body(lo)
		return
	}
	mid := (lo + hi) / 2
	CMPQ(value, Int(mid))
	Unless(JG, func() { choose(value, lo, mid, body) })
	choose(value, mid+1, hi, body)
}

// twoOperands emits z = x + y or z = x - y.
func twoOperands(name string, withCarry func(src, dst Op)) {
	Func(name, "func(z, x, y *uint, n int) (carry int)")
	z, x, y := Arg("z"), Arg("x"), Arg("y")
	carry, t := GP64(), GP64()
	carryLoop(ArgMem("n"), carryFlag, []reg.Register{z, x, y}, func() { XORQ(carry, carry) }, func(at int) {
		MOVQ(At(x, at), t)
		withCarry(At(y, at), t)
		MOVQ(t, At(z, at))
	})
	ADCQ(carry, carry)
	Store(carry, Return("carry"))
	RET()
}

// A sum3 emits z = w + x + y or z = w + x - y, on two carry chains. It subtracts by adding the complement and 1, and
// taking 1 from the carry.
type sum3 struct {
	z, w, x, y reg.Register
	zero       reg.Register
	subtract   bool
}

func (s sum3) start() {
	if XORQ(s.zero, s.zero); s.subtract {
		STC()
	}
}

// word emits one word of the sum, with any operand in the place of that of x.
func (s sum3) word(at int, x Op) {
	t := Copy(At(s.y, at))
	if s.subtract {
		NOTQ(t)
	}
	ADCXQ(x, t)
	ADOXQ(At(s.w, at), t)
	MOVQ(t, At(s.z, at))
}

func (s sum3) step(at int) { s.word(at, At(s.x, at)) }

// addCarry adds the carry out of the sum to a register.
func (s sum3) addCarry(to reg.Register) {
	carry := Copy(s.zero)
	ADCXQ(s.zero, carry)
	ADOXQ(s.zero, carry)
	if s.subtract {
		DECQ(carry)
	}
	ADDQ(carry, to)
}

// addBlocks emits nat.addBlocksGo, in three passes.
func addBlocks() {
	Func("addBlocksADX", "func(z, cross *uint, h, nd int, plus bool) (intoC, intoD int)")
	h, intoC, t := ArgMem("h"), GP64(), GP64()
	block := func(i int) reg.Register {
		p := Copy(h)
		IMUL3Q(U8(8*i), p, p)
		ADDQ(ArgMem("z"), p)
		return p
	}
	b, c := block(1), block(2)
	carryLoop(h, carryFlag, []reg.Register{b, c}, func() { XORQ(intoC, intoC) }, func(at int) {
		MOVQ(At(b, at), t)
		ADCQ(At(c, at), t)
		MOVQ(t, At(c, at))
	})
	ADCQ(intoC, intoC)
	intoD := Copy(intoC)

	withCross := func(subtract bool) {
		s := sum3{z: block(1), w: block(2), x: Arg("z"), y: Arg("cross"), zero: GP64(), subtract: subtract}
		carryLoop(h, bothFlags, []reg.Register{s.z, s.w, s.x, s.y}, s.start, s.step)
		s.addCarry(intoC)

		// The pointers have each moved on a block, so z is at c, and w at d. Where d ends, zeros take its place.
		s.w, s.x = s.z, s.w
		rest := Copy(h)
		SUBQ(ArgMem("nd"), rest)
		carryLoop(ArgMem("nd"), bothFlags, []reg.Register{s.z, s.x, s.y}, s.start, s.step)
		MOVQ(rest, reg.RCX)
		loop, done := Here("rest"), NewLabel("done")
		JumpIfZeroCX(done)
		s.word(0, s.zero)
		LEAQ(At(s.z, 8), s.z)
		LEAQ(At(s.y, 8), s.y)
		LEAQ(At(reg.RCX, -1), reg.RCX)
		JMP(loop)
		Place(done)
		s.addCarry(intoD)
		Store(intoC, Return("intoC"))
		Store(intoD, Return("intoD"))
		RET()
	}
	CMPB(ArgMem("plus"), U8(0))
	Unless(JEQ, func() { withCross(false) })
	withCross(true)
}

// addShifted emits z = x + y·2^s for a shift from 1 to 63. BMI2's shifts leave
// the flags alone, and LEA joins their halves.
func addShifted() {
	Func("addShiftedADX", "func(z, x, y *uint, n int, s uint) (carry uint)")
	z, x, y, left := Arg("z"), Arg("x"), Arg("y"), Arg("s")
	right, spill, t, v := Copy(left), GP64(), GP64(), GP64()
	NEGQ(right)
	carryLoop(ArgMem("n"), carryFlag, []reg.Register{z, x, y}, func() { XORQ(spill, spill) }, func(at int) {
		MOVQ(At(y, at), v)
		SHLXQ(left, v, t)
		LEAQ(Indexed(t, spill, 1), t)
		SHRXQ(right, v, spill)
		ADCQ(At(x, at), t)
		MOVQ(t, At(z, at))
	})
	ADCQ(Int(0), spill)
	Store(spill, Return("carry"))
	RET()
}

// halve emits z = (x + y)/2 or (x - y)/2, for a result of n+1 words that fits.
func halve(name string, first, withCarry func(src, dst Op)) {
	Func(name, "func(z, x, y *uint, n int)")
	z, x, y := Arg("z"), Arg("x"), Arg("y")
	one, top, spill, t, v := Copy(Int(1)), Copy(Int(63)), GP64(), GP64(), GP64()
	carryLoop(ArgMem("n"), carryFlag, []reg.Register{z, x, y}, func() {
		MOVQ(At(x, 0), v)
		first(At(y, 0), v)
		SHRXQ(one, v, spill)
	}, func(at int) {
		MOVQ(At(x, at+8), v)
		withCarry(At(y, at+8), v)
		SHLXQ(top, v, t)
		LEAQ(Indexed(t, spill, 1), t)
		SHRXQ(one, v, spill)
		MOVQ(t, At(z, at))
	})
	MOVQ(spill, At(z, 0))
	RET()
}

// third emits z = z/3 for a multiple of 3; see nat.thirdGo. Working with the
// complement makes both chains additions.
func third() {
	Func("thirdADX", "func(z *uint, n int)")
	z, high, below, t, q := Arg("z"), GP64(), GP64(), GP64(), GP64()
	MOVQ(U64(0x5555555555555555), reg.RDX)
	MOVQ(Int(-1), q)
	carryLoop(ArgMem("n"), bothFlags, []reg.Register{z}, func() { XORQ(below, below) }, func(at int) {
		MULXQ(At(z, at), t, high)
		ADOXQ(below, t)
		MOVQ(high, below)
		ADCXQ(t, q)
		MOVQ(q, t)
		NOTQ(t)
		MOVQ(t, At(z, at))
	})
	RET()
}

// shift emits z[i] = x[i+1]·2^left + x[i]/2^right mod B, for n words, at least four. The last vector overlaps the one
// before, so it is read first. z may be x.
func shift() {
	Func("shiftAVX2", "func(z, x *uint, n int, left, right uint)")
	z, x, last, left, right := Arg("z"), Arg("x"), Arg("n"), XMM(), XMM()
	VMOVQ(ArgMem("left"), left)
	VMOVQ(ArgMem("right"), right)
	shifted := func(at reg.Register) reg.VecVirtual {
		low, high := YMM(), YMM()
		VMOVDQU(Indexed(x, at, 8), low)
		VMOVDQU(Indexed(x, at, 8).Offset(8), high)
		VPSRLQ(right, low, low)
		VPSLLQ(left, high, high)
		VPOR(low, high, high)
		return high
	}
	SUBQ(Int(4), last)
	top, at := shifted(last), Copy(Int(0))
	loop := Here("vector")
	VMOVDQU(shifted(at), Indexed(z, at, 8))
	ADDQ(Int(4), at)
	CMPQ(at, last)
	JL(loop)
	VMOVDQU(top, Indexed(z, last, 8))
	VZEROUPPER()
	RET()
}
