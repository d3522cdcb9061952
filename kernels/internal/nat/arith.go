package nat

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/crossover/crossover/internal/cpu"
)

const wordBits = bits.UintSize

// These are the portable twins of the assembly. The loops are unrolled because
// the compiler keeps a carry in the flags only within a straight line.

func addGo(z, x, y []Word) int {
	var c uint
	for ; len(z) >= 4; z, x, y = z[4:], x[4:], y[4:] {
		x, y := x[:4], y[:4]
		var z0, z1, z2, z3 uint
		z0, c = bits.Add(uint(x[0]), uint(y[0]), c)
		z1, c = bits.Add(uint(x[1]), uint(y[1]), c)
		z2, c = bits.Add(uint(x[2]), uint(y[2]), c)
		z3, c = bits.Add(uint(x[3]), uint(y[3]), c)
		z[0], z[1], z[2], z[3] = Word(z0), Word(z1), Word(z2), Word(z3)
	}
	for i := range z {
		var sum uint
		sum, c = bits.Add(uint(x[i]), uint(y[i]), c)
		z[i] = Word(sum)
	}
	return int(c)
}

func subGo(z, x, y []Word) int {
	var b uint
	for ; len(z) >= 4; z, x, y = z[4:], x[4:], y[4:] {
		x, y := x[:4], y[:4]
		var z0, z1, z2, z3 uint
		z0, b = bits.Sub(uint(x[0]), uint(y[0]), b)
		z1, b = bits.Sub(uint(x[1]), uint(y[1]), b)
		z2, b = bits.Sub(uint(x[2]), uint(y[2]), b)
		z3, b = bits.Sub(uint(x[3]), uint(y[3]), b)
		z[0], z[1], z[2], z[3] = Word(z0), Word(z1), Word(z2), Word(z3)
	}
	for i := range z {
		var diff uint
		diff, b = bits.Sub(uint(x[i]), uint(y[i]), b)
		z[i] = Word(diff)
	}
	return -int(b)
}

// addMulGo adds x·y to z and returns the word that carries out.
func addMulGo(z, x []Word, y Word) Word {
	var high, c uint
	for ; len(z) >= 4; z, x = z[4:], x[4:] {
		x := x[:4]
		h0, l0 := bits.Mul(uint(x[0]), uint(y))
		h1, l1 := bits.Mul(uint(x[1]), uint(y))
		h2, l2 := bits.Mul(uint(x[2]), uint(y))
		h3, l3 := bits.Mul(uint(x[3]), uint(y))
		l0, c = bits.Add(l0, high, 0)
		l1, c = bits.Add(l1, h0, c)
		l2, c = bits.Add(l2, h1, c)
		l3, c = bits.Add(l3, h2, c)
		h3, _ = bits.Add(h3, 0, c)
		l0, c = bits.Add(l0, uint(z[0]), 0)
		l1, c = bits.Add(l1, uint(z[1]), c)
		l2, c = bits.Add(l2, uint(z[2]), c)
		l3, c = bits.Add(l3, uint(z[3]), c)
		high, _ = bits.Add(h3, 0, c)
		z[0], z[1], z[2], z[3] = Word(l0), Word(l1), Word(l2), Word(l3)
	}
	for i := range z {
		h, l := bits.Mul(uint(x[i]), uint(y))
		l, c = bits.Add(l, high, 0)
		h, _ = bits.Add(h, 0, c)
		l, c = bits.Add(l, uint(z[i]), 0)
		high, _ = bits.Add(h, 0, c)
		z[i] = Word(l)
	}
	return Word(high)
}

func subMulGo(z, x []Word, y Word) Word {
	var high, b uint
	x = x[:len(z)]
	for i := range z {
		h, l := bits.Mul(uint(x[i]), uint(y))
		l, b = bits.Add(l, high, 0)
		h, _ = bits.Add(h, 0, b)
		l, b = bits.Sub(uint(z[i]), l, 0)
		high, _ = bits.Add(h, 0, b)
		z[i] = Word(l)
	}
	return Word(high)
}

func mulAddWordGo(z, x []Word, y, carry Word) Word {
	x = x[:len(z)]
	for i := range z {
		h, l := bits.Mul(uint(x[i]), uint(y))
		l, c := bits.Add(l, uint(carry), 0)
		h, _ = bits.Add(h, 0, c)
		z[i], carry = Word(l), Word(h)
	}
	return carry
}

// LeavesToMathBig reports whether a divisor of n words is for math/big's schoolbook method, which is faster than ours
// where only it has assembly.
func LeavesToMathBig(c *Cutoffs, n int) bool {
	return !c.Path.Has(cpu.ADX) && n >= 8 && n < min(c.Division.Recursive, c.Division.Newton, 40)
}

// viaMathBig multiplies, and reports that it did, in the range where math/big uses
// the schoolbook method and its rows repay the call. It has assembly for them on
// most architectures, which is half as fast again as Go.
func viaMathBig(z, long, short []Word) bool {
	if len(short) < 8 || len(short) >= 40 {
		return false
	}
	var product, x, y big.Int // it takes slices whose capacities end together for aliases
	product.SetBits(z[:0:len(z)]).Mul(x.SetBits(slices.Clip(long)), y.SetBits(slices.Clip(short)))
	clear(z[copy(z, product.Bits()):])
	return true
}

func schoolbookGo(z, long, short []Word) {
	if viaMathBig(z, long, short) {
		return
	}
	clear(z[:len(long)])
	for i, word := range short {
		z[i+len(long)] = addMulGo(z[i:i+len(long)], long, word)
	}
}

// schoolbookSquareGo forms each x[i]·x[j] with i < j once, doubles the sum, and
// adds the squares.
func schoolbookSquareGo(z, x []Word) {
	n := len(x)
	clear(z[:n])
	for i, word := range x {
		z[n+i] = addMulGo(z[2*i+1:n+i], x[i+1:], word)
	}
	var top, c uint
	for i, word := range x {
		h, l := bits.Mul(uint(word), uint(word))
		z0, z1 := uint(z[2*i]), uint(z[2*i+1])
		l, c = bits.Add(l, z0<<1|top, c)
		h, c = bits.Add(h, z1<<1|z0>>(wordBits-1), c)
		z[2*i], z[2*i+1], top = Word(l), Word(h), z1>>(wordBits-1)
	}
}

func addShiftedGo(z, x, y []Word, s uint) Word {
	var spill, c uint
	for i := range z {
		sum, word := uint(0), uint(y[i])
		sum, c = bits.Add(uint(x[i]), word<<(s%wordBits)|spill, c)
		z[i], spill = Word(sum), word>>(-s%wordBits)
	}
	return Word(spill + c)
}

func halveGo(z, x, y []Word, plus bool) {
	if plus {
		addGo(z, x, y)
	} else {
		subGo(z, x, y)
	}
	for i, next := range z[1:] {
		z[i] = z[i]>>1 | next<<(wordBits-1)
	}
	z[len(z)-1] >>= 1
}

// thirdGo divides without dividing. With d = (B-1)/3, the quotient q has
// z·d = q·B - q, so q = q·B - z·d, and each word of q follows from the one below.
func thirdGo(z []Word) {
	const d = ^uint(0) / 3
	var q, below, c, b uint
	for i, word := range z {
		h, l := bits.Mul(uint(word), d)
		l, c = bits.Add(l, below, c)
		q, b = bits.Sub(q, l, b)
		z[i], below = Word(q), h
	}
}

func clearLowGo(t, m []Word, inverse Word) {
	for i := range m {
		t[i] = addMulGo(t[i:i+len(m)], m, t[i]*inverse)
	}
}
