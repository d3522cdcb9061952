package x86

import (
	"slices"
	"strings"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A processor looks only a few dozen vector operations ahead. Written one chain after another, they mostly wait for
// the one before, and its units idle. Interleave weaves the chains together, as far as the registers allow.

// pending has the instructions of the body that is being interleaved, or is nil.
var pending *[]*ir.Instruction

// Emit adds an instruction from avo's package x86. Unlike those of package build, Interleave can move it.
func Emit(i *ir.Instruction, err error) {
	switch {
	case err != nil:
		panic(err)
	case pending != nil:
		*pending = append(*pending, i)
	default:
		Instruction(i)
	}
}

// Interleave emits a body in a new order, in which it needs no more than so many vector registers of its own. The body
// adds instructions only by Emit, and what it makes is dead after it. Addresses with other registers must lie apart.
func Interleave(registers int, body func()) {
	var list []*ir.Instruction
	pending = &list
	body()
	pending = nil

	left := graphOf(list)
	var order []*step
	for now := 0; len(left) > 0; now++ {
		// Of those that can start soonest, the one with the longest chain behind it goes first.
		ready := slices.DeleteFunc(slices.Clone(left), func(s *step) bool { return !s.isReady() })
		slices.SortStableFunc(ready, func(a, b *step) int {
			if wait := max(a.start(), now) - max(b.start(), now); wait != 0 {
				return wait
			}
			return b.chain - a.chain
		})
		without := func(s *step) []*step {
			return slices.DeleteFunc(slices.Clone(left), func(t *step) bool { return t == s })
		}
		// It may go only if the rest, as they were written, would still fit.
		fits := slices.IndexFunc(ready, func(s *step) bool {
			return mostLive(slices.Concat(order, []*step{s}, without(s))) <= registers
		})
		if fits < 0 {
			panic("the body needs more registers even as it is written")
		}
		s := ready[fits]
		now = max(now, s.start())
		s.isPlaced, s.end = true, now+latency(s.Opcode)
		order, left = append(order, s), without(s)
		Instruction(s.Instruction)
	}
}

// latency is in the time that it takes to start one instruction, at about three a cycle.
func latency(opcode string) int {
	const cycle = 3
	switch {
	case opcode == "VMOVAPD":
		return 0
	case strings.HasPrefix(opcode, "VF"), strings.HasPrefix(opcode, "VMUL"):
		return 4 * cycle
	case strings.HasPrefix(opcode, "VADD"), strings.HasPrefix(opcode, "VSUB"):
		return 3 * cycle
	}
	return cycle
}

// A step is an instruction, and its place among the others.
type step struct {
	*ir.Instruction
	reads, writes []reg.ID // vector registers
	after         []*step
	chain         int // the longest wait from its start to the end of the body
	isPlaced      bool
	end           int // when its result is ready, once it is placed
}

func (s *step) isReady() bool {
	return !slices.ContainsFunc(s.after, func(t *step) bool { return !t.isPlaced })
}

func (s *step) start() (time int) {
	for _, t := range s.after {
		if shares(t.writes, s.reads) {
			time = max(time, t.end)
		}
	}
	return time
}

func graphOf(list []*ir.Instruction) (steps []*step) {
	for _, i := range list {
		s := &step{Instruction: i, reads: vectorsIn(i.Inputs), writes: vectorsIn(i.Outputs)}
		for _, t := range steps {
			if shares(t.writes, s.reads) || shares(t.writes, s.writes) || shares(t.reads, s.writes) ||
				overlap(t.Outputs, s.Operands) || overlap(t.Operands, s.Outputs) {
				s.after = append(s.after, t)
			}
		}
		steps = append(steps, s)
	}
	for _, s := range slices.Backward(steps) {
		for _, t := range s.after {
			t.chain = max(t.chain, s.chain+latency(t.Opcode))
		}
	}
	return steps
}

func vectorsIn(operands []Op) (ids []reg.ID) {
	for _, op := range operands {
		if r, ok := op.(reg.Register); ok && r.Kind() == reg.KindVector {
			ids = append(ids, r.ID())
		}
	}
	return ids
}

func shares(a, b []reg.ID) bool {
	return slices.ContainsFunc(a, func(id reg.ID) bool { return slices.Contains(b, id) })
}

// overlap reports whether a vector in memory among some operands may share bytes with one among others.
func overlap(some, others []Op) bool {
	for _, a := range some {
		for _, b := range others {
			m, isMemory := a.(Mem)
			n, isToo := b.(Mem)
			if isMemory && isToo && m.Base == n.Base && m.Index == n.Index && m.Scale == n.Scale &&
				max(m.Disp-n.Disp, n.Disp-m.Disp) < AVX2.Bytes {
				return true
			}
		}
	}
	return false
}

// mostLive returns the most registers that steps have written and are still to read, in that order.
func mostLive(steps []*step) (most int) {
	first, last := map[reg.ID]int{}, map[reg.ID]int{}
	for at, s := range steps {
		for _, id := range s.reads {
			last[id] = at
		}
		for _, id := range s.writes {
			if _, isKnown := first[id]; !isKnown {
				first[id] = at
			}
		}
	}
	change := make([]int, len(steps))
	for id, at := range first {
		change[at]++
		change[max(last[id], at)]--
	}
	live := 0
	for _, c := range change {
		live += c
		most = max(most, live)
	}
	return most
}
