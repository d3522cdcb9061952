package nat

import (
	"math"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// MaxBase is the greatest that has digits: 0 to 9, a to z, and A to Z.
const MaxBase = 62

// MinSplit is the fewest words whose conversion can be split, so that each power has two.
const MinSplit = 8

// A radix is a base, whose digits are handled a group at a time: as many as a word always holds.
type radix struct {
	base   Word
	digits int     // in a group
	group  Word    // base^digits
	bits   float64 // its logarithm

	divisor wordDivisor // of group
}

var radixes = func() (all [MaxBase + 1]radix) {
	for base := Word(2); base <= MaxBase; base++ {
		r := radix{base: base, digits: 1, group: base}
		for r.group <= ^Word(0)/base {
			r.digits, r.group = r.digits+1, r.group*base
		}
		r.bits = math.Log2(float64(r.group))
		r.divisor = newWordDivisor(r.group)
		all[base] = r
	}
	return all
}()

// A power is radix.group^groups. In an even base it ends in many zero words, 30% of all in base 10, and those
// are kept out of every product and quotient.
type power struct {
	groups int
	words  []Word
	zeros  int
}

// usualPowers fit in a list on the stack. A number that needs more takes milliseconds, beside which allocating is
// nothing.
const usualPowers = 8

// powers fills a list with those that halve so many groups again and again, the greatest first, until the
// parts are shorter than a limit.
func (m multiplier) powers(list []power, r *radix, groups, limit int) []power {
	for ; groups >= limit; groups /= 2 {
		list = append(list, power{groups: groups / 2})
	}
	for i := len(list) - 1; i >= 0; i-- {
		p := list[i]
		p.words = scratch.Take[Word](m.stack, p.groups+1)[:1]
		p.words[0] = 1
		done := 0
		if i+1 < len(list) {
			root := list[i+1]
			p.words, p.zeros, done = p.words[:2*len(root.words)], 2*root.zeros, 2*root.groups
			m.mul(p.words, root.words, root.words)
		}
		for p.words = trimmed(p.words); done < p.groups; done++ {
			p.words = trimmed(append(p.words, mulAddWord(m.Path, p.words, p.words, r.group, 0)))
		}
		for p.words[0] == 0 && len(p.words) > 2 {
			p.words, p.zeros = p.words[1:], p.zeros+1
		}
		list[i] = p
	}
	return list
}

// trimmed returns x without its top words that are zero.
func trimmed(x []Word) []Word {
	for len(x) > 0 && x[len(x)-1] == 0 {
		x = x[:len(x)-1]
	}
	return x
}
