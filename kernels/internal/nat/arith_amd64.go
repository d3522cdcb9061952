//go:build !purego

package nat

import (
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

// first returns the address of x for assembly that reads n words there.
func first(x []Word, n int) *Word { return unsafe.SliceData(x[:n]) }

// schoolbook sets z = long·short in O(n²).
func schoolbook(p cpu.Path, z, long, short []Word) {
	if !p.Has(cpu.ADX) {
		schoolbookGo(z, long, short)
		return
	}
	schoolbookADX(first(z, len(long)+len(short)), &short[0], len(short), &long[0], len(long))
}

// add sets z = x + y.
func add(p cpu.Path, z, x, y []Word) int {
	if n := len(z); p.Has(cpu.ADX) {
		return addADX(first(z, n), first(x, n), first(y, n), n)
	}
	return addGo(z, x, y)
}

// sub sets z = x - y.
func sub(p cpu.Path, z, x, y []Word) int {
	if n := len(z); p.Has(cpu.ADX) {
		return -subADX(first(z, n), first(x, n), first(y, n), n)
	}
	return subGo(z, x, y)
}

// addSigned3 sets z = w + x + y if plus, else z = w + x - y. z is apart from y.
func addSigned3(p cpu.Path, z, w, x, y []Word, plus bool) int {
	switch n := len(z); {
	case !p.Has(cpu.ADX):
		return addSigned3Go(z, w, x, y, plus)
	case plus:
		return addAddADX(first(z, n), first(w, n), first(x, n), first(y, n), n)
	default:
		return addSubADX(first(z, n), first(w, n), first(x, n), first(y, n), n)
	}
}

//go:noescape
func schoolbookADX(z, x *Word, nx int, y *Word, ny int)

//go:noescape
func addADX(z, x, y *Word, n int) (carry int)

//go:noescape
func subADX(z, x, y *Word, n int) (carry int)

//go:noescape
func addAddADX(z, w, x, y *Word, n int) (carry int)

//go:noescape
func addSubADX(z, w, x, y *Word, n int) (carry int)
