package ntt

import (
	"math/bits"
	"sync"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// A modulus such as 998244353 = 119·2^23 + 1 has roots of unity of its own. One transform modulo it then takes the
// place of two or three.

// OwnSpeed returns how many times as fast a product of so many coefficients is modulo m itself, as it is modulo one of
// the usual primes. That is 0 if m has no such transform.
func OwnSpeed(path cpu.Path, m modular.Modulus, coefficients int) float64 {
	switch hasPairs := pairsField(path, m, coefficients) != nil; {
	case hasPairs && path.Has(cpu.AVX512): // whose vector has as many doubles as one of AVX2 has residues
		return 1.4
	case hasPairs:
		return 2
	case doublesField(path, m, coefficients) != nil:
		return 1
	}
	return 0
}

func doublesField(path cpu.Path, m modular.Modulus, coefficients int) []field {
	if kit := kitFor(path); kit.takesAnyPrime() && m.Largest() < primes[0] {
		return kit.own.get(m, logOf(max(coefficients, minBlock)))
	}
	return nil
}

// tryOwn is PolyMul modulo m itself, and reports whether that could be done.
func tryOwn(o Options, stack *scratch.Stack, z, a, b []uint64, m modular.Modulus) bool {
	if own := pairsField(o.Path, m, len(z)); own != nil {
		mulPairs(own, o, stack, z, a, b)
		return true
	}
	own := doublesField(o.Path, m, len(z))
	if own == nil {
		return false
	}
	c := convolveIn(own, o, polynomialPlan(o.Path, 1, len(z)), stack, a, b)
	c.engine = kitFor(o.Path).engine
	for from := 0; from < len(z); from += batch {
		n := min(batch, len(z)-from)
		copy(z[from:from+n], c.digits(from, roundUp(n, 8)))
	}
	return true
}

// ownFields keeps the fields of the first such moduli that a program uses. Making one takes as long as a product of
// some thousands of coefficients, so a program that goes on to ever new ones is better off without.
type ownFields struct {
	engine transformer
	mu     sync.RWMutex
	known  map[uint64][]field // each is one field, or nil for a modulus that has no root
}

const mostOwnFields = 64

func newOwnFields(e transformer) *ownFields {
	return &ownFields{engine: e, known: map[uint64][]field{}}
}

// get returns the field modulo m, or nil if that has no roots of order 2^log.
func (o *ownFields) get(m modular.Modulus, log int) []field {
	p := prime(m.Largest() + 1)
	if bits.TrailingZeros64(m.Largest()) < log || p < 3 {
		return nil
	}
	o.mu.RLock()
	f, isKnown := o.known[uint64(p)]
	isFull := len(o.known) >= mostOwnFields
	o.mu.RUnlock()
	if isKnown || isFull {
		return f
	}
	if p.rootOfUnity() != 0 {
		f = make([]field, 1)
		f[0].init(o.engine, p, 0)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.known[uint64(p)] = f
	return f
}
