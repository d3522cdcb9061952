package kernels

import (
	"math/big"
	"strings"
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/nat"
)

// Text returns x in a base from 2 to 62, as x.Text(base) does, in the time of O(log n) products.
func Text(x *big.Int, base int) string { return TextWith(active(), x, base) }

// TextWith is [Text] under the thresholds t.
func TextWith(t Thresholds, x *big.Int, base int) string {
	// A power of two takes no arithmetic. math/big has the words for nil and for a bad base.
	if x == nil || x.Sign() == 0 || base < 2 || base > nat.MaxBase || base&(base-1) == 0 {
		return x.Text(base)
	}
	text := nat.Text(&t.cutoffs().nat, x.Bits(), base)
	start := 0
	for text[start] == '0' {
		start++
	}
	if x.Sign() < 0 {
		start--
		text[start] = '-'
	}
	return unsafe.String(&text[start], len(text)-start)
}

// SetString sets z to the value of s and returns z and true, as z.SetString(s, base) does, in the time of O(log n)
// products. The base is from 2 to 62, or 0 for the syntax of Go's literals, with its prefixes and underscores. If s
// is not such a number, it returns nil and false, and z is valid but undefined.
func SetString(z *big.Int, s string, base int) (*big.Int, bool) {
	return SetStringWith(active(), z, s, base)
}

// SetStringWith is [SetString] under the thresholds t.
func SetStringWith(t Thresholds, z *big.Int, s string, base int) (*big.Int, bool) {
	if base < 0 || base == 1 || base > nat.MaxBase {
		return z.SetString(s, base)
	}
	digits, negative := strings.CutPrefix(s, "-")
	if !negative {
		digits = strings.TrimPrefix(s, "+")
	}
	if base == 0 {
		digits, base = literalDigits(digits)
	}
	if digits == "" {
		return nil, false
	}
	words := resized(z.Bits(), nat.ParsedWords(len(digits), base))
	if !nat.Parse(&t.cutoffs().nat, words, digits, base) {
		z.SetBits(words[:0])
		return nil, false
	}
	return setSigned(z, words, negative), true
}

// literalDigits returns the digits and the base of a Go literal. They are "" if an underscore is misplaced: each must
// follow a digit or the prefix, and come before a digit.
func literalDigits(literal string) (digits string, base int) {
	digits, base = literal, 10
	if len(literal) > 1 && literal[0] == '0' {
		switch literal[1] {
		case 'b', 'B':
			digits, base = literal[2:], 2
		case 'o', 'O':
			digits, base = literal[2:], 8
		case 'x', 'X':
			digits, base = literal[2:], 16
		default:
			base = 8
		}
	}
	if strings.IndexByte(digits, '_') < 0 {
		return digits, base
	}
	if literal[0] == '_' || strings.HasSuffix(digits, "_") || strings.Contains(digits, "__") {
		return "", base
	}
	return strings.ReplaceAll(digits, "_", ""), base
}
