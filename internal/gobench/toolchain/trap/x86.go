package trap

import "math"

// On amd64 the first five bytes of a function become the jump:
//
//	function: JMP stub ──▶ stub: put the five bytes back
//	          …        ◀─┐       write the trap's number to Descriptor
//	                     └────── JMP function
//
// So a trap is sprung once, and costs nothing after that.

const x86StubSize = 64

var x86 = processor{pageSize: 1 << 12, stubSize: x86StubSize, restoresCode: true, set: setX86}

func setX86(code []byte, entry, stub uint64, number uint32) ([]byte, error) {
	const (
		jump, jumpSize = 0xe9, 5
		wordSize       = 8 // a stub restores this much at once, so that other threads see all of it or none
	)
	if stub-entry > math.MaxInt32-x86StubSize {
		return nil, errTooFar
	}
	made := x86Stub(stub, entry, code[:wordSize], number)
	code[0] = jump
	order.PutUint32(code[1:], uint32(stub-entry-jumpSize))
	return made, nil
}

// x86Stub returns the code of one. It changes no register and no flag, since assembly may pass anything in them.
func x86Stub(stub, entry uint64, original []byte, number uint32) (code []byte) {
	emit := func(bytes ...byte) { code = append(code, bytes...) }
	// An address ends its instruction, and is relative to that end.
	emitAddress := func(address uint64) { code = order.AppendUint32(code, uint32(address-stub-uint64(len(code)+4))) }
	const numberAt = x86StubSize - 4

	emit(0x50, 0x51, 0x52, 0x56, 0x57, 0x41, 0x53) // PUSHQ AX, CX, DX, SI, DI, R11
	emit(0x48, 0xb8)                               // MOVQ $original, AX
	emit(original...)
	emit(0x48, 0x89, 0x05) // MOVQ AX, entry
	emitAddress(entry)
	emit(0xb8, 1, 0, 0, 0)          // MOVL $SYS_write, AX
	emit(0xbf, Descriptor, 0, 0, 0) // MOVL $Descriptor, DI
	emit(0x48, 0x8d, 0x35)          // LEAQ number, SI
	emitAddress(stub + numberAt)
	emit(0xba, 4, 0, 0, 0)                         // MOVL $4, DX
	emit(0x0f, 0x05)                               // SYSCALL
	emit(0x41, 0x5b, 0x5f, 0x5e, 0x5a, 0x59, 0x58) // POPQ R11, DI, SI, DX, CX, AX
	emit(0xe9)                                     // JMP entry
	emitAddress(entry)
	return order.AppendUint32(code, number)
}
