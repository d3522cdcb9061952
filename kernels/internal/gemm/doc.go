// Package gemm multiplies dense row-major matrices: Strassen's recursion over a
// packed, cache-blocked product round a micro-kernel.
//
// Each operand of the blocked product is a signed sum of up to four matrices.
// The sums of A and B are formed while packing, and the micro-kernel adds its
// tile to each term of C, so the last two levels of Strassen's recursion need
// no temporary matrices and no extra passes over memory (Huang, Smith, Henry
// and van de Geijn, "Strassen's Algorithm Reloaded", 2016).
//
// The micro-kernel holds six rows of C in registers: 6×8 float64 with AVX2 or NEON, and 6×32 with AVX-512. Small and
// thin products run it on the operands in place. With AVX-512, up to four columns past the last whole vector go as dot
// products. One row or one column of floats reads the other operand along its rows, eight at a time. int64 has a
// kernel in Go, and complex128 is made of real products.
//
// The depth of a block follows L1 and the code path. It is not tuned, since it matters only through the size of the
// block, which the columns set. With threads, each takes a block of C and works alone, so one threshold for Strassen
// serves any number of them.
//
// A second level of Strassen packs twice the terms, so it starts at four times the threshold, and a third at eight.
// With AVX2 the leaves finish a band of 180 rows of C before the next, so that its pages stay in the TLB. Odd rows and
// columns are peeled off. Gauss's method leaves room for one level.
//
// The levels above the last two do not use Winograd's form. With three levels on the portable path, their 22 passes
// over memory take 1.8% of the time, and his 15 would save a third of that for a worse error bound.
package gemm
