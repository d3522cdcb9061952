package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// IFMA multiplies digits of 52 bits. A vector of eight is 13 half words of a number.
const (
	digitBits   = 52
	lanes       = 8
	halvesInRun = lanes * digitBits / 32

	// mostWords is nat.maxDigitWords. A column then adds fewer than 2^11 half products,
	// each below 2^52, so it fits in a word with its carry.
	mostWords = 512
)

func vectorOf(bytes int, values ...int) reg.VecVirtual {
	v := ZMM()
	VMOVDQU64(Table(bytes, values...), v)
	return v
}

// Digit i starts in byte firstByte(i), and an odd one in the middle of that.
func firstByte(i int) int { return i * digitBits / 8 }

func oddShifts() reg.VecVirtual { return vectorOf(8, 0, 4, 0, 4, 0, 4, 0, 4) }

// halvesOf returns the half words in the words that the named argument counts.
func halvesOf(words string) reg.Register {
	n := Arg(words)
	ADDQ(n, n)
	return n
}

// nextRun returns the mask of the half words of one vector of digits, among those left.
func nextRun(left reg.Register) reg.OpmaskVirtual {
	count, bits, mask := Copy(Int(halvesInRun)), GP64(), K()
	CMPQ(left, count)
	CMOVQLT(left, count)
	MOVQ(Int(-1), bits)
	BZHIQ(count, bits, bits)
	KMOVW(bits.As32(), mask)
	return mask
}

// digits is a number on the stack, with a vector of zeros before it and two after. The
// top 12 bits of each digit are left as they fall, since IFMA ignores them.
type digits struct{ at, count reg.Register }

// toDigits converts the number in the named arguments.
func toDigits(pointer, words string) digits {
	const vectors = (2*mostWords+halvesInRun-1)/halvesInRun + 3
	d := digits{GP64(), GP64()}
	LEAQ(AllocLocal(64*(vectors+1)).Offset(127), d.at)
	ANDQ(Int(-64), d.at)
	// ceil(16·words / 13), by a reciprocal that is exact in this range.
	IMUL3Q(U8(16), Arg(words), d.count)
	ADDQ(Int(12), d.count)
	IMUL3Q(U32(1<<18/13+1), d.count, d.count)
	SHRQ(U8(18), d.count)

	var spread []int
	for b := range 64 {
		spread = append(spread, firstByte(b/8)+b%8)
	}
	order, shifts, v := vectorOf(1, spread...), oddShifts(), ZMM()
	from, to, left := Arg(pointer), Copy(d.at), halvesOf(words)
	loop := Here("convert")
	VMOVDQU32_Z(At(from, 0), nextRun(left), v)
	VPERMB(v, order, v)
	VPSRLVQ(shifts, v, v)
	VMOVDQA64(v, At(to, 0))
	ADDQ(Int(4*halvesInRun), from)
	ADDQ(Int(64), to)
	SUBQ(Int(halvesInRun), left)
	JG(loop)
	Zero(v)
	for _, pad := range []Mem{At(d.at, -64), At(to, 0), At(to, 64)} {
		VMOVDQA64(v, pad)
	}
	return d
}

// A carrier turns vectors of column sums, from the lowest up, into the words of z.
type carrier struct {
	z, left          reg.Register   // the half words that are still to be written
	ripple           reg.GPVirtual  // a carry of one into the next vector
	high, over       reg.VecVirtual // of the last vector, whose top lanes go into the next
	largest, shifts  reg.VecVirtual
	evens, odds, one reg.VecVirtual
}

func newCarrier() *carrier {
	// A byte of the words comes from an even digit, an odd one, or both. Byte 7 is zero.
	var from [2][]int
	for parity := range from {
		for b := range 64 {
			source := 7
			for i := parity; i < lanes; i += 2 {
				if at := b - firstByte(i); at >= 0 && at < 7 {
					source = 8*i + at
				}
			}
			from[parity] = append(from[parity], source)
		}
	}
	c := &carrier{
		z: Arg("z"), left: halvesOf("nz"), ripple: GP64(), high: ZMM(), over: ZMM(), largest: ZMM(), one: ZMM(),
		shifts: oddShifts(), evens: vectorOf(1, from[0]...), odds: vectorOf(1, from[1]...),
	}
	XORQ(c.ripple, c.ripple)
	Zero(c.high)
	Zero(c.over)
	VPBROADCASTQ(Table(8, 1<<digitBits-1), c.largest)
	VPBROADCASTQ(Table(8, 1), c.one)
	return c
}

// write stores eight columns, from the sums of the low and the high halves of their
// products, and jumps to more unless they were the last.
func (c *carrier) write(low, high reg.VecVirtual, more LabelRef) {
	addOneLaneUp := func(v, last reg.VecVirtual) {
		VALIGNQ(U8(lanes-1), last, v, last)
		VPADDQ(last, low, low)
		VMOVDQA64(v, last)
	}
	addOneLaneUp(high, c.high)
	over := ZMM()
	VPSRLQ(U8(digitBits), low, over)
	VPANDQ(c.largest, low, low)
	addOneLaneUp(over, c.over)

	// Each digit now carries one at most, and passes one on only if it is all ones. With a
	// bit for each lane, an addition of integers finds the lanes that receive one.
	carries, passes, mask := GP64(), GP64(), K()
	VPCMPGTQ(c.largest, low, mask)
	KMOVW(mask, carries.As32())
	VPCMPEQQ(c.largest, low, mask)
	KMOVW(mask, passes.As32())
	LEAQ(Indexed(c.ripple, carries, 2), carries)
	LEAQ(Indexed(carries, passes, 1), c.ripple)
	XORQ(c.ripple, passes)
	SHRQ(U8(lanes), c.ripple)
	KMOVW(passes.As32(), mask)
	VPADDQ(c.one, low, mask, low)
	VPANDQ(c.largest, low, low)

	even := ZMM()
	VPSLLVQ(c.shifts, low, low)
	VPERMB(low, c.evens, even)
	VPERMB(low, c.odds, low)
	VPORQ(even, low, low)
	VMOVDQU32(low, nextRun(c.left), At(c.z, 0))
	ADDQ(Int(4*halvesInRun), c.z)
	SUBQ(Int(halvesInRun), c.left)
	JG(more)
}
