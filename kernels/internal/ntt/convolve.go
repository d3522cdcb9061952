package ntt

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Options says how to run a product.
type Options struct {
	Path    cpu.Path
	Threads int
}

// A transform is the state of a convolution modulo one prime.
type transform struct {
	*field
	roots
	plan
	longestBlock int
	threads      int
}

// A convolution holds the coefficients of a product as residues.
type convolution struct {
	plan
	engine   engine
	residues []residue // length elements for each prime
	rows     []garnerRow
}

// convolve multiplies x and y as polynomials in their chunks. If they are the
// same slice it squares, with two transforms in place of three.
func convolve(o Options, p plan, stack *scratch.Stack, x, y []uint64) convolution {
	kit := kitFor(o.Path)
	c := convolveIn(kit.fields()[:p.primes], o, p, stack, x, y)
	c.engine = kit.engine
	return c
}

// convolveIn is convolve in any fields, and leaves the engine to its caller.
func convolveIn(fields []field, o Options, p plan, stack *scratch.Stack, x, y []uint64) convolution {
	engine, whole, square := fields[0].engine, 1<<p.log, len(x) == len(y) && &x[0] == &y[0]

	// A transform needs the whole length to work in, but its result only the
	// truncated one, so each prime's room overlaps that of the next.
	results, second, tables := (p.primes-1)*p.length+whole, whole, 0
	if square {
		second = 0
	}
	if p.length > cachedLength {
		tables = rootsLength(engine, p.length)
	}
	rows, padded := scratch.Take[garnerRow](stack, p.primes), scratch.Take[uint64](stack, paddedWords)
	room := scratch.Take[residue](stack, results+second+tables)

	longest := longestBlockFor(engine, p, p.chunks(max(len(x), len(y))))
	for i := range p.primes {
		t := transform{field: &fields[i], plan: p, longestBlock: longest, threads: o.Threads}
		if t.roots = t.small; tables > 0 {
			t.roots = t.fillRoots(room[results+second:], p.length)
		}
		a := node{room[i*p.length:][:whole], 0}
		b := a
		t.descend(a, p.length, t.load(a.data, x, padded))
		if !square {
			b = node{room[results:][:whole], 0}
			t.descend(b, p.length, t.load(b.data, y, padded))
		}
		t.multiplyBlocks(a.data, b.data)
		t.ascend(a, p.length, zeroTail)
		rows[i] = t.garnerRow(i, levelsOf(engine, p.log))
	}
	return convolution{p, nil, room[:p.primes*p.length], rows}
}

// paddedWords holds the last group of eight chunks: of 88 bits with a word to spare, or of two words.
const paddedWords = 16

// load sets the start of dst to the chunks of src and returns their number,
// rounded up with zeros to a multiple of 8.
func (t *transform) load(dst []residue, src, padded []uint64) int {
	wordsIn8 := t.chunkBits / 8
	inPlace, all := (len(src)-1)/wordsIn8*8, roundUp(t.chunks(len(src)), 8)
	t.run(pass{kind: splitPass, x: dst, y: src}, inPlace)
	clear(padded[copy(padded, src[inPlace/8*wordsIn8:]):])
	t.engine.split(&t.constants, dst[inPlace:all], padded, t.chunkBits)
	return all
}

// digits turns n coefficients, from the one at start, into the digits of
// garnerRow. They come length apart for each prime.
func (c *convolution) digits(start, n int) []uint64 {
	c.engine.garner(c.rows, c.residues[start:], c.length, n)
	return c.residues[start:]
}

// batch is how many coefficients to recombine at once, so that they stay in L1.
const batch = 512
