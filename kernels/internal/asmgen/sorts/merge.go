package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// The merge holds a block of keys in registers. It takes the next block from the run
// whose next key is less, merges the two by a bitonic network, stores the lower half
// and holds the upper. Both runs go on for ever with the largest key.
const mergeRows = 4

// A run is the keys that are still to be read, or written.
type run struct{ at, left reg.Register }

func (f family) merge() {
	Func("merge"+f.suffix(), "func(dst, a *byte, na int, b *byte, nb int)")
	a, b, out := run{Arg("a"), Arg("na")}, run{Arg("b"), Arg("nb")}, run{Arg("dst"), Arg("na")}
	ADDQ(b.left, out.left)
	block, held := mergeRows*f.lanes(), f.nextBlock(a, b)

	loop := Here("loop")
	var rows []row
	for i, v := range append(held, f.nextBlock(a, b)...) {
		rows = append(rows, row{v, sequence(f.lanes(), i*f.lanes(), 1)})
	}
	f.mergeBlocks(rows, 2*block)
	lower := make([]reg.VecVirtual, mergeRows)
	for _, r := range f.inOrder(rows) {
		if i := r.wires[0] / f.lanes(); i < mergeRows {
			lower[i] = r.keys
		} else {
			VMOVAPS(r.keys, held[i-mergeRows])
		}
	}
	CMPQ(out.left, Int(block))
	Unless(JLE, func() {
		for i, v := range lower {
			VMOVUPS(v, At(out.at, i*f.Bytes))
		}
		ADDQ(Int(block*f.bytes), out.at)
		SUBQ(Int(block), out.left)
		JMP(loop)
	})
	n := f.spread(out.left)
	for i, v := range lower {
		f.storeWithin(v, out.at, n, i)
	}
	VZEROUPPER()
	RET()
}

// nextBlock loads a block from the run whose next key is less. Which that is cannot
// be predicted, so it does not branch.
func (f family) nextBlock(a, b run) []reg.VecVirtual {
	block, from := mergeRows*f.lanes(), run{Copy(a.at), Copy(a.left)}
	CMPQ(f.head(a), f.head(b))
	CMOVQGT(b.at, from.at)
	CMOVQGT(b.left, from.left)
	rest := run{GP64(), GP64()}
	LEAQ(At(from.at, block*f.bytes), rest.at)
	LEAQ(At(from.left, -block), rest.left)
	CMOVQLE(rest.at, a.at)
	CMOVQLE(rest.left, a.left)
	CMOVQGT(rest.at, b.at)
	CMOVQGT(rest.left, b.left)

	keys, loaded := f.Vectors(mergeRows), NewLabel("loaded")
	TESTQ(rest.left, rest.left)
	Unless(JGE, func() {
		n := f.spread(from.left)
		for i, v := range keys {
			f.loadWithin(from.at, n, i, v)
		}
		JMP(loaded)
	})
	for i, v := range keys {
		VMOVUPS(At(from.at, i*f.Bytes), v)
	}
	Place(loaded)
	return keys
}

// head returns the next key of a run.
func (f family) head(r run) reg.Register {
	key := GP64()
	LEAQ(f.largest(), key)
	TESTQ(r.left, r.left)
	CMOVQGT(r.at, key)
	bySize(f, MOVLQSX, MOVQ)(At(key, 0), key)
	return key
}

// spread returns a vector with n in each lane.
func (f family) spread(n reg.Register) reg.VecVirtual {
	v := f.Vector()
	VMOVQ(n, v.AsX())
	bySize(f, VPBROADCASTD, VPBROADCASTQ)(v.AsX(), v)
	return v
}
