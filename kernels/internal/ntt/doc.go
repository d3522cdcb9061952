// Package ntt multiplies long integers and polynomials by number-theoretic
// transforms modulo up to four 50-bit primes, in O(n log n).
//
// # Exactness
//
// The operands are cut into chunks of b bits. A coefficient of their product is a
// sum of at most n products of chunks, where n counts the chunks of the shorter
// operand, so it is at most n·(2^b - 1)². The residues determine it if that is
// less than the product of the primes. Three primes allow 3,827,590 chunks of 64
// bits, and four allow 14,849,800 chunks of 88 bits.
//
// # The transform
//
// A node of the transform holds a polynomial modulo x^n - w², and splits into two
// nodes modulo x^(n/2) ∓ w. The product needs only as many of the leaves as it
// has coefficients, so the tree is cut short (van der Hoeven, "The truncated
// Fourier transform and applications", 2004). What remains is a spine, with
// complete subtrees, the blocks, hanging from it.
//
// # Formats and lengths
//
// Residues are held in doubles with AVX2 or AVX-512. A product of polynomials takes as many primes, from one to four,
// as n·(m - 1)² needs. Where that is two, it takes one if the operands, centred on zero, have norms that prove it
// enough.
//
// A cost model picks the format and the length. A product just longer than a power of two is computed at that length.
// Its top wraps around onto its low words, and a short product of the operands' low words separates the two again. A
// product just past another cheap length has its top peeled off.
package ntt
