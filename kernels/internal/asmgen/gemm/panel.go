package main

import (
	"fmt"
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

const cacheLine = 64

// bytesOf returns a new register with a count of elements turned into bytes.
func (f family) bytesOf(count Op) reg.Register {
	r := Copy(count)
	SHLQ(U8(bits.TrailingZeros(uint(f.bytes))), r)
	return r
}

// panel emits the routine that covers rows×cols of C with tiles, a row of tiles
// at a time.
func (f family) panel() {
	Func("panel"+f.suffix(),
		"func(c *byte, terms, row, col, rows, cols, depth int, a *byte, lda int, b *byte, ldb, bStep int)")
	t := tile{
		family: f,
		lda:    f.bytesOf(ArgMem("lda")),
		ldb:    f.bytesOf(ArgMem("ldb")),
		b:      AllocLocal(8),
		at:     AllocLocal(8),
		nextA:  AllocLocal(8),
	}
	if f.ISA == AVX2 {
		t.endOfA = AllocLocal(8)
	}
	left := AllocLocal(8) // bytes of the row that remain
	for _, t.height = range f.heights {
		Repeat(ArgMem("rows"), t.height, func() {
			next := GP64()
			IMUL3Q(U8(t.height), t.lda, next)
			ADDQ(ArgMem("a"), next)
			MOVQ(next, t.nextA)
			MOVQ(Arg("b"), t.b)
			MOVQ(f.bytesOf(ArgMem("col")), t.at)
			MOVQ(f.bytesOf(ArgMem("cols")), left)
			if f.ISA == AVX2 && t.height == f.heights[0] {
				t.reachRows()
				t.boundFetchesOfA(next)
			}
			Repeat(left, f.vectors*f.Bytes, func() {
				t.whole()
				ADDQ(f.bytesOf(ArgMem("bStep")), t.b)
				ADDQ(Int(f.vectors*f.Bytes), t.at)
			})
			t.edge(Copy(left))
			t.nextRows()
		})
	}
	VZEROUPPER()
	RET()
}

// A tile is the part of C that the micro-kernel holds in registers.
type tile struct {
	family
	height   int
	fetch    bool         // ahead
	lda, ldb reg.Register // in bytes
	b        Mem          // the address of the tile's columns of B
	at       Mem          // the tile's offset in a row of C, in bytes
	nextA    Mem          // how far the rows of A for the next row of tiles have been fetched
	endOfA   Mem          // where those rows end
}

// nextRows moves on to the next row of tiles.
func (t tile) nextRows() {
	step := GP64()
	IMUL3Q(U8(t.height), t.lda, step)
	ADDQ(step, ArgMem("a"))
	ADDQ(Int(t.height), ArgMem("row"))
}

// zeros returns that many cleared vectors for each row.
func (t tile) zeros(vectors int) [][]reg.VecVirtual {
	sums := make([][]reg.VecVirtual, t.height)
	for i := range sums {
		sums[i] = t.Vectors(vectors)
		for _, v := range sums[i] {
			Zero(v)
		}
	}
	return sums
}

// rowsOfA returns pointers to the tile's rows of A. One reaches three rows.
func (t tile) rowsOfA() []reg.Register {
	a := []reg.Register{Arg("a")}
	for 3*len(a) < t.height {
		next := GP64()
		LEAQ(Indexed(a[len(a)-1], t.lda, 2), next)
		ADDQ(t.lda, next)
		a = append(a, next)
	}
	return a
}

// rowOfA returns the address of a byte of row i, given rowsOfA.
func (t tile) rowOfA(a []reg.Register, i, at int) Mem {
	if i%3 == 0 {
		return At(a[i/3], at)
	}
	return At(a[i/3], at).Idx(t.lda, uint8(i%3))
}

// Fetching B and C ahead costs a few percent, so a shallow product, whose B is in the cache already, goes without.
const shallow = 80

// reachRows fetches the start of each row of C. Each is on a page of its own, and a fetch holds up the arithmetic
// until its page has been looked up. Side by side, those waits overlap.
func (t tile) reachRows() {
	CMPQ(ArgMem("depth"), Int(shallow))
	Unless(JLE, func() {
		t.eachTerm(func(_, c, ldc reg.Register) {
			for range t.height {
				PREFETCHT1(At(c, 0))
				ADDQ(ldc, c)
			}
		})
	})
}

// boundFetchesOfA notes the end of the next rows of A, which start at next. Past the last row may lie a page that
// nothing has written, and a fetch from that takes hundreds of cycles.
func (t tile) boundFetchesOfA(next reg.Register) {
	end, rows := Copy(Int(t.height)), Arg("rows")
	CMPQ(rows, end)
	CMOVQLT(rows, end)
	IMULQ(t.lda, end)
	ADDQ(next, end)
	MOVQ(end, t.endOfA)
}

// whole emits a tile of the full width.
func (t tile) whole() {
	done := NewLabel("done")
	if t.height == t.heights[0] {
		CMPQ(ArgMem("depth"), Int(shallow))
		Unless(JLE, func() {
			t.fetch = true
			t.emit(t.vectors, Mask{})
			t.fetch = false
			JMP(done)
		})
	}
	t.emit(t.vectors, Mask{})
	Place(done)
}

// edge emits the tile for the last left bytes of a row, fewer than a full tile.
// Masks cost an arithmetic slot, so whole vectors go without.
func (t tile) edge(left reg.Register) {
	done := NewLabel("done")
	TESTQ(left, left)
	JZ(done)
	for vectors := 1; vectors <= t.vectors; vectors++ {
		CMPQ(left, Int(t.Bytes))
		Unless(JGE, func() {
			t.emit(vectors, t.LeadingBytes(left))
			JMP(done)
		})
		if vectors < t.vectors {
			SUBQ(Int(t.Bytes), left)
			Unless(JNZ, func() {
				t.emit(vectors, Mask{})
				JMP(done)
			})
		}
	}
	Place(done)
}

// emit is the micro-kernel: depth outer products into registers, then the tile
// added to each term of C. The last vector of each row is masked by last.
func (t tile) emit(vectors int, last Mask) {
	Comment(fmt.Sprintf("Tile of %d rows by %d vectors", t.height, vectors))
	masks := make([]Mask, vectors)
	masks[vectors-1] = last
	sums := t.zeros(vectors)
	t.accumulate(sums, masks)
	t.eachTerm(func(term, c, ldc reg.Register) { t.update(sums, masks, term, c, ldc) })
}

// accumulate emits the loop over the depth. A deep tile also fetches what is
// needed next, a little at a time, so that it never holds up the stream of B.
func (t tile) accumulate(sums [][]reg.VecVirtual, masks []Mask) {
	const unroll = 4
	a, b, depth := t.rowsOfA(), Copy(t.b), Arg("depth")
	steps := func(n int) {
		for k := range n {
			t.outerProduct(sums, masks, a, k*t.bytes, b)
		}
		for _, p := range a {
			ADDQ(Int(n*t.bytes), p)
		}
	}
	// A tall A comes from memory, however shallow it is.
	stepsFetchingA := func(prefetch func(Op), lines int) {
		nextA := Copy(t.nextA)
		if t.ISA == AVX2 { // with nothing left to fetch, it asks for the tile's own rows
			CMPQ(nextA, t.endOfA)
			CMOVQCC(ArgMem("a"), nextA)
		}
		Repeat(depth, unroll, func() {
			for i := range lines {
				prefetch(At(nextA, i*cacheLine))
			}
			ADDQ(Int(lines*cacheLine), nextA)
			steps(unroll)
		})
		MOVQ(nextA, t.nextA)
	}
	switch isFull := t.height == t.heights[0]; {
	case t.fetch:
		rest, width := NewLabel("rest"), t.vectors*t.Bytes
		first, apart := 0, 2*unroll // the first byte to fetch, and the steps between two rows
		if t.ISA == AVX2 {          // whose tile is one line, and starts in the line where the last one ended
			first, apart = width, unroll
		}
		t.eachTerm(func(_, c, ldc reg.Register) {
			Repeat(Copy(Int(t.height)), 1, func() {
				CMPQ(depth, Int(apart))
				JL(rest)
				SUBQ(Int(apart), depth)
				for at := first; at < width; at += cacheLine {
					PREFETCHT1(At(c, at))
				}
				PREFETCHT1(At(c, width-1))
				ADDQ(ldc, c)
				steps(apart)
			})
		})
		Place(rest)
		stepsFetchingA(PREFETCHT1, 1)
	case isFull && t.ISA == AVX512: // whose arithmetic outruns the processor's own fetching
		stepsFetchingA(PREFETCHT0, 2)
	case isFull:
		Repeat(depth, unroll, func() { steps(unroll) })
	}
	Repeat(depth, 1, func() { steps(1) })
}

func (t tile) outerProduct(sums [][]reg.VecVirtual, masks []Mask, a []reg.Register, at int, b reg.Register) {
	rowOfB := t.Vectors(len(masks))
	for j, v := range rowOfB {
		masks[j].Load(At(b, j*t.Bytes), v)
	}
	for i := range sums {
		from := t.rowOfA(a, i, at)
		if len(rowOfB) == 1 && t.ISA == AVX512 {
			t.fmaBroadcast(from, rowOfB[0], sums[i][0])
			continue
		}
		x := t.Vector()
		t.broadcast(from, x)
		for j, v := range rowOfB {
			t.fma(v, x, sums[i][j])
		}
		if t.fetch && i*cacheLine < len(masks)*t.Bytes {
			PREFETCHT0(Indexed(b, t.ldb, 8).Offset(i * cacheLine))
		}
	}
	ADDQ(t.ldb, b)
}

// eachTerm emits body for each term of C, with the tile's address in it.
func (t tile) eachTerm(body func(term, c, ldc reg.Register)) {
	term, count := Arg("c"), Arg("terms")
	loop := Here("term")
	ldc, c := t.bytesOf(At(term, termStride)), Arg("row")
	IMULQ(ldc, c)
	ADDQ(At(term, termData), c)
	ADDQ(t.at, c)
	body(term, c, ldc)
	ADDQ(Int(termBytes), term)
	DECQ(count)
	JNZ(loop)
}

// update adds the scaled tile to a term, or overwrites a fresh term with it.
func (t tile) update(sums [][]reg.VecVirtual, masks []Mask, term, c, ldc reg.Register) {
	scale := t.Vector()
	t.broadcast(At(term, termScale), scale)
	store := func(fresh bool) {
		for _, row := range sums {
			for j, sum := range row {
				v := t.Vector()
				if fresh {
					t.mul(sum, scale, v)
				} else {
					masks[j].Load(At(c, j*t.Bytes), v)
					t.fma(sum, scale, v)
				}
				masks[j].Store(v, At(c, j*t.Bytes))
			}
			ADDQ(ldc, c)
		}
	}
	done := NewLabel("updated")
	CMPB(At(term, termFresh), U8(0))
	Unless(JEQ, func() {
		store(true)
		JMP(done)
	})
	store(false)
	Place(done)
}
