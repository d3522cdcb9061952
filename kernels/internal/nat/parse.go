package nat

import (
	"math/bits"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// ParsedWords returns how many words Parse needs for so many digits.
func ParsedWords(digits, base int) int {
	perGroup := radixes[base].digits
	return int(uint(digits+perGroup-1) / uint(perGroup))
}

// Parse sets z to the value of some digits, and reports whether they all are digits of the base. Up to base 36, a
// capital letter is the same as its small one.
func Parse(c *Cutoffs, z []Word, text string, base int) bool {
	r := &radixes[base]
	for i := range z {
		start := max(len(text)-r.digits, 0)
		group, ok := r.parseGroup(text[start:])
		if !ok {
			return false
		}
		z[i], text = group, text[:start]
	}
	switch {
	case base&(base-1) == 0:
		r.pack(z)
	case len(z) < c.Parse:
		r.evaluate(c, z)
	default:
		m := multiplier{c, scratch.Get()}
		m.join(z, r, m.powers(make([]power, 0, usualPowers), r, len(z), c.Parse))
		m.stack.Put()
	}
	return true
}

// join turns the groups in z, the lowest first, into their value, which takes no more words:
//
//	T(n) = 2T(n/2) + M(n) = O(M(n) log n)
func (m multiplier) join(z []Word, r *radix, powers []power) {
	if len(powers) == 0 {
		r.evaluate(m.Cutoffs, z)
		return
	}
	p := &powers[0]
	m.join(z[:p.groups], r, powers[1:])
	m.join(z[p.groups:], r, powers[1:])
	if high := trimmed(z[p.groups:]); len(high) > 0 {
		mark := m.stack.Mark()
		product := scratch.Take[Word](m.stack, len(high)+len(p.words))
		m.mul(product, high, p.words)
		scratch.Clear(high)
		addTo(m.Path, z[p.zeros:], product)
		m.stack.Release(mark)
	}
}

// evaluate is join in O(n²), by Horner's rule. The value grows down from the top of z, into the place of each group
// as that is used. A product is written one word lower than its factor was.
func (r *radix) evaluate(c *Cutoffs, z []Word) {
	for at := len(z) - 2; at >= 0; at-- {
		z[len(z)-1] = mulAddWord(c.Path, z[at:len(z)-1], z[at+1:], r.group, z[at])
	}
}

// pack is join for a base that is a power of two, in O(n).
func (r *radix) pack(z []Word) {
	width := uint(bits.TrailingZeros(uint(r.group))) // less than a word
	var word Word
	var filled uint // its bits
	full := 0
	for _, group := range z {
		word |= group << filled
		if filled += width; filled >= wordBits {
			filled -= wordBits
			z[full], word = word, group>>(width-filled)
			full++
		}
	}
	z[full] = word
	scratch.Clear(z[full+1:])
}

const noDigit = 0xff

// digitValues has the value of each character, for bases up to 36 and for those beyond.
var digitValues = func() (values [2][256]byte) {
	const letters = 26
	for c := range 256 {
		values[0][c], values[1][c] = noDigit, noDigit
	}
	for value, c := range []byte(digitCharacters) {
		values[0][c], values[1][c] = byte(value), byte(value)
		if value >= 10+letters {
			values[0][c] -= letters
		}
	}
	return values
}()

func (r *radix) parseGroup(text string) (group Word, ok bool) {
	for ; r.base == 10 && len(text) >= 8; text = text[8:] {
		value, ok := parseEight(text)
		if !ok {
			return 0, false
		}
		group = group*1e8 + Word(value)
	}
	values := &digitValues[0]
	if r.base > 36 {
		values = &digitValues[1]
	}
	for i := range len(text) {
		digit := Word(values[text[i]])
		if digit >= r.base {
			return 0, false
		}
		group = group*r.base + digit
	}
	return group, true
}

// parseEight is the inverse of eightDigits.
func parseEight(text string) (value uint64, ok bool) {
	const each = 0x01010101_01010101
	_ = text[7]
	x := uint64(text[0]) | uint64(text[1])<<8 | uint64(text[2])<<16 | uint64(text[3])<<24 |
		uint64(text[4])<<32 | uint64(text[5])<<40 | uint64(text[6])<<48 | uint64(text[7])<<56
	x ^= '0' * each
	ok = (x|(x+(0x80-10)*each))&(0x80*each) == 0 // a byte from 10 up has its top bit set in one of the two
	x = (10*x + x>>8) & 0x00ff_00ff_00ff_00ff
	x = (100*x + x>>16) & 0x0000ffff_0000ffff
	return (1e4*x + x>>32) & 0xffffffff, ok
}
