package ntt

import "github.com/crossover/crossover/kernels/internal/modular"

// A residue is a number modulo a prime, in an engine's own encoding.
type residue = uint64

// A transformer is the leaves of the transform for one code path. Lengths are
// multiples of 8, and short enough that a call takes well under a millisecond.
type transformer interface {
	// lanes returns the length of the nodes that tail takes over from radix4.
	lanes() int

	// tailLevels returns how many levels tail goes down, before it multiplies.
	tailLevels() int

	modulus(p prime) (encoded, reciprocal uint64)
	encode(p prime, x uint64) residue

	// split sets dst to the residues of consecutive chunks of src, of 64 or 88
	// bits. For 88, src has a word to spare.
	split(k *constants, dst []residue, src []uint64, chunkBits int)

	// radix4 takes nodes two levels down, or up again; going up multiplies by 4.
	radix4(k *constants, dir int, at nodes, roots []residue)

	pairwise(k *constants, s step, x, y []residue, c residue)

	// tail sets a to 2^tailLevels·a·b in each node of lanes elements. b is spoilt, unless
	// it is a. parents has the forward roots of the nodes just above.
	tail(k *constants, a, b, forwardSeeds, inverseSeeds, parents []residue)
}

// rootStep returns how far apart the roots of two nodes of lanes elements are, in the last level of their tail.
func rootStep(e transformer) int { return 1 << e.tailLevels() / 2 }

// levelsOf returns how many a transform of that log goes through. It multiplies by 2 in each.
func levelsOf(e transformer, log int) int { return log - logOf(e.lanes()) + e.tailLevels() }

// An engine is a transformer for the primes of 50 bits, with what joins their results.
type engine interface {
	transformer
	costs() *costs

	// takesAnyPrime reports whether it works with those far below 2^50 too.
	takesAnyPrime() bool

	// garner turns the residues of n numbers, stride apart for each prime, into
	// their digits.
	garner(rows []garnerRow, data []residue, stride, n int)

	// join writes the sum of n numbers, given by their digits and each chunkBits
	// above the last, and of carry. It leaves in carry what does not fit.
	join(z, digits []uint64, stride, n, chunkBits int, carry *[2]uint64)

	// combine sets z to the sums of the digits of numbers times their weights, mod m. A weight is below m, so a sum
	// is below 2^52·m, and one division reduces it.
	combine(z, digits []uint64, stride, primes int, weights [maxPrimes]uint64, m modular.Modulus)
}

// nodes names consecutive nodes of one length, and of each quarter of them the
// first width elements.
type nodes struct {
	data           []residue
	quarter, width int
	first, count   int
}

// A step combines x[i], y[i] and a constant c.
type step int

const (
	butterfly        step = iota // x, y = x + cy, x - cy
	inverseButterfly             // x, y = x + y, c(x - y)
	fold                         // x = x + cy
	unfold                       // x = 2x + cy
	cross                        // x, y = 2x + cy, x + cy
	crossZero                    // x, y = 2x, x
	scale                        // y = cx, for constants x
)
