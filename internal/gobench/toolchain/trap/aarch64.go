package trap

import "errors"

// On arm64 it is not safe to change code that another thread may be running. So the jump stays, and the stub runs the
// one instruction that it has displaced:
//
//	function: B stub ──▶ stub: unless its flag is set, set it, and write the trap's number to Descriptor
//	          …      ◀─┐       the displaced instruction
//	                   └────── B function+4

const aarch64StubSize = 128

// A kernel's pages may be as large as 64 KiB.
var aarch64 = processor{pageSize: 1 << 16, stubSize: aarch64StubSize, set: setAArch64}

// An instruction is one of arm64's, which all have four bytes.
type instruction uint32

const (
	instructionSize = 4
	branch          = instruction(0x14000000) // B, whose offset has 26 bits
)

// mustStay reports whether it is no branch, and yet could not run in a stub: it uses its own address, or it may meet a
// nil pointer, which the runtime turns into a panic only in code that it knows. The trap goes after any such.
func (i instruction) mustStay() bool {
	const goroutine, stack = 28, 31 // registers that are never nil
	isAddress, isLiteral := i&0x1f000000 == 0x10000000, i&0x3b000000 == 0x18000000
	isAccess, base := i&0x0a000000 == 0x08000000, i>>5&31
	isExclusive := i&0x3f000000 == 0x08000000 // whose store would never succeed with a stub before it
	return isAddress || isLiteral || isAccess && !isExclusive && base != goroutine && base != stack
}

// offsetField returns where a branch has its offset, in instructions. Any other has a width of 0.
func (i instruction) offsetField() (shift, width int) {
	switch {
	case i&0x7c000000 == branch: // B and BL
		return 0, 26
	case i&0xff000000 == 0x54000000, i&0x7e000000 == 0x34000000: // B.cond, CBZ and CBNZ
		return 5, 19
	case i&0x7e000000 == 0x36000000: // TBZ and TBNZ
		return 5, 14
	}
	return 0, 0
}

// isCall reports whether it would leave the stub's address for a stack trace.
func (i instruction) isCall() bool { return i&0xfc000000 == 0x94000000 || i&0xfffffc1f == 0xd63f0000 }

func jump(from, to uint64) instruction {
	return branch | instruction((to-from)/instructionSize)&(1<<26-1)
}

func setAArch64(code []byte, at, stub uint64, number uint32) ([]byte, error) {
	for len(code) > instructionSize && instruction(order.Uint32(code)).mustStay() {
		code, at = code[instructionSize:], at+instructionSize
	}
	displaced := instruction(order.Uint32(code))
	const reach = 1<<27 - 1<<20 // of a jump, less that of a displaced branch
	switch {
	case stub-at > reach:
		return nil, errTooFar
	case displaced.isCall():
		return nil, errors.New("a function starts with a call")
	}
	order.PutUint32(code, uint32(jump(at, stub)))

	all := aarch64Report()
	jumpTo := func(address uint64) { all = append(all, jump(stub+instructionSize*uint64(len(all)), address)) }
	if shift, width := displaced.offsetField(); width == 0 {
		all = append(all, displaced)
		jumpTo(at + instructionSize)
	} else { // which may not reach its target from here, so it skips to a jump that does
		mask := instruction(1<<width-1) << shift
		offset := int64(displaced&mask) >> shift << (64 - width) >> (64 - width)
		all = append(all, displaced&^mask|2<<shift)
		jumpTo(at + instructionSize)
		jumpTo(at + uint64(offset*instructionSize))
	}
	made := make([]byte, aarch64StubSize)
	for i, one := range all {
		order.PutUint32(made[i*instructionSize:], uint32(one))
	}
	order.PutUint32(made[numberAt:], number)
	return made, nil
}

// A stub ends with its number, and then its flag.
const numberAt = aarch64StubSize - 8

// aarch64Report returns the start of a stub. It changes no register and no flag. It saves registers below the stack,
// and below the frame pointer that Go keeps there: a signal has a stack of its own.
func aarch64Report() []instruction {
	const distance = numberAt - instructionSize // from the second instruction
	return []instruction{
		0xa93e07e0,                  // STP (R0, R1), -32(RSP)
		0x10000001 | distance>>2<<5, // ADR number, R1
		0xb9400420,                  // MOVWU 4(R1), R0
		0x35000100,                  // CBNZW R0, 8(PC)
		0xa93d23e2,                  // STP (R2, R8), -48(RSP)
		0xd2800000 | Descriptor<<5,  // MOVD $Descriptor, R0
		0xd2800082,                  // MOVD $4, R2
		0xd2800808,                  // MOVD $SYS_write, R8
		0xd4000001,                  // SVC
		0xb9000422,                  // MOVW R2, 4(R1)
		0xa97d23e2,                  // LDP -48(RSP), (R2, R8)
		0xa97e07e0,                  // LDP -32(RSP), (R0, R1)
	}
}
