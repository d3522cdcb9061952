package main

/*
#cgo LDFLAGS: -lflint -lgmp -lm
#include <flint/mpn_extras.h>
#include <flint/nmod.h>
#include <flint/nmod_poly.h>

static void poly_mul(unsigned long *z, unsigned long *a, unsigned long *b, long n, unsigned long m, int repeats) {
	nmod_t mod;
	nmod_init(&mod, m);
	nmod_poly_t pz = {{z, 2*n, 0, mod}}, pa = {{a, n, n, mod}}, pb = {{b, n, n, mod}};
	while (repeats--) nmod_poly_mul(pz, pa, pb);
}

static void integer_mul(unsigned long *z, unsigned long *x, long nx, unsigned long *y, long ny, int repeats) {
#if __FLINT_VERSION >= 3
	while (repeats--) flint_mpn_mul(z, x, nx, y, ny);
#endif
}
*/
import "C"

import (
	"math/big"
	"unsafe"
)

// flintHasIntegers reports whether FLINT is new enough to multiply integers by a transform of its own.
const flintHasIntegers = C.__FLINT_VERSION >= 3

func flintVersion() string { return "FLINT " + C.FLINT_VERSION }

func flintIntegerMul(f factors, repeats int) *big.Int {
	at := func(s []big.Word) *C.ulong { return (*C.ulong)(unsafe.Pointer(&s[0])) }
	x, y := f.x.Bits(), f.y.Bits()
	z := f.z.Bits()[:len(x)+len(y)]
	C.integer_mul(at(z), at(x), C.long(len(x)), at(y), C.long(len(y)), C.int(repeats))
	return f.z.SetBits(z)
}

func flintMul(p polynomials, repeats int) []uint64 {
	at := func(s []uint64) *C.ulong { return (*C.ulong)(unsafe.Pointer(&s[0])) }
	C.poly_mul(at(p.z), at(p.a), at(p.b), C.long(len(p.a)), C.ulong(p.m), C.int(repeats))
	return p.z[:2*len(p.a)-1]
}
