package ntt

import (
	"math/bits"

	"github.com/crossover/crossover/internal/cpu"
)

// A plan is the shape of a convolution.
type plan struct {
	primes, chunkBits int
	length            int // of the truncated transform
	log               int // of the length of the whole one
}

// minBlock is the shortest block: a square of the widest vectors.
const minBlock = 64

// newPlan plans for that many coefficients. It rounds them up by at most 1/32,
// which keeps the spine short.
func newPlan(primes, chunkBits, coefficients int) plan {
	log := logOf(max(coefficients, minBlock))
	return plan{primes, chunkBits, roundUp(coefficients, max(minBlock, 1<<log/64)), log}
}

// logOf returns that of the least power of two from n up.
func logOf(n int) int { return bits.Len(uint(n - 1)) }

// maxSpine bounds the numbers of the nodes on a spine.
const maxSpine = 64

func integerPlan(primes, chunkBits, nx, ny int) plan {
	p := plan{chunkBits: chunkBits}
	return newPlan(primes, chunkBits, p.chunks(nx)+p.chunks(ny))
}

// chunks returns how many there are in that many words.
func (p plan) chunks(words int) int {
	wordsIn8 := p.chunkBits / 8
	return words/wordsIn8*8 + (words%wordsIn8*8+wordsIn8-1)/wordsIn8
}

// words returns how many the transform holds.
func (p plan) words() int { return p.length / 8 * (p.chunkBits / 8) }

// formats has the ways to cut an integer into coefficients.
var formats = [...]struct{ primes, chunkBits int }{{4, 88}, {3, 64}}

func polynomialPlan(path cpu.Path, primes, coefficients int) plan {
	return cheapestOf(kitFor(path).costs(), newPlan(primes, 64, coefficients))
}

// cheapestOf returns a plan, or a longer one that has fewer blocks and so costs less.
func cheapestOf(c *costs, best plan) plan {
	for p := best; p.length <= 1<<p.log; p.length += p.length & -p.length {
		if c.of(p) < c.of(best) {
			best = p
		}
	}
	return best
}

// planMul returns the cheapest plan and its cost. The two formats hold nearly as
// many bits for each prime, but fill powers of two at different sizes. Each may be
// truncated from the power of two above, or wrap round at the one below.
func planMul(c *costs, nx, ny int) (best plan, least float64) {
	consider := func(p plan, extra float64) {
		if cost := c.of(p) + extra; best.primes == 0 || cost < least {
			best, least = p, cost
		}
	}
	for _, format := range formats {
		if format.primes == 3 && min(nx, ny) > maxWordsOnThree {
			break
		}
		p := integerPlan(format.primes, format.chunkBits, nx, ny)
		// A longer transform may have fewer blocks.
		for q := p; q.length <= 1<<p.log; q.length += q.length & -q.length {
			consider(q, 0)
		}
		if p.log--; 1<<p.log >= minBlock {
			p.length = 1 << p.log
			if over := nx + ny - p.words(); over > 0 && over < min(nx, ny) && over < p.words()/3 && c.of(p) < least {
				consider(p, c.ofProduct(over)+c.block) // unwrapping costs about a block
			}
		}
	}
	return best, least
}

// Excess returns how many words of a product of nx ≥ ny words are cheaper by the
// schoolbook method, because the rest then fills a shorter transform. That
// smooths the steps between short transforms.
func Excess(path cpu.Path, nx, ny int) int {
	const most, longest = 40, 1 << 12
	over := (nx + ny) % minBlock
	if over == 0 || over > most || nx+ny > longest || ny < minBlock {
		return 0
	}
	c := costsFor(path)
	_, whole := planMul(&c, nx, ny)
	if _, rest := planMul(&c, nx-over, ny); rest+c.product*float64(over*ny) < whole {
		return over
	}
	return 0
}

// costs is a model of an engine's time, in levels of the transform on one element
// modulo one prime. It is a least-squares fit to BenchmarkPlans, within 3%, and only
// picks among plans.
type costs struct {
	convert [2]float64 // of an element, for chunks of 64 and of 88 bits
	spine   float64    // of an element of the whole length, if it is truncated
	block   float64    // of starting on a block
	ladder
}

// A ladder models the caller's other ways to multiply.
type ladder struct {
	product   float64 // a word by a word, in the schoolbook method
	karatsuba int     // the words from which it is used
}

// costsFor returns the model of a path. IFMA makes only the schoolbook method faster.
func costsFor(p cpu.Path) costs {
	c := *kitFor(p).costs()
	if p.Has(cpu.IFMA) {
		c.ladder = ladder{0.3, 125}
	}
	return c
}

func (c *costs) of(p plan) float64 {
	blocks := max(bits.OnesCount(uint(p.length)), 2)
	cost := float64(p.length)*(float64(p.log)+c.convert[p.chunkBits/88]) + c.block*float64(blocks)
	if whole := 1 << p.log; p.length < whole {
		cost += c.spine * float64(whole)
	}
	return float64(p.primes) * cost
}

// ofProduct returns the cost of multiplying n words by n, by the caller's ladder.
func (c *costs) ofProduct(n int) float64 {
	cost := c.product * float64(n) * float64(n)
	if n > c.karatsuba {
		cost *= 0.55 + 0.45*float64(c.karatsuba)/float64(n) // fits up to where the transform takes over
	}
	if n >= 4*c.karatsuba {
		_, transform := planMul(c, n, n)
		return min(cost, transform)
	}
	return cost
}

// Piece returns the length of the pieces in which to multiply a long operand by
// one of length short. A piece's product fills a transform, and is long enough
// that the short operand adds little to it.
func Piece(short int) int {
	short = min(short, 1<<26)
	return 1<<min(bits.Len(uint(short))+3, maxLog-2) - short
}
