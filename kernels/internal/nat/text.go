package nat

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Text returns the digits of x, after at least one zero. x is not empty, and its top word is not zero.
func Text(c *Cutoffs, x []Word, base int) []byte {
	r := &radixes[base]
	groups := r.groupsIn(x)
	text := make([]byte, 1+groups*r.digits)
	text[0] = '0'
	const onStack = 16 // words, up to which borrowing them would be much of the time
	if len(x) <= onStack && len(x) < c.Text {
		var room [onStack]Word
		r.format(c.Path, text[1:], room[:copy(room[:], x)])
		return text
	}
	m := multiplier{c, scratch.Get()}
	// Room that grows with the products, which come from the least up, would leave much of itself unused.
	const mostInUse = 10
	mark := m.stack.Mark()
	scratch.Take[Word](m.stack, mostInUse*len(x))
	m.stack.Release(mark)

	spoilt := scratch.Take[Word](m.stack, len(x))
	scratch.Copy(spoilt, x)
	var powers []power
	if len(x) >= c.Text {
		powers = m.powers(make([]power, 0, usualPowers), r, groups, min(c.Text, groups))
	}
	m.splitText(text[1:], spoilt, r, powers, m.divisorsOf(make([]divisor, 0, usualPowers), powers))
	m.stack.Put()
	return text
}

// groupsIn returns no fewer than x has.
func (r *radix) groupsIn(x []Word) int {
	const safety = 1 + 1e-12 // against rounding
	length := float64(len(x)-1)*wordBits + float64(bits.Len(uint(x[len(x)-1])))
	return int(safety*length/r.bits) + 1
}

// divisorsOf fills a list with each power, prepared for division in its place. All the quotients of one level share
// its reciprocal, which so repays its cost at a smaller size, and at a greater length.
func (m multiplier) divisorsOf(divisors []divisor, powers []power) []divisor {
	const mostGain = 4
	for level, p := range powers {
		d, n, quotients := newDivisor(m.Path, p.words, p.words), len(p.words), 1<<min(level, 20)
		if n >= m.Division.Newton/min(quotients, mostGain) {
			k := p.zeros + n + 2
			blocks := (k + n - 1) / n
			b := blockFor(k, n) * int(math.Sqrt(float64(2*quotients)))
			d.reciprocal = m.newReciprocal(d.v, min(b, (k+blocks-1)/blocks))
		}
		divisors = append(divisors, d)
	}
	return divisors
}

// splitText fills text, which is whole groups, with the digits of x, and spoils x. A power of the base cuts both
// in two:
//
//	T(n) = 2T(n/2) + M(n) = O(M(n) log n)
func (m multiplier) splitText(text []byte, x []Word, r *radix, powers []power, divisors []divisor) {
	x = trimmed(x)
	if len(powers) == 0 {
		r.format(m.Path, text, x)
		return
	}
	p := &powers[0]
	cut, length := len(text)-p.groups*r.digits, p.zeros+len(p.words)
	mark := m.stack.Mark()
	var q []Word
	if len(x) >= length {
		q = scratch.Take[Word](m.stack, len(x)-length+1)
		m.quoRem(q, x[p.zeros:length], x[p.zeros:], &divisors[0])
		x = x[:length]
	}
	m.splitText(text[:cut], q, r, powers[1:], divisors[1:])
	m.stack.Release(mark)
	m.splitText(text[cut:], x, r, powers[1:], divisors[1:])
}

// format is split in O(n²), from the end.
func (r *radix) format(p cpu.Path, text []byte, x []Word) {
	end := len(text)
	for x = trimmed(x); len(x) > 2; x, end = trimmed(x), end-2*r.digits {
		low, high := r.divisor.divideTwice(p, x)
		r.formatGroup(text[end-r.digits:end], low)
		r.formatGroup(text[end-2*r.digits:end-r.digits], high)
	}
	for ; end > 0; end -= r.digits {
		var group Word
		switch x = trimmed(x); {
		case len(x) == 1 && x[0] < r.group:
			group, x = x[0], nil
		case len(x) > 0:
			group = r.divisor.divide(x, x)
		}
		r.formatGroup(text[end-r.digits:end], group)
	}
}

const digitCharacters = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

func (r *radix) formatGroup(text []byte, group Word) {
	if r.base == 10 && wordBits == 64 { // 19 digits
		g := uint64(group)
		upper := g / 1e8
		top := uint32(g / 1e16)
		hundreds, tens := top*41>>12, top*205>>11 // which are exact below 1,000
		text = text[:19]
		binary.LittleEndian.PutUint32(text, hundreds|(tens-10*hundreds)<<8|(top-10*tens)<<16|0x303030)
		binary.LittleEndian.PutUint64(text[3:], eightDigits(upper-1e8*uint64(top)))
		binary.LittleEndian.PutUint64(text[11:], eightDigits(g-1e8*upper))
		return
	}
	// As a fraction of r.group, rounded up, it gives a digit with each product by the base. The error stays
	// below 1/B of a unit in the first place, and so below one in the last.
	fraction, _ := bits.Div(uint(group), uint(r.group-1), uint(r.group))
	for i := range text {
		var digit uint
		digit, fraction = bits.Mul(fraction, uint(r.base))
		text[i] = digitCharacters[digit]
	}
}

// eightDigits returns those of a number below 10⁸, the first in the lowest byte. It halves the number three times
// over, with the halves side by side in one word. The first product of each step divides by 10⁴, 100 or 10, exactly for
// such small numbers, and the second takes the quotient out of x and puts it below.
func eightDigits(x uint64) uint64 {
	x = x<<32 - (x*109951163>>40)*(1e4<<32-1)
	x = x<<16 - (x*5243>>19&0x0000007f_0000007f)*(100<<16-1)
	x = x<<8 - (x*103>>10&0x000f_000f_000f_000f)*(10<<8-1)
	return x | 0x30303030_30303030
}
