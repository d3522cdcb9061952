package ntt

import (
	"math/bits"
	"sync"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
)

// A modulus such as 998244353 = 119·2^23 + 1 has roots of unity of its own. One transform modulo it then takes the place
// of two or three.

// ownFields keeps the fields of the first such moduli that a program uses. Making one takes as long as a product of
// some thousands of coefficients, so a program that goes on to ever new ones is better off without.
type ownFields struct {
	mu    sync.RWMutex
	known map[uint64]*[1]field // nil for a modulus that has no root
}

const mostOwnFields = 64

// HasOwnTransform reports whether a product of so many coefficients takes one transform modulo m itself.
func HasOwnTransform(path cpu.Path, m modular.Modulus, coefficients int) bool {
	return kitFor(path).ownField(m, bits.Len(uint(max(coefficients, minBlock)-1))) != nil
}

// ownField returns the field modulo m, or nil if that has no transform of 2^log elements.
func (k *kit) ownField(m modular.Modulus, log int) []field {
	p := m.Largest() + 1
	if bits.TrailingZeros64(p-1) < log || p > primes[0] || p < 3 || !k.takesAnyPrime() {
		return nil
	}
	k.own.mu.RLock()
	f, isKnown := k.own.known[p]
	isFull := len(k.own.known) >= mostOwnFields
	k.own.mu.RUnlock()
	if !isKnown && !isFull {
		f = k.addOwnField(prime(p))
	}
	if f == nil {
		return nil
	}
	return f[:]
}

func (k *kit) addOwnField(p prime) (f *[1]field) {
	if root := p.rootOfUnity(); root != 0 {
		f = new([1]field)
		f[0].init(k.engine, p, 0)
	}
	k.own.mu.Lock()
	defer k.own.mu.Unlock()
	k.own.known[uint64(p)] = f
	return f
}
