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

// carryInto adds a small carry of either sign to z. Whether that is 0 cannot be predicted, so it is tested
// only after the first word, which it hardly ever passes.
func carryInto(z []Word, carry int) int {
	for i, word := range z {
		sum, out := bits.Add(uint(word), uint(carry), 0)
		if z[i], carry = Word(sum), int(out)+carry>>(bits.UintSize-1); carry == 0 {
			break
		}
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
func shiftLeft(p cpu.Path, z, x []Word, s uint) (spill Word) {
	if suitsVectorShift(p, len(x)) && &z[0] != &x[0] {
		shiftPairs(z[1:len(x)], x, wordBits-s)
		z[0] = x[0] << s
		return x[len(x)-1] >> (wordBits - s)
	}
	left, right := s%wordBits, (wordBits-1-s)%wordBits
	z = z[:len(x)]
	for i, word := range x {
		z[i], spill = word<<left|spill, word>>1>>right
	}
	return spill
}

// shiftRight sets z = x/2^s, for a shift of less than a word.
func shiftRight(p cpu.Path, z, x []Word, s uint) {
	if top := len(x) - 1; suitsVectorShift(p, len(x)) {
		shiftPairs(z[:top], x, s)
		z[top] = x[top] >> s
		return
	}
	right, left := s%wordBits, (wordBits-1-s)%wordBits
	below, above := x[0]>>right, x[1:]
	z = z[:len(x)]
	for i, word := range above {
		z[i], below = below|word<<1<<left, word>>right
	}
	z[len(above)] = below
}

func fill(z []Word, word Word) {
	for i := range z {
		z[i] = word
	}
}

// toMagnitude reports whether z is negative in two's complement, and if so sets it to 1 less than its magnitude.
func toMagnitude(z []Word) (wasNegative bool) {
	if int(z[len(z)-1]) >= 0 {
		return false
	}
	for i := range z {
		z[i] = ^z[i]
	}
	return true
}
