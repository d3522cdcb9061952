package ntt

import (
	"math/bits"
	"sync"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// The directions of a transform, as indexes.
const (
	forward = 0
	inverse = 1
)

// A field is one prime, with what an engine needs to compute modulo it.
type field struct {
	constants
	prime
	engine transformer

	// root(j) is the product of generators[k] over the bits k of j.
	generators [2][maxLog - 1]uint64
	spine      [2][maxSpine]uint64 // root(j)
	garner     [maxPrimes]uint64   // see garnerRow
	small      roots               // for up to cachedLength elements
}

// constants holds encoded residues. The assembly knows its layout.
type constants struct {
	p, reciprocal uint64        // in whatever form the engine likes
	halfChunk     [2]residue    // 2^32 and 2^44
	lanes         [2][8]residue // root(i·rootStep), for each lane i
	firstRoots    [2][4]residue // root(i)
}

// roots holds, for each direction, the encoded roots of a transform.
type roots [2]struct {
	nodes []residue // root(j), for each node of two vectors or more
	seeds []residue // root(t·lanes·rootStep), for each square t of the tail
}

const cachedLength = 1 << 14

// A kit is an engine with its fields, which are made at first use.
type kit struct {
	engine
	fields func() *[maxPrimes]field
	own    *ownFields
}

func newKit(e engine) kit {
	return kit{e, sync.OnceValue(func() *[maxPrimes]field {
		fields := new([maxPrimes]field)
		for i := range fields {
			fields[i].init(e, prime(primes[i]), i)
		}
		return fields
	}), newOwnFields(e)}
}

// init makes the field of a prime that comes after so many of primes.
func (f *field) init(e transformer, p prime, index int) {
	f.prime, f.engine = p, e
	f.p, f.reciprocal = e.modulus(f.prime)
	f.halfChunk = [2]residue{f.encode(1 << 32 % uint64(p)), f.encode(1 << 44 % uint64(p))}
	unity := f.rootOfUnity()
	for dir, g := range []uint64{unity, f.pow(unity, 1<<p.log()-1)} {
		for k := p.log() - 2; k >= 0; k, g = k-1, f.mul(g, g) {
			f.generators[dir][k] = g
		}
		for j := range f.spine[dir] {
			f.spine[dir][j] = f.root(dir, j)
		}
		for i := range f.lanes[dir] {
			f.lanes[dir][i] = f.encode(f.root(dir, i*rootStep(e)))
		}
		for i := range f.firstRoots[dir] {
			f.firstRoots[dir][i] = f.encode(f.root(dir, i))
		}
	}
	f.initGarner(index)
	f.small = f.fillRoots(scratch.Take[residue](new(scratch.Stack), rootsLength(e, cachedLength)), cachedLength)
}

func (f *field) encode(x uint64) residue { return f.engine.encode(f.prime, x) }

// root returns the root of node j, or its inverse. Node j of length n holds a
// polynomial modulo x^n - root(j)², and splits into nodes 2j and 2j+1, modulo
// x^(n/2) ∓ root(j). The root does not depend on n.
func (f *field) root(dir, j int) uint64 {
	root := uint64(1)
	for ; j > 0; j &= j - 1 {
		root = f.mul(root, f.generators[dir][bits.TrailingZeros(uint(j))])
	}
	return root
}

func rootCounts(e transformer, n int) (nodes, seeds int) {
	return roundUp(n/e.lanes()/2, 8), roundUp(n/e.lanes()/e.lanes(), 8)
}

func rootsLength(e transformer, n int) int {
	nodes, seeds := rootCounts(e, n)
	return 2 * (nodes + seeds)
}

// fillRoots returns the roots for the first n elements of any transform, in room.
func (f *field) fillRoots(room []residue, n int) (r roots) {
	nodes, seeds := rootCounts(f.engine, n)
	for dir := range r {
		r[dir].nodes, r[dir].seeds, room = room[:nodes], room[nodes:nodes+seeds], room[nodes+seeds:]
		f.fillTable(r[dir].nodes, dir, 1)
		f.fillTable(r[dir].seeds, dir, f.engine.lanes()*rootStep(f.engine))
	}
	return r
}

// fillTable sets table[j] = root(j·stride), for a stride that is a power of two.
// Roots multiply where their numbers share no bit, so each piece of the table is
// a multiple of its start.
func (f *field) fillTable(table []residue, dir, stride int) {
	for j := range 8 {
		table[j] = f.encode(f.root(dir, j*stride))
	}
	for at := 8; at < len(table); {
		n := min(at, len(table)-at, piece)
		f.engine.pairwise(&f.constants, scale, table[:n], table[at:at+n], f.encode(f.root(dir, at*stride)))
		at += n
	}
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
