package nat

import (
	"math/bits"

	"github.com/crossover/crossover/internal/cpu"
)

// The linear operations work on len(z) words, and z may be any of the operands.
// They return the carry out of the top, which is negative for a borrow.

// addSigned sets z = x + y if plus, else z = x - y.
func addSigned(p cpu.Path, z, x, y []Word, plus bool) int {
	if plus {
		return add(p, z, x, y)
	}
	return sub(p, z, x, y)
}

// carryInto adds a small carry of either sign to z.
func carryInto(z []Word, carry int) int {
	for i := 0; carry != 0 && i < len(z); i++ {
		sum, out := bits.Add(uint(z[i]), uint(carry), 0)
		z[i], carry = Word(sum), int(out)+carry>>(bits.UintSize-1)
	}
	return carry
}

// addTo adds x to z, which is at least as long.
func addTo(p cpu.Path, z, x []Word) int {
	return carryInto(z[len(x):], add(p, z[:len(x)], z, x))
}

// subFrom subtracts x from z, which is at least as long.
func subFrom(p cpu.Path, z, x []Word) int {
	return carryInto(z[len(x):], sub(p, z[:len(x)], z, x))
}

// addShort sets z = x + y, where y may be shorter.
func addShort(p cpu.Path, z, x, y []Word) int {
	copyWords(z[len(y):], x[len(y):])
	return carryInto(z[len(y):], add(p, z[:len(y)], x, y))
}

// copyWords is for what is usually a word or two, and may be millions.
func copyWords(z, x []Word) {
	for i := range z {
		z[i] = x[i]
	}
}

// absDiff sets z = |x - y| and reports whether x < y. It needs
// len(z) = len(x) ≥ len(y), and z apart from y.
func absDiff(p cpu.Path, z, x, y []Word) (negative bool) {
	n := len(x)
	for n > len(y) && x[n-1] == 0 {
		n--
		z[n] = 0
	}
	if n > len(y) {
		copyWords(z[len(y):n], x[len(y):])
		carryInto(z[len(y):n], sub(p, z[:len(y)], x, y))
		return false
	}
	for n > 0 && x[n-1] == y[n-1] {
		n--
		z[n] = 0
	}
	if negative = n > 0 && x[n-1] < y[n-1]; negative {
		x, y = y, x
	}
	sub(p, z[:n], x, y)
	return negative
}

// less reports whether x < y, which are of one length.
func less(x, y []Word) bool {
	i := len(x) - 1
	for i > 0 && x[i] == y[i] {
		i--
	}
	return x[i] < y[i]
}

// shiftLeft sets z = x·2^s, for a shift of less than a word, and returns the word above.
func shiftLeft(z, x []Word, s uint) (spill Word) {
	left, right := s%wordBits, (wordBits-1-s)%wordBits
	z = z[:len(x)]
	for i, word := range x {
		z[i], spill = word<<left|spill, word>>1>>right
	}
	return spill
}

// shiftRight sets z = x/2^s, for a shift of less than a word.
func shiftRight(z, x []Word, s uint) {
	right, left := s%wordBits, (wordBits-1-s)%wordBits
	below, above := x[0]>>right, x[1:]
	z = z[:len(x)]
	for i, word := range above {
		z[i], below = below|word<<1<<left, word>>right
	}
	z[len(above)] = below
}
