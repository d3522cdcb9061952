package kernels

import "github.com/crossover/crossover/kernels/internal/poly"

// PolyMul returns the product of two polynomials modulo m, where m == 0 means
// 2^64. Coefficients run from the lowest degree, and need not be reduced. The
// product has len(a)+len(b)-1 of them, zeros included, or none if a or b is empty.
//
// The product goes in dst if that has the capacity, and else in a new slice. dst
// may overlap a and b.
func PolyMul(dst, a, b []uint64, m uint64) []uint64 {
	if len(a) == 1 && len(b) == 1 && cap(dst) > 0 && m != 0 { // no threshold matters
		return append(dst[:0], poly.MulMod(a[0], b[0], m))
	}
	return PolyMulWith(active(), dst, a, b, m)
}

// PolyMulWith is [PolyMul] under the thresholds t.
func PolyMulWith(t Thresholds, dst, a, b []uint64, m uint64) []uint64 {
	if len(a) == 0 || len(b) == 0 {
		return dst[:0]
	}
	dst = resized(dst, len(a)+len(b)-1)
	if max(len(a), len(b)) <= 2 && m != 0 {
		poly.Tiny(dst, a, b, m)
	} else {
		poly.Mul(&t.cutoffs().poly, dst, a, b, m)
	}
	return dst
}

// resized returns n elements: those of s if it has the capacity, else new ones.
func resized[E any](s []E, n int) []E {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]E, n)
}
