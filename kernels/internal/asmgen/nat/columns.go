package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// The schoolbook method on digits makes eight columns at a time, from column c:
//
//	sums[lane] = Σ y[j] · x[c + lane - j]
//
// Each digit of y is broadcast, and multiplies a window that slides down x.

// stepDigits is the digits of y in a step of the loop. The zeros round x and y make up
// for the odd ones.
const stepDigits = 4

// columns holds two sets of sums, so that no product waits for the one before.
type columns struct {
	low, high [2]reg.VecVirtual
	y, window reg.Register // the next digit, and its window
}

// digitsUpTo returns how many digits of y reach the columns from c.
func digitsUpTo(y digits, c reg.Register) reg.Register {
	end := GP64()
	LEAQ(At(c, lanes), end)
	CMPQ(end, y.count)
	CMOVQGT(y.count, end)
	return end
}

// firstDigit returns the first digit of y for the columns from c, and its window. Earlier digits have their windows
// past the top of x. It takes their number from end, and leaves the flags of that.
func firstDigit(x, y digits, c, end reg.Register) (digit, window reg.Register) {
	digit, window = GP64(), Copy(c)
	j, zero := GP64(), Copy(Int(0))
	LEAQ(At(c, 1), j)
	SUBQ(x.count, j)
	CMOVQLT(zero, j)
	ANDQ(Int(-stepDigits), j)
	LEAQ(Indexed(y.at, j, 8), digit)
	SUBQ(j, window)
	LEAQ(Indexed(x.at, window, 8), window)
	SUBQ(j, end)
	return digit, window
}

// sumColumns emits the steps for the columns from c, up to digit end of y.
func sumColumns(x, y digits, c, end reg.Register) columns {
	var s columns
	for i := range 2 {
		s.low[i], s.high[i] = ZMM(), ZMM()
		Zero(s.low[i])
		Zero(s.high[i])
	}
	s.y, s.window = firstDigit(x, y, c, end)
	Unless(JLE, func() {
		loop := Here("step")
		s.step(nil)
		ADDQ(Int(8*stepDigits), s.y)
		SUBQ(Int(8*stepDigits), s.window)
		SUBQ(Int(stepDigits), end)
		JG(loop)
	})
	return s
}

// step emits the products of some digits, in only the lanes of their masks if they have any.
func (s columns) step(masks []reg.OpmaskVirtual) {
	for i := range stepDigits {
		digit, window := ZMM(), ZMM()
		VPBROADCASTQ(At(s.y, 8*i), digit)
		if masks == nil {
			VMOVDQU64(At(s.window, -8*i), window)
		} else {
			VMOVDQU64_Z(At(s.window, -8*i), masks[i], window)
		}
		VPMADD52LUQ(window, digit, s.low[i%2])
		VPMADD52HUQ(window, digit, s.high[i%2])
	}
}

func (s columns) total() (low, high reg.VecVirtual) {
	VPADDQ(s.low[1], s.low[0], s.low[0])
	VPADDQ(s.high[1], s.high[0], s.high[0])
	return s.low[0], s.high[0]
}

// digitProduct emits the routine that sets z to the low nz words of x·y.
func digitProduct() {
	FuncWithFrame("schoolbookIFMA", "func(z *uint64, nz int, x *uint64, nx int, y *uint64, ny int)")
	x, y, out, c := toDigits("x", "nx"), toDigits("y", "ny"), newCarrier(), Copy(Int(0))
	loop := Here("columns")
	low, high := sumColumns(x, y, c, digitsUpTo(y, c)).total()
	ADDQ(Int(lanes), c)
	out.write(low, high, loop)
	VZEROUPPER()
	RET()
}

// digitSquare emits the routine that sets z = x². It doubles the products x[i]·x[j] with
// i > j, and adds the squares. Digit c/2 + i has such products only past lane 2i.
func digitSquare() {
	FuncWithFrame("squareIFMA", "func(z *uint64, nz int, x *uint64, nx int)")
	x, out, c := toDigits("x", "nx"), newCarrier(), Copy(Int(0))
	maskOf := func(bits int) reg.OpmaskVirtual {
		mask := K()
		KMOVW(Table(4, bits&0xff), mask)
		return mask
	}
	var past []reg.OpmaskVirtual
	for i := range stepDigits {
		past = append(past, maskOf(-2<<(2*i)))
	}
	even := maskOf(0b01010101)

	loop, end := Here("columns"), Copy(c)
	SHRQ(U8(1), end)
	s := sumColumns(x, x, c, end)
	s.step(past)
	low, high := s.total()
	VPADDQ(low, low, low)
	VPADDQ(high, high, high)
	diagonal := ZMM()
	VPEXPANDQ_Z(At(s.y, 0), even, diagonal)
	VPMADD52LUQ(diagonal, diagonal, low)
	VPMADD52HUQ(diagonal, diagonal, high)
	ADDQ(Int(lanes), c)
	out.write(low, high, loop)
	VZEROUPPER()
	RET()
}
