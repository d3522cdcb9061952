package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

const (
	divideUnroll     = 8   // words of the divisor in a turn of the inner loop
	mostDivisorWords = 128 // as in package nat
)

// divide emits nat.usualSteps: the words of a quotient from left - 1 down, for as long as nothing rare happens.
//
// There is a copy of the loop for each number of words that the turns leave over, so that no row begins with a choice.
func divide() {
	FuncWithFrame("usualStepsADX",
		"func(q *uint, left int, u, v *uint, n int, reciprocal uint) (undone int, isOver bool)")
	n := Arg("n")
	d := division{
		left: Arg("left"), u: Arg("u"), v: Arg("v"), top: newPair(),
		turns: AllocLocal(8), safe: AllocLocal(8),
		// go vet takes the offsets of a turn without their index, so those must lie in the frame too.
		rest: AllocLocal(8 * (mostDivisorWords + divideUnroll)).Offset(8 * mostDivisorWords),
		done: NewLabel("done"), over: NewLabel("over"),
	}
	LEAQ(Indexed(d.v, n, 8).Offset(-16), d.v)
	LEAQ(Indexed(d.u, n, 8).Offset(-24), d.u)
	LEAQ(Indexed(d.u, d.left, 8), d.u)
	MOVQ(At(d.u, 16), d.top.hi)
	MOVQ(At(d.u, 8), d.top.lo)
	safe := Copy(At(d.v, 8))
	SUBQ(Int(margin), safe)
	MOVQ(safe, d.safe)
	SUBQ(Int(2), n)
	at := Copy(n)
	NEGQ(at)
	loop := Here("complement")
	t := Copy(Indexed(d.v, at, 8))
	NOTQ(t)
	MOVQ(t, d.rest.Idx(at, 8))
	INCQ(at)
	JNZ(loop)
	odd := Copy(n)
	ANDQ(Int(divideUnroll-1), odd)
	SUBQ(odd, n)
	NEGQ(n)
	MOVQ(n, d.turns)
	MOVB(U8(0), ResultMem("isOver"))

	choose(odd, 0, divideUnroll-1, d.steps)
	Place(d.over)
	MOVB(U8(1), ResultMem("isOver"))
	Place(d.done)
	MOVQ(d.top.hi, At(d.u, 16))
	MOVQ(d.top.lo, At(d.u, 8))
	MOVQ(d.left, ResultMem("undone"))
	RET()
}

// A pair is a number of two words.
type pair struct{ hi, lo reg.Register }

func newPair() pair { return pair{GP64(), GP64()} }

func (p pair) clone() pair { return pair{Copy(p.hi), Copy(p.lo)} }

// margin is more than a top word can be off by, when it is found ahead.
const margin = 5

// A division is the state of its loop.
type division struct {
	left       reg.Register
	u, v       reg.Register // at the second word of the divisor from the top, and at the word that it meets
	top        pair         // of the remainder
	turns      Mem          // minus the words in the whole turns of a row
	rest       Mem          // the end of the complement of the divisor, less its top two words
	safe       Mem          // its top word, less the margin
	done, over LabelRef
}

// steps emits the loop. A word of the quotient takes as long to find as a row of twenty words takes, and would have to
// wait for the row before. So it is found ahead of that row, from the borrow that the row's top product foretells. The
// true borrow is at most 2 more, which changes the word only if the remainder is near 0 or near the divisor. Then it is
// found again.
func (d division) steps(odd int) {
	exactly := Here("exactly")
	CMPQ(d.top.hi, At(d.v, 8))
	JEQ(d.done)
	d.guess(d.top, At(d.u, 0))
	d.correct(d.top)

	loop := Here("step")
	current := func() Mem { return Indexed(Arg("q"), d.left, 8).Offset(-8) }
	MOVQ(word, current())
	ahead, foretold := d.top.clone(), GP64()
	MULXQ(At(d.v, -8), GP64(), foretold)
	SUBQ(foretold, ahead.lo)
	SBBQ(Int(0), ahead.hi)
	d.guess(ahead, Int(0))
	ADDQ(foretold, ahead.hi)
	next := Copy(word)

	MOVQ(current(), word)
	borrow := d.subtractRow(odd)
	SUBQ(Int(8), d.u)
	SUBQ(borrow, d.top.lo)
	SBBQ(Int(0), d.top.hi)
	DECQ(d.left)
	JCS(d.over)
	JZ(d.done)

	// What was left of the words as foretold becomes what is left of the true ones.
	SUBQ(borrow, ahead.hi)
	ADDQ(At(d.u, 0), ahead.lo)
	ADCQ(Int(0), ahead.hi)
	CMPQ(d.top.hi, d.safe)
	JCC(exactly)
	lessOne := GP64()
	LEAQ(At(ahead.hi, -1), lessOne)
	CMPQ(lessOne, d.safe)
	JCC(exactly)
	MOVQ(ahead.hi, d.top.hi)
	MOVQ(ahead.lo, d.top.lo)
	MOVQ(next, word)
	JMP(loop)
}

// guess is nat.topDivisor.divide of r·B + u0, but for its last correction. It leaves the quotient in word, and the
// remainder in r.
func (d division) guess(r pair, u0 Op) {
	hi, lo := At(d.v, 8), At(d.v, 0)
	q, fraction, p := GP64(), GP64(), newPair()
	MOVQ(r.hi, word)
	MULXQ(ArgMem("reciprocal"), fraction, q)
	ADDQ(r.lo, fraction)
	ADCQ(q, word)

	MOVQ(r.lo, r.hi)
	MOVQ(u0, r.lo)
	SUBQ(lo, r.lo)
	SBBQ(hi, r.hi)
	MOVQ(hi, q)
	IMULQ(word, q)
	MULXQ(lo, p.lo, p.hi)
	SUBQ(q, r.hi)
	SUBQ(p.lo, r.lo)
	SBBQ(p.hi, r.hi)

	p = r.clone()
	ADDQ(lo, p.lo)
	ADCQ(hi, p.hi)
	CMPQ(r.hi, fraction)
	CMOVQCC(p.lo, r.lo)
	CMOVQCC(p.hi, r.hi)
	ADCQ(Int(0), word)
}

// correct finishes what guess began.
func (d division) correct(r pair) {
	less := r.clone()
	SUBQ(At(d.v, 0), less.lo)
	SBBQ(At(d.v, 8), less.hi)
	CMOVQCC(less.lo, r.lo)
	CMOVQCC(less.hi, r.hi)
	SBBQ(Int(-1), word)
}

// subtractRow takes word times the rest of the divisor from the remainder, and returns the word that is borrowed. For
// m words, -q·v = q·(the complement of v) + q - q·B^m, so both carry chains add.
func (d division) subtractRow(odd int) reg.Register {
	below, high, t, index := Copy(word), reg.Register(GP64()), GP64(), reg.RCX
	columns := func(from, end int) {
		for at := from; at < end; at++ {
			u := Indexed(d.u, index, 8).Offset(8 * at)
			MULXQ(d.rest.Idx(index, 8).Offset(8*at), t, high)
			ADOXQ(below, t)
			ADCXQ(u, t)
			MOVQ(t, u)
			below, high = high, below
		}
	}
	MOVQ(d.turns, index)
	XORQ(t, t)
	columns(-odd, 0)
	// JCXZQ reaches only 127 bytes, so it sits beside its target.
	test, done := NewLabel("test"), NewLabel("row")
	JMP(test)
	top := Here("turn")
	columns(0, divideUnroll)
	LEAQ(At(index, divideUnroll), index)
	Place(test)
	JumpIfZeroCX(done)
	JMP(top)
	Place(done)
	ADOXQ(index, below)
	SBBQ(below, word)
	return word
}

// divideTwice emits nat.wordDivisor.divideTwice. The second division takes each
// word as the first one finds it, and so the two wait for their products together.
func divideTwice() {
	Func("divideTwiceADX", "func(x *uint, n int, d, shift, reciprocal uint) (first, second uint)")
	x, n, d, left := Arg("x"), Arg("n"), Arg("d"), Arg("shift")
	MOVQ(ArgMem("reciprocal"), word)
	first, second, right := Copy(Int(0)), Copy(Int(0)), Copy(left)
	divideAll := func(isShifted bool) {
		loop, at := Here("word"), Indexed(x, n, 8).Offset(-8)
		u := Copy(at)
		for _, r := range []reg.Register{first, second} {
			if isShifted { // as r is already
				spill := GP64()
				SHRXQ(right, u, spill)
				ORQ(spill, r)
				SHLXQ(left, u, u)
			}
			u = divideWord(r, u, d)
		}
		MOVQ(u, at)
		DECQ(n)
		JNZ(loop)
		SHRXQ(left, first, first)
		SHRXQ(left, second, second)
		Store(first, Return("first"))
		Store(second, Return("second"))
		RET()
	}
	NEGQ(right)
	Unless(JZ, func() { divideAll(true) })
	divideAll(false)
}

// divideWord returns the quotient of r·B + u by d, whose reciprocal is in word. It leaves the remainder in r.
func divideWord(r, u, d reg.Register) (quotient reg.Register) {
	q, fraction := GP64(), GP64()
	MULXQ(r, fraction, q)
	ADDQ(u, fraction)
	ADCQ(r, q)
	product := Copy(q)
	IMULQ(d, product)
	MOVQ(u, r)
	SUBQ(d, r)
	SUBQ(product, u) // what q leaves
	SUBQ(product, r) // and what q + 1 does
	CMPQ(fraction, r)
	CMOVQCS(u, r)
	SBBQ(Int(-1), q)
	CMPQ(r, d)
	Unless(JCS, func() {
		SUBQ(d, r)
		INCQ(q)
	})
	return q
}
