package scratch

import "unsafe"

// The runtime cannot preempt the built-in copy and clear, so on hundreds of
// megabytes they would hold up the garbage collector. These work in pieces.
const pieceBytes = 512 << 10

// Copy is the built-in copy, for slices that are the same or do not overlap.
func Copy[E any](dst, src []E) {
	n := min(len(dst), len(src))
	for at, piece := 0, piece[E](); at < n; at += piece {
		copyPiece(dst[at:min(at+piece, n)], src[at:])
	}
}

// Clear is the built-in clear.
func Clear[E any](s []E) {
	for at, piece := 0, piece[E](); at < len(s); at += piece {
		clearPiece(s[at:min(at+piece, len(s))])
	}
}

func piece[E any]() int {
	var e E
	return 1 + pieceBytes/max(int(unsafe.Sizeof(e)), 1)
}

// A goroutine is preempted on entry to a function, so these are not inlined.

//go:noinline
func copyPiece[E any](dst, src []E) { copy(dst, src) }

//go:noinline
func clearPiece[E any](s []E) { clear(s) }
