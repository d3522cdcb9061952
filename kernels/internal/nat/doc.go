// Package nat multiplies, divides and converts natural numbers, held as slices of words with the
// least significant first. In comments, B is the base: 2^64, or 2^32.
//
// # Products
//
// With MULX and ADX, the schoolbook method keeps eight words of the sum in registers. On longer operands it makes
// eight columns of digits at a time: of 52 bits with AVX-512 IFMA, and of 48 bits with AVX2, where two fused
// multiplications of doubles give the halves of an exact product. A square needs half the products.
//
// Karatsuba's method works with differences, so that no operand grows. Toom-3 evaluates at 0, 1, -1, 2 and infinity.
// There is no Toom-4. Up to where the transform takes over, its seven products alone take 78 to 82% of the time of the
// whole product, and Toom-3's linear work, which is less than half of Toom-4's, takes 10 to 12%.
//
// Exp uses a sliding window over Montgomery's multiplication. An even modulus is split into an odd part and a power of
// two.
//
// # Division and digits
//
// In schoolbook division, each word of the quotient comes from a reciprocal of the divisor's top two. With ADX it is
// found while the row before is still being subtracted. Without ADX, math/big's is faster, and takes divisors of 8 to
// 39 words. Recursive division takes the time of two products over Karatsuba's method. Newton's takes that of three: a
// reciprocal of about half the length gives the quotient in blocks, and a product whose top is known may wrap around.
//
// Conversion halves a number at a power of the base. The power's zero words, 30% of all in base 10, stay out of the
// arithmetic, and all the divisions of one level share a reciprocal.
//
// # Square roots
//
// Zimmermann's method takes the root of the top half, and then a division and a square for the rest. A long root and
// its reciprocal take Newton's steps together up to a third of the length, and two steps with that reciprocal give the
// rest. Either way, a root of over two words is squared only if the number is nearly a square itself.
package nat
