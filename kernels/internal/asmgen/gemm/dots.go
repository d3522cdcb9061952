package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// dotDepth is the most depth that dots takes, which package gemm keeps to.
const dotDepth = 256

// dots emits the routine that does what panel does, for up to four columns. A vector is
// cut into a lane for each column, which holds several steps of its depth.
func (f family) dots() {
	FuncWithFrame("dots"+f.suffix(),
		"func(c *byte, terms, row, col, rows, cols, depth int, a *byte, lda int, b *byte, ldb int)")
	t := dotTile{
		tile:    tile{family: f, lda: f.bytesOf(ArgMem("lda")), at: AllocLocal(8)},
		columns: GP64(),
		cols:    f.LeadingBytes(f.bytesOf(ArgMem("cols"))),
	}
	MOVQ(f.bytesOf(ArgMem("col")), t.at)
	LEAQ(AllocLocal(dotDepth*4*f.bytes+2*f.Bytes).Offset(f.Bytes), t.columns)
	ANDQ(Int(-f.Bytes), t.columns)
	for _, t.lanes = range []int{1, 2, 4} {
		CMPQ(ArgMem("cols"), Int(t.lanes))
		Unless(JG, func() {
			t.copyColumns()
			for _, t.height = range []int{9, 3, 1} {
				Repeat(ArgMem("rows"), t.height, func() {
					sums := t.totals(t.partialSums())
					t.eachTerm(func(term, c, ldc reg.Register) { t.update(sums, []Mask{t.cols}, term, c, ldc) })
					t.nextRows()
				})
			}
			VZEROUPPER()
			RET()
		})
	}
	RET()
}

// A dotTile is a tile of a few columns.
type dotTile struct {
	tile
	lanes   int
	cols    Mask
	columns reg.Register // a copy of B, in rows of an element for each lane
}

func (t dotTile) laneBytes() int { return t.Bytes / t.lanes }

// copyColumns copies B, and a vector of zeros after it.
func (t dotTile) copyColumns() {
	from, ldb, to, row := Arg("b"), t.bytesOf(ArgMem("ldb")), Copy(t.columns), t.Vector()
	Repeat(Arg("depth"), 1, func() {
		switch t.lanes * t.bytes {
		case 4:
			VMOVSS(At(from, 0), row.AsX())
			VMOVSS(row.AsX(), At(to, 0))
		case 8:
			VMOVSD(At(from, 0), row.AsX())
			VMOVSD(row.AsX(), At(to, 0))
		case 16:
			VMOVUPS_Z(At(from, 0), t.cols.Register(), row.AsX())
			VMOVUPS(row.AsX(), At(to, 0))
		default:
			VMOVUPS_Z(At(from, 0), t.cols.Register(), row.AsY())
			VMOVUPS(row.AsY(), At(to, 0))
		}
		ADDQ(ldb, from)
		ADDQ(Int(t.lanes*t.bytes), to)
	})
	Zero(row)
	VMOVUPS(row, At(to, 0))
}

// partialSums returns a vector for each row, whose lanes add up to its products with
// the columns.
func (t dotTile) partialSums() [][]reg.VecVirtual {
	steps := t.laneBytes() / t.bytes
	sums, a, b, left := t.zeros(1), t.rowsOfA(), Copy(t.columns), t.bytesOf(ArgMem("depth"))
	toLanes := t.order(func(i int) int { return i%steps*t.lanes + i/steps })
	step := func(loadA func(from Mem, to reg.VecVirtual)) {
		columns := t.Vector()
		VPERMPS(At(b, 0), toLanes, columns)
		for i, sum := range sums {
			x := t.Vector()
			loadA(t.rowOfA(a, i, 0), x)
			t.fma(columns, x, sum[0])
		}
	}
	Repeat(left, t.laneBytes(), func() {
		toEachLane := map[int]func(...Op){1: VMOVUPS, 2: VBROADCASTF64X4, 4: VBROADCASTF32X4}[t.lanes]
		step(func(from Mem, to reg.VecVirtual) { toEachLane(from, to) })
		ADDQ(Int(t.Bytes), b)
		for _, p := range a {
			ADDQ(Int(t.laneBytes()), p)
		}
	})
	Unless(JZ, func() {
		rest := t.LeadingBytes(left)
		step(func(from Mem, to reg.VecVirtual) {
			rest.Load(from, to)
			if quarters, cut := map[int]U8{2: 0b01_00_01_00, 4: 0}[t.lanes]; cut {
				VSHUFF32X4(quarters, to, to, to)
			}
		})
	})
	return sums
}

// totals adds up each lane, and moves the totals to the start of the vector.
func (t dotTile) totals(sums [][]reg.VecVirtual) [][]reg.VecVirtual {
	fromLanes := t.order(func(i int) int { return i % t.lanes * t.laneBytes() / t.bytes })
	for _, sum := range sums {
		upper := t.Vector()
		for bytes := t.laneBytes() / 2; bytes >= t.bytes; bytes /= 2 {
			VALIGND(U8(bytes/4), sum[0], sum[0], upper)
			t.add(upper, sum[0], sum[0])
		}
		if t.lanes > 1 {
			VPERMPS(sum[0], fromLanes, sum[0])
		}
	}
	return sums
}

// order returns the indexes with which VPERMPS puts element source(i) at i.
func (f family) order(source func(i int) int) reg.VecVirtual {
	words, indexes := f.bytes/4, make([]int, f.Bytes/4)
	for i := range indexes {
		indexes[i] = source(i/words)*words + i%words
	}
	v := f.Vector()
	VMOVUPS(Table(4, indexes...), v)
	return v
}
