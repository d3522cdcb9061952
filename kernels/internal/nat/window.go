package nat

import (
	"math/big"
	"math/bits"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// The legal range of Cutoffs.Window.
const (
	MinWindow = 1
	MaxWindow = 10
)

// WindowBits is the length of exponent whose window Cutoffs.Window gives.
const WindowBits = 2048

// fewestProducts returns the width for which the table, of 2^(w-1) powers, and
// the windows, one in w+1 bits, take the fewest products.
func fewestProducts(exponentBits int) int {
	w := 1
	for w < MaxWindow && exponentBits > (w+1)*(w+2)<<(w-1) {
		w++
	}
	return w
}

// windowFor returns the width of the window for an exponent. It is as much wider
// or narrower than fewestProducts as the tuned one is.
func (c *Cutoffs) windowFor(y *big.Int) int {
	ones := 0
	for _, word := range y.Bits() {
		ones += bits.OnesCount(uint(word))
	}
	w := fewestProducts(y.BitLen()) + c.Window - fewestProducts(WindowBits)
	// A table with more entries than the exponent has ones cannot pay.
	return min(max(min(w, bits.Len(uint(ones))-1), MinWindow), MaxWindow)
}

// power sets z = x^y in the ring, for y > 0, from the top bit down. It squares for
// each bit, and multiplies for each window: up to w bits that end in a one.
func (m multiplier) power(r *ring, z, x []Word, y *big.Int) {
	n, w := len(x), m.windowFor(y)
	mark := m.stack.Mark()
	table := scratch.Take[Word](m.stack, n<<(w-1))
	odd := func(power uint) []Word { return table[int(power/2)*n:][:n] }
	scratch.Copy(odd(1), x)
	if w > 1 {
		r.mul(z, x, x)
		for power := uint(3); power < 1<<w; power += 2 {
			r.mul(odd(power), odd(power-2), z)
		}
	}
	for top, started := y.BitLen()-1, false; top >= 0; started = true {
		if y.Bit(top) == 0 {
			r.mul(z, z, z)
			top--
			continue
		}
		end := max(top-w+1, 0)
		for y.Bit(end) == 0 {
			end++
		}
		var window uint
		for ; top >= end; top-- {
			if window = window<<1 | y.Bit(top); started {
				r.mul(z, z, z)
			}
		}
		if started {
			r.mul(z, z, odd(window))
		} else {
			scratch.Copy(z, odd(window))
		}
	}
	m.stack.Release(mark)
}
