package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// The columns of doubles are those of columns.go, in two vectors. Four operations add an exact product to a column:
//
//	next = high + x·y             high is from 2^100 to 2^101, so this rounds to a multiple of 2^48
//	low += x·y + (high - next)    what was rounded off: a whole number of at most 2^47, of either sign
//
// Sixteen products keep high in its range, and low from 2^52 to 2^53. In each range the bits of a double count its
// last places, so a subtraction of integers then gives the sums.
const (
	highStart, lowStart = 0x1p100, 0x1.8p52

	// runDigits of y give each of two sets of sums its sixteen products.
	runDigits = 2 * 16
)

// A run is the sums of at most runDigits digits: two sets, so that no product waits for the one before.
type run struct{ low, high [2][2]reg.VecVirtual }

func newRun() (r run) {
	for set := range 2 {
		for i := range 2 {
			r.low[set][i], r.high[set][i] = YMM(), YMM()
			VMOVDQU(inEachLane(math.Float64bits(lowStart)), r.low[set][i])
			VMOVDQU(inEachLane(math.Float64bits(highStart)), r.high[set][i])
		}
	}
	return r
}

// step emits the products of some digits of y. window returns what digit j multiplies in vector i, or nil for zeros.
func (r run) step(y reg.Register, window func(j, i int) reg.VecVirtual) {
	for j := range stepDigits {
		digit := YMM()
		VBROADCASTSD(At(y, 8*j), digit)
		for i := 1; i >= 0; i-- {
			x := window(j, i)
			if x == nil {
				continue
			}
			low, high, rest := r.low[j%2][i], r.high[j%2][i], YMM()
			VMOVAPD(high, rest)
			VFMADD231PD(x, digit, high)
			VSUBPD(high, rest, rest)
			VFMADD231PD(x, digit, rest)
			VADDPD(rest, low, low)
		}
	}
}

// steps emits those of the digits that are left, up to a whole run. It moves digit and window on.
func (r run) steps(digit, window, left reg.Register) {
	count := Copy(Int(runDigits))
	CMPQ(left, count)
	CMOVQLT(left, count)
	// The upper vector has the windows that the lower one had a step before.
	kept := AVX2.Vectors(stepDigits)
	for j, v := range kept {
		VMOVUPD(At(window, 32-8*j), v)
	}
	loop := Here("step")
	r.step(digit, func(j, i int) reg.VecVirtual {
		if i == 0 {
			VMOVUPD(At(window, -8*j), kept[j])
		}
		return kept[j]
	})
	ADDQ(Int(8*stepDigits), digit)
	SUBQ(Int(8*stepDigits), window)
	SUBQ(Int(stepDigits), count)
	JG(loop)
}

// store writes the sums as integers, plus so many times what was there before.
func (r run) store(to columnSums, timesBefore int) {
	store := func(a, b reg.VecVirtual, start float64, at Mem) {
		VPADDQ(b, a, a)
		VPSUBQ(inEachLane(2*math.Float64bits(start)), a, a)
		for range timesBefore {
			VPADDQ(at, a, a)
		}
		VMOVDQA(a, at)
	}
	for i := range 2 {
		store(r.low[0][i], r.low[1][i], lowStart, to.low.Offset(32*i))
		store(r.high[0][i], r.high[1][i], highStart, to.high.Offset(32*i))
	}
}

// sumDoubles emits the runs for the columns from c, up to digit end of y. It returns the next digit and its window.
func sumDoubles(to columnSums, x, y digits, c, end reg.Register) (digit, window reg.Register) {
	digit, window = firstDigit(x, y, c, end)
	r := newRun()
	Unless(JLE, func() { r.steps(digit, window, end) })
	r.store(to, 0)
	SUBQ(Int(runDigits), end)
	Unless(JLE, func() {
		loop := Here("run")
		r := newRun()
		r.steps(digit, window, end)
		r.store(to, 1)
		SUBQ(Int(runDigits), end)
		JG(loop)
	})
	return digit, window
}

// doubleProduct emits the routine that sets z to the low nz words of x·y.
func doubleProduct() {
	FuncWithFrame("schoolbookFMA", "func(z *uint64, nz int, x *uint64, nx int, y *uint64, ny int)")
	x, y := toDoubles("x", "nx"), toDoubles("y", "ny")
	toWords(func(to columnSums, c reg.Register) { sumDoubles(to, x, y, c, digitsUpTo(y, c)) })
	VZEROUPPER()
	RET()
}

// doubleSquare emits the routine that sets z = x². The products x[i]·x[j] with i > j count twice. Digit c/2 + j has its
// square in lane 2j, and such products past that.
func doubleSquare() {
	FuncWithFrame("squareFMA", "func(z *uint64, nz int, x *uint64, nx int)")
	x := toDoubles("x", "nx")
	toWords(func(to columnSums, c reg.Register) {
		end := Copy(c)
		SHRQ(U8(1), end)
		digit, window := sumDoubles(to, x, x, c, end)
		r := newRun()
		r.step(digit, func(j, i int) reg.VecVirtual { return weighted(At(window, 32*i-8*j), doubleLanes*i-2*j) })
		r.store(to, 2)
	})
	VZEROUPPER()
	RET()
}

// weighted loads a window whose first lane is so far past the diagonal, and multiplies each lane by how often it
// counts. It returns nil if none does.
func weighted(window Mem, past int) reg.VecVirtual {
	if past+doubleLanes <= 0 {
		return nil
	}
	var weights []int
	for lane := range doubleLanes {
		weights = append(weights, int(math.Float64bits(float64(min(max(past+lane+1, 0), 2)))))
	}
	x := YMM()
	VMOVUPD(window, x)
	VMULPD(Table(8, weights...), x, x)
	return x
}
