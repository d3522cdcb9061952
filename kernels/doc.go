// Package kernels holds divide-and-conquer algorithms that switch, at tuned
// sizes, to the simpler algorithms which are faster on small inputs.
//
// # Thresholds
//
// A threshold is named family.algorithm, such as "mul.karatsuba". Its value N
// means "use this algorithm from size N up", and [Never] turns it off. Any
// values, in any combination, give right results: thresholds change only speed
// and, for floating-point matrices, rounding; see [MatMul].
//
// The kernels take their thresholds from the first of these that fits the
// machine: [LoadProfile]; the file that the environment variable
// CROSSOVER_PROFILE names; a profile compiled in by tune gen; defaults derived
// from the code path and the caches. [Active] tells which. The tune command
// writes profiles. Each kernel also has a form, such as [MulWith], that takes
// explicit thresholds.
//
// # Errors and concurrency
//
// A caller's mistake, such as mismatched shapes, panics with a message that
// names it, before anything is written. Every function is safe for concurrent
// use.
package kernels
