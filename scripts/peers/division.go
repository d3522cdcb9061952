package main

import (
	"errors"
	"math/big"
	"math/rand/v2"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// The sizes are words of the divisor, whose dividend is twice as long, or of the number that is converted.
func divisionContests() []contest {
	small := []int{1, 2, 3, 5, 8, 13, 20, 30, 50, 100, 200, 300, 500, 1500}
	large := []int{4096, 4300, 6000, 1e4, 4e4, 1e5, 3e5}
	quoRem := looped(func(d division) *big.Int { q, _ := kernels.QuoRem(d.q, d.x, d.y, d.r); return q })
	bigQuoRem := looped(func(d division) *big.Int { q, _ := d.q.QuoRem(d.x, d.y, d.r); return q })
	text := looped(func(n numeral) string { return kernels.Text(n.x, 10) })
	bigText := looped(func(n numeral) string { return n.x.Text(10) })
	parse := looped(func(n numeral) *big.Int { z, _ := kernels.SetString(n.z, n.text, 10); return z })
	bigParse := looped(func(n numeral) *big.Int { z, _ := n.z.SetString(n.text, 10); return z })
	return []contest{
		{name: "QuoRem / math/big", sizes: small, at: versusRepeated(divisions(), bigQuoRem, quoRem)},
		{name: "QuoRem / GMP", sizes: small, at: versusRepeated(divisions(), gmpQuoRem, quoRem)},
		{name: "QuoRem large / GMP", sizes: large, at: versusRepeated(divisions(), gmpQuoRem, quoRem)},
		{name: "Text / math/big", sizes: small, at: versusRepeated(numerals(checkText), bigText, text)},
		{name: "Text / GMP", sizes: small, at: versusRepeated(numerals(checkText), gmpText, text)},
		{name: "Text large / GMP", sizes: large, at: versusRepeated(numerals(checkText), gmpText, text)},
		{name: "SetString / math/big", sizes: small, at: versusRepeated(numerals(checkValue), bigParse, parse)},
		{
			name: "SetString large / GMP", sizes: large,
			at: versusRepeated(numerals(checkValue), looped(gmpSetString), parse),
		},
	}
}

type division struct{ q, r, x, y *big.Int }

func divisions() harness.Workload[division, *big.Int] {
	return harness.Workload[division, *big.Int]{
		Input: func(rng *rand.Rand, n int) division {
			y := randomInt(rng, n)
			y.Rsh(y, 7) // so that it must be shifted, as most are
			return division{q: randomInt(rng, n+1), r: randomInt(rng, n), x: randomInt(rng, 2*n), y: y}
		},
		Check: func(d division, got *big.Int) error {
			if gmpQuoRem(d, 1).Cmp(got) != 0 {
				return errors.New("the quotient differs from GMP's")
			}
			return nil
		},
	}
}

// A numeral is a number, its decimal digits before a zero byte, and room for each.
type numeral struct {
	x, z *big.Int
	text string
	room []byte
}

func numerals[Out any](check func(numeral, Out) error) harness.Workload[numeral, Out] {
	const digitsInWord = 20
	return harness.Workload[numeral, Out]{
		Input: func(rng *rand.Rand, words int) numeral {
			n := numeral{x: randomInt(rng, words), z: randomInt(rng, words), room: make([]byte, digitsInWord*words+3)}
			ended := gmpText(n, 1) + "\x00"
			n.text = ended[:len(ended)-1]
			return n
		},
		Check: check,
	}
}

func checkText(n numeral, got string) error {
	if got != n.text {
		return errors.New("the digits differ from GMP's")
	}
	return nil
}

func checkValue(n numeral, got *big.Int) error {
	if got.Cmp(n.x) != 0 {
		return errors.New("it is not the number that the digits were made from")
	}
	return nil
}
