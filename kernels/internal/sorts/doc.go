// Package sorts sorts, selects from and searches slices.
//
// Numbers of every type are sorted as signed integers, if need be recoded in place,
// so that one set of vector routines, and the compiler's conditional moves, serve
// them all.
//
// # Sorting numbers
//
//  1. The run, rising or falling, that the slice starts with is kept if it has a third of the slice or more, and is
//     merged with the rest. Up to 12 elements that start with a run of three go by insertion.
//  2. Floats go by their bits, after which the negative ones are reversed.
//  3. With AVX2 or AVX-512, a sorting network takes as many elements as fill 16 vectors, or 128 float64. AVX2 has no
//     minimum of 64-bit integers, so keys that share their top two bits are compared as floats. Quicksort partitions
//     longer slices in place, a vector at a time.
//  4. Keys equal to an earlier pivot are split off in one pass. After log n uneven splits mergesort takes over.
//
// Mergesort and long runs merge four vectors at a time, by a bitonic network. The partition measures faster, so by
// default quicksort takes all that a network cannot. Selection uses the same partitions. Once sampled pivots have
// passed over 4n elements, it takes medians of medians.
//
// # Stable sorts and strings
//
// The sort by a function is a top-down mergesort that skips what lies within a run, and splits after a long one.
// Elsewhere it splits off a third: a comparison that branches, as cmp.Compare does, is then mispredicted less often,
// for 9% more calls. It merges from both ends into scratch, so a bad comparison loses nothing. Bottom-up is no faster:
// with even merges it takes 1.00 to 1.02 times as long on 10³ to 10⁶ random int64.
//
// The sort by a key sorts numbers that have a key's code above and its element's place below, and then moves each
// element once. Ties among codes that had to be cut short are sorted again by the rest. Strings go that way too, seven
// bytes at a time, after the start that they all share. Comparisons take over for a few strings, and after log n
// rounds.
//
// # Searching
//
// The binary search does not branch on the data. In a long slice it narrows the search to 16,384 elements. If their
// middle lies near the line through their ends, it guesses the answer from that line and prefetches around the guess.
// A wrong guess costs only time. Strings go to package slices. A short slice, and the last seven or fewer of a long
// one, are scanned four elements at a time. The speed of a shorter loop depends on where the linker puts it, and so
// would the threshold.
package sorts
