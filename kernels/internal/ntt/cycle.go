package ntt

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// A Cycle is a transform that multiplies modulo B^n - 1, where n is its Words.
type Cycle struct{ plan }

// CycleFor returns the cheapest one for a caller who needs only so many words of a product of nx by ny, and makes
// up for any that the cycle lacks with a product of as many. It reports whether that beats the whole product.
func CycleFor(path cpu.Path, nx, ny, wanted int) (best Cycle, isCheaper bool) {
	c := costsFor(path)
	_, least := planMul(&c, nx, ny)
	for _, format := range formats {
		whole := integerPlan(format.primes, format.chunkBits, wanted, 0)
		for log := whole.log; log >= whole.log-1 && 1<<log >= minBlock; log-- {
			p := plan{format.primes, format.chunkBits, 1 << log, log}
			over := max(wanted+1-p.words(), 1)
			isExact := p.primes > 3 || min(nx, ny) <= maxWordsOnThree
			cost := c.of(p) + c.ofProduct(over) + c.block
			if isExact && over < p.words()/2 && p.words() < nx+ny && cost < least {
				best, least, isCheaper = Cycle{p}, cost, true
			}
		}
	}
	return best, isCheaper
}

// Words returns how many the cycle holds.
func (c Cycle) Words() int { return c.words() }

// Mul sets the first Words of z to x·y in the cycle. Neither x nor y is longer, and together they are.
func (c Cycle) Mul(o Options, stack *scratch.Stack, z, x, y []uint64) {
	mulWith(o, c.plan, stack, z, x, y)
}
