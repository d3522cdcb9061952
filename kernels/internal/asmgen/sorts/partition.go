package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// The partition works in place. It first sets aside some vectors from each end.
// It then reads from the end that has less room, orders each vector with the keys
// below the pivot first, and stores it at both write positions, of which each
// keeps its part. The vectors that a step orders are those that the step before read,
// so that choosing an end never waits for the last read.
const unroll = 4

// A sorts.cursor holds the four positions as offsets, then the vectors set aside.
const cursorAside = 32

type partitioner struct {
	family
	readLeft, readRight, writeLeft, writeRight reg.Register
	pivot, helper                              reg.VecVirtual
	orders                                     reg.Register
}

// partition emits the routine that moves the keys below the pivot to the front. If
// steps runs out first it returns -1, and goes on when called with n = 0. If it
// will not, the cursor may be nil.
func (f family) partition() {
	FuncWithFrame("partition"+f.suffix(), "func(keys *byte, n int, pivot int64, cursor *byte, steps int) (below int)")
	p := partitioner{
		family:     f,
		readLeft:   GP64(),
		readRight:  GP64(),
		writeLeft:  GP64(),
		writeRight: GP64(),
		pivot:      f.broadcast(ArgMem("pivot")),
	}
	p.prepare()
	CMPQ(ArgMem("cursor"), Int(0))
	Unless(JNE, func() {
		own := GP64()
		LEAQ(AllocLocal(cursorAside+2*unroll*f.Bytes), own)
		MOVQ(own, ArgMem("cursor"))
	})
	positions := []reg.Register{p.readLeft, p.readRight, p.writeLeft, p.writeRight}
	keys, cursor, started := Arg("keys"), Arg("cursor"), NewLabel("started")
	CMPQ(ArgMem("n"), Int(0))
	Unless(JNE, func() {
		for i, r := range positions {
			MOVQ(keys, r)
			ADDQ(At(cursor, 8*i), r)
		}
		JMP(started)
	})
	p.start(keys, cursor)
	Place(started)

	steps, finish := Arg("steps"), NewLabel("finish")
	held := p.load(At(Arg("cursor"), cursorAside), unroll)
	loop := Here("loop")
	CMPQ(p.readLeft, p.readRight)
	JEQ(finish)
	next := p.read()
	p.distribute(held)
	for i, v := range next {
		VMOVAPS(v, held[i])
	}
	DECQ(steps)
	JNZ(loop)
	for i, v := range held {
		VMOVUPS(v, At(Arg("cursor"), cursorAside+i*f.Bytes))
	}
	for i, r := range positions {
		SUBQ(ArgMem("keys"), r)
		MOVQ(r, At(Arg("cursor"), 8*i))
	}
	MOVQ(Int(-1), steps)
	Store(steps, Return("below"))
	VZEROUPPER()
	RET()

	// The gap is now whole vectors, so the two stores overlap only when they coincide.
	Place(finish)
	p.distribute(held)
	p.distribute(p.load(At(Arg("cursor"), cursorAside+unroll*f.Bytes), unroll))
	SUBQ(ArgMem("keys"), p.writeLeft)
	SHRQ(bySize(f, U8(2), U8(3)), p.writeLeft)
	Store(p.writeLeft, Return("below"))
	VZEROUPPER()
	RET()
}

// prepare loads what order needs. Sixteen lanes have too many masks for a table.
func (p *partitioner) prepare() {
	if p.lanes() == 16 {
		p.helper = p.constant(sequence(16, 15, -1)...)
		return
	}
	// An entry has a nibble for each of the eight parts of a vector that move.
	parts := 8 / p.lanes()
	entries := make([]int, 1<<p.lanes())
	for below := range entries {
		shift := 0
		for _, wanted := range []int{1, 0} {
			for part := range 8 {
				if below>>(part/parts)&1 == wanted {
					entries[below] |= part << shift
					shift += 4
				}
			}
		}
	}
	p.orders, p.helper = GP64(), p.Vector()
	LEAQ(Table(4, entries...), p.orders)
	VMOVUPS(Table(p.Bytes/8, sequence(8, 0, 4)...), p.helper)
}

// start sets the vectors aside, and leaves whole steps to be read.
func (p *partitioner) start(keys, cursor reg.Register) {
	MOVQ(keys, p.writeLeft)
	LEAQ(Indexed(keys, Arg("n"), uint8(p.bytes)), p.writeRight)
	LEAQ(At(p.writeLeft, unroll*p.Bytes), p.readLeft)
	LEAQ(At(p.writeRight, -unroll*p.Bytes), p.readRight)
	for side, from := range []reg.Register{p.writeLeft, p.readRight} {
		for i := range unroll {
			v := p.Vector()
			VMOVUPS(At(from, i*p.Bytes), v)
			VMOVUPS(v, At(cursor, cursorAside+(side*unroll+i)*p.Bytes))
		}
	}
	p.takeRemainder()
}

// takeRemainder partitions as many keys as leave whole steps. A loop over them would be mispredicted, so it reads a
// whole step. The lanes past the remainder count as below the pivot, which orders them between the two parts, where
// later stores cover them.
func (p *partitioner) takeRemainder() {
	remainder, beyond := Arg("n"), GP64()
	ANDQ(Int(unroll*p.lanes()-1), remainder)
	MOVQ(Int(-1), beyond)
	SHLXQ(remainder, beyond, beyond)
	vectors := p.load(At(p.readLeft, 0), unroll)
	LEAQ(Indexed(p.readLeft, remainder, uint8(p.bytes)), p.readLeft)
	for _, v := range vectors {
		spare := Copy(beyond)
		ANDQ(Int(1<<p.lanes()-1), spare)
		SARQ(U8(p.lanes()), beyond)
		p.store(p.order(v, spare))
		POPCNTQ(spare, spare)
		NEGQ(spare)
		LEAQ(Indexed(p.writeLeft, spare, uint8(p.bytes)), p.writeLeft)
	}
}

// read takes a step of vectors from the end with less room. Which that is cannot
// be predicted, so it does not branch.
func (p *partitioner) read() []reg.VecVirtual {
	bytes, room, from, next := unroll*p.Bytes, Copy(p.readLeft), GP64(), GP64()
	SUBQ(p.writeLeft, room)
	LEAQ(At(p.readRight, -bytes), from)
	LEAQ(At(p.readLeft, bytes), next)
	CMPQ(room, Int(unroll*p.Bytes))
	CMOVQHI(from, p.readRight)
	CMOVQLS(p.readLeft, from)
	CMOVQLS(next, p.readLeft)
	const distance = 1024
	for at := 0; at < bytes; at += 64 {
		PREFETCHT0(At(p.readLeft, distance+at))
		PREFETCHT0(At(p.readRight, -distance-at))
	}
	return p.load(At(from, 0), unroll)
}

func (p *partitioner) load(from Mem, vectors int) []reg.VecVirtual {
	all := p.Vectors(vectors)
	for i, v := range all {
		VMOVUPS(from.Offset(i*p.Bytes), v)
	}
	return all
}

func (p *partitioner) distribute(vectors []reg.VecVirtual) {
	for _, v := range vectors {
		p.store(p.order(v, nil))
	}
}

func (p *partitioner) store(ordered reg.VecVirtual, below reg.Register) {
	VMOVUPS(ordered, At(p.writeLeft, 0))
	VMOVUPS(ordered, At(p.writeRight, -p.Bytes))
	LEAQ(Indexed(p.writeLeft, below, uint8(p.bytes)), p.writeLeft)
	LEAQ(Indexed(p.writeRight, below, uint8(p.bytes)).Offset(-p.Bytes), p.writeRight)
}

// order returns v with the keys below the pivot first, and their number. The lanes in the bits of also, unless
// that is nil, count as below.
func (p *partitioner) order(v reg.VecVirtual, also reg.Register) (reg.VecVirtual, reg.Register) {
	ordered, bits := p.Vector(), GP64()
	below := p.newMask()
	p.greater(p.pivot, v, below)
	if p.ISA == AVX2 {
		bySize(p.family, VMOVMSKPS, VMOVMSKPD)(below, bits.As32())
	} else {
		KMOVW(below, bits.As32())
	}
	if also != nil {
		ORQ(also, bits)
	}
	if p.lanes() == 16 {
		if also != nil {
			KMOVW(bits.As32(), below)
		}
		above := K()
		KNOTW(below, above)
		VMOVUPS(v, ordered)
		VPCOMPRESSD(v, above, ordered)
		VPERMD(ordered, p.helper, ordered)
		VPCOMPRESSD(v, below, ordered)
	} else {
		VPBROADCASTD(Indexed(p.orders, bits, 4), ordered)
		if p.ISA == AVX2 {
			VPSRLVD(p.helper, ordered, ordered)
			VPERMD(v, ordered, ordered)
		} else {
			VPSRLVQ(p.helper, ordered, ordered)
			VPERMQ(v, ordered, ordered)
		}
	}
	POPCNTQ(bits, bits)
	return ordered, bits
}
