package main

/*
#cgo LDFLAGS: -lflint -lgmp -lm
#include <flint/nmod.h>
#include <flint/nmod_poly.h>

static void poly_mul(unsigned long *z, unsigned long *a, unsigned long *b, long n, unsigned long m, int repeats) {
	nmod_t mod;
	nmod_init(&mod, m);
	nmod_poly_t pz = {{z, 2*n, 0, mod}}, pa = {{a, n, n, mod}}, pb = {{b, n, n, mod}};
	while (repeats--) nmod_poly_mul(pz, pa, pb);
}
*/
import "C"

import "unsafe"

func flintVersion() string { return "FLINT " + C.FLINT_VERSION }

func flintMul(p polynomials, repeats int) []uint64 {
	at := func(s []uint64) *C.ulong { return (*C.ulong)(unsafe.Pointer(&s[0])) }
	C.poly_mul(at(p.z), at(p.a), at(p.b), C.long(len(p.a)), C.ulong(p.m), C.int(repeats))
	return p.z[:2*len(p.a)-1]
}
