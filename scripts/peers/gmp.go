package main

/*
#cgo LDFLAGS: -lgmp
#include <gmp.h>

static void mul(mp_ptr z, mp_srcptr x, mp_size_t nx, mp_srcptr y, mp_size_t ny, int repeats) {
	while (repeats--) {
		if (x == y) mpn_sqr(z, x, nx);
		else mpn_mul(z, x, nx, y, ny);
	}
}

static void powm(mp_ptr z, mp_srcptr x, mp_srcptr y, mp_srcptr m, mp_size_t n) {
	mpz_t result, base, exponent, modulus;
	mpz_init(result);
	mpz_powm(result, mpz_roinit_n(base, x, n), mpz_roinit_n(exponent, y, n), mpz_roinit_n(modulus, m, n));
	for (mp_size_t i = 0; i < n; i++) z[i] = mpz_getlimbn(result, i);
	mpz_clear(result);
}

static void quo_rem(mp_ptr q, mp_ptr r, mp_srcptr x, mp_size_t nx, mp_srcptr y, mp_size_t ny, int repeats) {
	while (repeats--) mpn_tdiv_qr(q, r, 0, x, nx, y, ny);
}

static void square_root(mp_ptr z, mp_srcptr x, mp_size_t n, int repeats) {
	while (repeats--) mpn_sqrtrem(z, NULL, x, n);
}

static void text(char *digits, mp_srcptr x, mp_size_t n, int repeats) {
	mpz_t number;
	while (repeats--) mpz_get_str(digits, 10, mpz_roinit_n(number, x, n));
}

static void set_string(mp_ptr z, mp_size_t n, const char *digits) {
	static mpz_t kept; // as a caller would keep its room
	if (!kept->_mp_d) mpz_init(kept);
	mpz_set_str(kept, digits, 10);
	mpn_copyi(z, mpz_limbs_read(kept), n);
}

static const char *version(void) { return gmp_version; }
*/
import "C"

import (
	"bytes"
	"math/big"
	"unsafe"
)

func gmpVersion() string { return "GMP " + C.GoString(C.version()) }

func limbs(words []big.Word) *C.mp_limb_t { return (*C.mp_limb_t)(unsafe.Pointer(&words[0])) }

// gmpMul calls GMP's lowest layer, which has no signs and no allocation.
func gmpMul(f factors, repeats int) *big.Int {
	x, y := f.x.Bits(), f.y.Bits()
	z := f.z.Bits()[:len(x)+len(y)]
	C.mul(limbs(z), limbs(x), C.mp_size_t(len(x)), limbs(y), C.mp_size_t(len(y)), C.int(repeats))
	return f.z.SetBits(z)
}

func gmpQuoRem(d division, repeats int) *big.Int {
	x, y := d.x.Bits(), d.y.Bits()
	q, r := d.q.Bits()[:len(x)-len(y)+1], d.r.Bits()[:len(y)]
	C.quo_rem(limbs(q), limbs(r), limbs(x), C.mp_size_t(len(x)), limbs(y), C.mp_size_t(len(y)), C.int(repeats))
	return d.q.SetBits(q)
}

func gmpSqrt(r radicand, repeats int) *big.Int {
	x := r.x.Bits()
	z := r.z.Bits()[:(len(x)+1)/2]
	C.square_root(limbs(z), limbs(x), C.mp_size_t(len(x)), C.int(repeats))
	return r.z.SetBits(z)
}

func gmpText(n numeral, repeats int) string {
	x := n.x.Bits()
	C.text((*C.char)(unsafe.Pointer(&n.room[0])), limbs(x), C.mp_size_t(len(x)), C.int(repeats))
	return unsafe.String(&n.room[0], bytes.IndexByte(n.room, 0))
}

func gmpSetString(n numeral) *big.Int {
	z := n.z.Bits()[:len(n.x.Bits())]
	C.set_string(limbs(z), C.mp_size_t(len(z)), (*C.char)(unsafe.Pointer(unsafe.StringData(n.text))))
	return n.z.SetBits(z)
}

func gmpExp(p power) *big.Int {
	z := p.z.Bits()[:len(p.m.Bits())]
	C.powm(limbs(z), limbs(p.x.Bits()), limbs(p.y.Bits()), limbs(p.m.Bits()), C.mp_size_t(len(z)))
	return p.z.SetBits(z)
}
