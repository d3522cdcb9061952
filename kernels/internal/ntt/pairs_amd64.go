//go:build !purego

package ntt

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// pairs is the engine for a prime below 2^30. An element holds two coefficients in a row, so a transform is half as
// long, and its x stands for the square of the polynomials'. It multiplies nodes of one vector by the schoolbook
// method, and so needs roots for only an eighth of the coefficients. asmgen/ntt32 has the encoding.
type pairs struct{}

var pairsFields = newOwnFields(pairs{})

// pairBits is the chunk of two words.
const pairBits = 128

// pairsField returns the field for a product of so many coefficients modulo m, or nil.
func pairsField(path cpu.Path, m modular.Modulus, coefficients int) []field {
	const levelsInANode = 3
	if !path.Has(cpu.AVX2) || m.Largest() >= 1<<30 {
		return nil
	}
	return pairsFields.get(m, logOf(max(coefficients, 2*minBlock))-levelsInANode)
}

// mulPairs is PolyMul in a pairsField.
func mulPairs(own []field, o Options, stack *scratch.Stack, z, a, b []uint64) {
	p := cheapestOf(&pairsCosts, newPlan(1, pairBits, (len(z)+1)/2))
	c := convolveIn(own, o, p, stack, a, b)

	// The tail has divided by 2^32.
	f := &own[0]
	weight := f.encode(f.mul(1<<32%f.p, f.halves(levelsOf(f.engine, p.log))))
	const group = 8 // coefficients in a vector
	whole := len(z) &^ (group - 1)
	for at := 0; at < whole; at += piece {
		finishPiece(&f.constants, z[at:min(at+piece, whole)], c.residues[at/2:], weight)
	}
	if whole < len(z) {
		var last [group]uint64
		finishPiece(&f.constants, last[:], c.residues[whole/2:], weight)
		copy(z[whole:], last[:])
	}
}

// finishPiece is not inlined, so that a goroutine can be preempted here.
//
//go:noinline
func finishPiece(k *constants, z []uint64, residues []residue, weight residue) {
	finishPairs(k, &z[0], first(residues, len(z)/2), len(z)/2, weight)
}

var pairsCosts = costs{convert: [2]float64{1, 1}, spine: 0.4, block: 580}

func (pairs) lanes() int      { return 4 }
func (pairs) tailLevels() int { return 0 }

func (pairs) modulus(p prime) (encoded, reciprocal uint64) {
	_, inverse := portable{}.modulus(p)
	return uint64(p), -inverse & (1<<32 - 1)
}

func (pairs) encode(p prime, x uint64) residue { return x | x<<32/uint64(p)<<32 }

func (pairs) split(_ *constants, dst []residue, src []uint64, _ int) {
	splitPairs(&dst[0], first(src, 2*len(dst)), len(dst))
}

func (pairs) radix4(k *constants, dir int, at nodes, roots []residue) {
	data, w := first(at.data, (4*at.count-1)*at.quarter+at.width), first(roots, 2*(at.first+at.count))
	if dir == forward {
		forward4Pairs(k, data, at.quarter, at.width, at.count, w, at.first)
	} else {
		inverse4Pairs(k, data, at.quarter, at.width, at.count, w, at.first)
	}
}

func (pairs) pairwise(k *constants, s step, x, y []residue, c residue) {
	pairwisePairs(k, s, &x[0], first(y, len(x)), len(x), c)
}

func (pairs) tail(k *constants, a, b, _, _, parents []residue) {
	tailPairs(k, &a[0], first(b, len(a)), len(a)/4, first(parents, len(a)/8))
}

func splitPairs(dst *residue, src *uint64, n int)
func forward4Pairs(k *constants, data *residue, quarter, n, blocks int, roots *residue, node int)
func inverse4Pairs(k *constants, data *residue, quarter, n, blocks int, roots *residue, node int)
func pairwisePairs(k *constants, step step, x, y *residue, n int, c residue)
func tailPairs(k *constants, a, b *residue, nodes int, roots *residue)

//go:noescape
func finishPairs(k *constants, dst *uint64, src *residue, n int, c residue)
