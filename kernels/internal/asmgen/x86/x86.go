// Package x86 holds what the x86 generators share: labels, loops, and vector
// instructions of either width.
package x86

import (
	"fmt"
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var labels int

// Func starts a routine. The Go declaration may give other pointer types.
func Func(name, signature string) {
	FuncWithFrame(name, signature)
	Attributes(NOSPLIT)
}

// FuncWithFrame is Func for a routine whose locals may need the stack to grow.
func FuncWithFrame(name, signature string) {
	labels = 0
	TEXT(name, 0, signature)
}

// NewLabel returns a label that is unique in the routine.
func NewLabel(name string) LabelRef {
	labels++
	return LabelRef(name + strconv.Itoa(labels))
}

// Place puts l before the next instruction.
func Place(l LabelRef) { Label(string(l)) }

// Here returns a new label, placed before the next instruction.
func Here(name string) LabelRef {
	l := NewLabel(name)
	Place(l)
	return l
}

// Arg loads the named argument into a new register.
func Arg(name string) reg.Register { return Load(Param(name), GP64()) }

// ArgMem returns the stack slot of the named argument.
func ArgMem(name string) Mem { return slotOf(Param(name)) }

// ResultMem returns the stack slot of the named result.
func ResultMem(name string) Mem { return slotOf(Return(name)) }

func slotOf(c gotypes.Component) Mem {
	slot, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return slot.Addr
}

// At returns the address offset(base).
func At(base reg.Register, offset int) Mem { return Mem{Base: base, Disp: offset} }

// Indexed returns the address (base)(index*scale).
func Indexed(base, index reg.Register, scale uint8) Mem {
	return Mem{Base: base, Index: index, Scale: scale}
}

// Int returns n as an immediate.
func Int(n int) Constant { return I32(int32(n)) }

// Copy returns a new register with the value of src.
func Copy(src Op) reg.Register {
	r := GP64()
	MOVQ(src, r)
	return r
}

// Unless emits body behind a conditional jump, such as JZ, that skips it.
func Unless(jump func(Op), body func()) {
	skip := NewLabel("skip")
	jump(skip)
	body()
	Place(skip)
}

// Repeat emits body once for every step that fits in count, and leaves the
// remainder in count.
func Repeat(count Op, step int, body func()) {
	SUBQ(Int(step), count)
	Unless(JL, func() {
		loop := Here("loop")
		body()
		SUBQ(Int(step), count)
		JGE(loop)
	})
	ADDQ(Int(step), count)
}

// JumpIfZeroCX emits JCXZQ, the one conditional jump that needs no flags. The
// target must lie within 127 bytes. avo takes no label for it.
func JumpIfZeroCX(target LabelRef) {
	Instruction(&ir.Instruction{
		Opcode: "JCXZQ", Operands: []Op{target}, Inputs: []Op{reg.RCX},
		IsBranch: true, IsConditional: true,
	})
}

// Until emits body, which advances p, and repeats it until p is end.
func Until(p reg.Register, end Op, body func()) {
	loop := Here("loop")
	body()
	CMPQ(p, end)
	JNE(loop)
}

var tables = map[string]Mem{}

// Table returns read-only data that holds the values, each of 1, 4 or 8 bytes.
func Table(bytes int, values ...int) Mem {
	key := fmt.Sprint(bytes, values)
	if _, ok := tables[key]; !ok {
		tables[key] = GLOBL(fmt.Sprint("table", len(tables)), RODATA|NOPTR)
		for i, v := range values {
			DATA(bytes*i, map[int]Constant{1: U8(v), 4: U32(v), 8: I64(v)}[bytes])
		}
	}
	return tables[key]
}

// Remainder is modular.Modulus.Reduce for a divisor whose top bit is set, and whose reciprocal is the argument of that
// name. It leaves the remainder in lo, and spoils hi.
func Remainder(hi, lo, divisor reg.Register) {
	q, fraction := GP64(), GP64()
	MOVQ(ArgMem("reciprocal"), reg.RDX)
	MULXQ(hi, fraction, q)
	INCQ(hi)
	ADDQ(lo, fraction)
	ADCQ(hi, q)
	IMULQ(divisor, q)
	SUBQ(q, lo)
	LEAQ(Indexed(lo, divisor, 1), q)
	CMPQ(lo, fraction)
	CMOVQHI(q, lo)
	MOVQ(lo, q)
	SUBQ(divisor, q)
	CMOVQCC(q, lo)
}
