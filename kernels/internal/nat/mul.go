package nat

import (
	"math/big"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// A Word is one digit.
type Word = big.Word

// A Ladder gives, for each algorithm, the words in the shorter operand from which
// it is used. The highest rung that applies is taken.
type Ladder struct {
	Digits    int // at least 1; the schoolbook method then works in vectors, if there are any
	Karatsuba int // at least MinKaratsuba
	Toom3     int // at least MinToom3
	NTT       int // at least 1
}

// The fewest words that each algorithm can split.
const (
	MinKaratsuba = 2
	MinToom3     = 9
)

// Cutoffs chooses the algorithms.
type Cutoffs struct {
	Path     cpu.Path
	Mul, Sqr Ladder
	Lopsided int // Mul.NTT, for an operand Lopsidedness times the other or more
	Threads  int // for the transform
	Exact    int // the most words in the shorter operand of a transform: MaxExact
	Window   int // see windowFor
	Redc     int // words of a modulus from which it reduces by whole products

	Division    Division
	Root        int // words of a square root from which it is Newton's; at least MinRoot
	Text, Parse int // words from which each splits a number in two; at least MinSplit
}

// IsShort reports whether operands of those lengths are below every rung, and for ShortProduct or ShortSquare to take.
// All three are inlined, since the calls of Mul take as long as a product of five words.
func (c *Cutoffs) IsShort(long, short int, isSquare bool) bool {
	l := &c.Mul
	if isSquare {
		l = &c.Sqr
	}
	return suitsShort(c.Path, l.Digits, long, short) && short < min(l.Karatsuba, l.Toom3, l.NTT, c.Lopsided)
}

// mostShort is a length up to which it hardly matters which operand the schoolbook method runs along.
const mostShort = 64

// Lopsidedness is the ratio of lengths from which Cutoffs.Lopsided applies.
const Lopsidedness = 4

// maxLeaf bounds the word products in one call of assembly, which cannot be
// preempted, to a fraction of a millisecond.
const maxLeaf = 1 << 19

// A multiplier is the state of one product.
type multiplier struct {
	*Cutoffs
	stack *scratch.Stack
}

// Mul sets z = x·y. Neither x nor y is empty, z overlaps neither, and
// len(z) = len(x) + len(y). If x and y are the same slice, it squares.
func Mul(c *Cutoffs, z, x, y []Word) {
	if len(x) < len(y) {
		x, y = y, x
	}
	if !c.tryLeaf(z, x, y) {
		m := multiplier{c, scratch.Get()}
		m.split(z, x, y)
		m.stack.Put()
	}
}

func (m multiplier) mul(z, x, y []Word) {
	if len(x) < len(y) {
		x, y = y, x
	}
	switch isSquare := same(x, y); {
	case !m.IsShort(len(x), len(y), isSquare):
		if !m.tryLeaf(z, x, y) {
			m.split(z, x, y)
		}
	case isSquare:
		ShortSquare(z, x)
	default:
		ShortProduct(z, x, y)
	}
}

func same(x, y []Word) bool { return len(x) == len(y) && &x[0] == &y[0] }

func (c *Cutoffs) ladder(long, short []Word) Ladder {
	if same(long, short) {
		return c.Sqr
	}
	ladder := c.Mul
	if len(long)/Lopsidedness >= len(short) {
		ladder.NTT = c.Lopsided
	}
	return ladder
}

// tryLeaf multiplies by the schoolbook method, if no rung applies and one call
// may do it all.
func (c *Cutoffs) tryLeaf(z, long, short []Word) bool {
	l := c.ladder(long, short)
	switch {
	case len(short) >= min(l.Karatsuba, l.Toom3, l.NTT) || !isLeaf(c.Path, l.Digits, len(long), len(short)):
		return false
	case tryDigits(c.Path, l.Digits, z[:len(long)+len(short)], long, short):
	case same(long, short):
		schoolbookSquare(c.Path, z, long)
	default:
		schoolbook(c.Path, z, long, short)
	}
	return true
}

func (m multiplier) split(z, long, short []Word) {
	l, n := m.ladder(long, short), len(short)
	switch {
	case n >= l.NTT && n <= m.Exact:
		m.transform(z, long, short)
	case n < min(l.Karatsuba, l.Toom3, l.NTT):
		m.inPieces(z, long, short, min(len(long)/2, max(maxLeaf/n, 512)))
	case n <= (len(long)+1)/2:
		m.inPieces(z, long, short, n)
	case n >= l.Toom3 && n < l.NTT && n > 2*((len(long)+2)/3):
		m.toom3(z, long, short)
	default: // also what is too long for an exact transform
		m.karatsuba(z, long, short)
	}
}

// inPieces multiplies y by one piece of x at a time. Each product is written in
// place, and the top of the one before, which it covers, is added back.
func (m multiplier) inPieces(z, x, y []Word, piece int) {
	mark := m.stack.Mark()
	covered := scratch.Take[Word](m.stack, len(y))
	m.mul(z[:piece+len(y)], x[:piece], y)
	for at := piece; at < len(x); at += piece {
		end := min(at+piece, len(x))
		product := z[at : end+len(y)]
		scratch.Copy(covered, product)
		m.mul(product, x[at:end], y)
		addTo(m.Path, product, covered)
	}
	m.stack.Release(mark)
}
