package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// Without IFMA a digit has 48 bits, and is held in a double. A vector of four is three words of a number.
const (
	doubleBits    = 48
	doubleLanes   = 4
	wordsInVector = doubleLanes * doubleBits / 64
)

// inEachLane returns a vector in memory.
func inEachLane(bits uint64) Mem { return Table(8, int(bits), int(bits), int(bits), int(bits)) }

// toDoubles converts the number in the named arguments. It has two vectors of zeros before it, and three after.
func toDoubles(pointer, words string) digits {
	const before, after = 2, 3
	const vectors = before + (mostWords+wordsInVector-1)/wordsInVector + after
	d := digits{GP64(), GP64()}
	LEAQ(AllocLocal(32*vectors+64).Offset(32*before+63), d.at)
	ANDQ(Int(-64), d.at)
	// ceil(4·words / 3), by a reciprocal that is exact in this range.
	left := Arg(words)
	IMUL3Q(U8(doubleLanes), left, d.count)
	ADDQ(Int(wordsInVector-1), d.count)
	IMUL3Q(U32(1<<17/3+1), d.count, d.count)
	SHRQ(U8(17), d.count)

	// Each half of a vector gets the 12 bytes of its two digits, and each digit then the exponent of 2^52.
	const zero = 0x80
	spread := []int{0, 1, 2, 3, 4, 5, zero, zero, 6, 7, 8, 9, 10, 11, zero, zero}
	halves, v := YMM(), YMM()
	VMOVDQU(Table(4, 0, 1, 2, 0, 3, 4, 5, 0), halves)
	from, to, twoTo52 := Arg(pointer), Copy(d.at), inEachLane(math.Float64bits(0x1p52))
	store := func() {
		VPERMD(v, halves, v)
		VPSHUFB(Table(1, append(spread, spread...)...), v, v)
		VPOR(twoTo52, v, v)
		VSUBPD(twoTo52, v, v)
		VMOVDQA(v, At(to, 0))
		ADDQ(Int(32), to)
	}
	DECQ(left) // a whole vector may be read while it leaves a word
	Repeat(left, wordsInVector, func() {
		VMOVDQU(At(from, 0), v)
		ADDQ(Int(8*wordsInVector), from)
		store()
	})
	INCQ(left)
	SHLQ(U8(3), left)
	AVX2.LeadingBytes(left).Load(At(from, 0), v)
	store()

	Zero(v)
	for i := range before {
		VMOVDQA(v, At(d.at, -32*(i+1)))
	}
	for i := range after {
		VMOVDQA(v, At(to, 32*i))
	}
	return d
}

// columnSums are those of eight columns, as integers on the stack. A unit of high belongs to the next column.
type columnSums struct{ low, high Mem }

// toWords emits the loop that writes the nz words of z, from the sums that each turn leaves for the columns from c.
//
// Their carries would wait for the last products, and hold up the next. So two sets of sums take turns, and each is
// carried a turn late. A digit is stored as a whole word, whose top two bytes the next one covers. So the last columns,
// which may reach past z, go by way of the stack.
func toWords(turn func(to columnSums, c reg.Register)) {
	const wordsInTurn, setBytes = lanes * doubleBits / 64, 2 * 8 * lanes
	z, left, carry, c, set := Arg("z"), Arg("nz"), Copy(Int(0)), Copy(Int(0)), GP64()
	LEAQ(AllocLocal(4*setBytes).Offset(2*setBytes-1), set)
	ANDQ(Int(-2*setBytes), set)
	sums := columnSums{At(set, 0), At(set, 8*lanes)}
	storeDigits := func(to Mem) {
		for i := range lanes {
			ADDQ(sums.low.Offset(8*i), carry)
			MOVQ(carry, to.Offset(i*doubleBits/8))
			SARQ(U8(doubleBits), carry)
			ADDQ(sums.high.Offset(8*i), carry)
		}
	}
	loop := Here("columns")
	turn(sums, c)
	XORQ(Int(setBytes), set)
	TESTQ(c, c)
	Unless(JZ, func() {
		storeDigits(At(z, 0))
		ADDQ(Int(8*wordsInTurn), z)
		SUBQ(Int(wordsInTurn), left)
	})
	ADDQ(Int(lanes), c)
	CMPQ(left, Int(wordsInTurn))
	JG(loop)

	XORQ(Int(setBytes), set)
	last := AllocLocal(8 * (wordsInTurn + 1))
	storeDigits(last)
	loop = Here("copy")
	DECQ(left)
	MOVQ(Copy(last.Idx(left, 8)), Indexed(z, left, 8))
	JNZ(loop)
}
