// Package poly multiplies polynomials modulo any number up to 2^64. Coefficients
// run from the lowest degree.
//
// A narrow product, whose coefficients have at most 49 bits before they are reduced, is made exactly and reduced at
// the end. It takes a vector schoolbook method, or a transform with one prime. Some moduli have more:
//
//   - Modulo 2, a word holds 64 coefficients, for carry-less products and Karatsuba's method. That serves up to 2²¹
//     coefficients, or 2¹⁴ without AVX2.
//   - If several sums fit in a word, segments of each operand are laid over each other in the fields of one word,
//     unless a transform of 32-bit residues would gain as much without.
//   - An odd modulus below 2⁵⁰ with enough roots of unity, such as 998244353, gets one transform modulo itself, with
//     AVX2 or AVX-512.
//   - Such a modulus below 2³⁰ has that transform on 32-bit residues, which needs roots for an eighth of the length.
//     So 3329 has enough for products of 2,048 coefficients.
//
// A modulus's own transform starts below the threshold of the others, by as much as it is faster than they are.
package poly
