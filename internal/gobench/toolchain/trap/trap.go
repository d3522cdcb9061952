// Package trap makes a copy of a binary that tells which of some functions it enters.
//
// The traps are in the file, so they are there before the first instruction runs. They see the initializers of every
// package, every goroutine, and any process that the binary starts from its own file. They need no debugger, no other
// build and no help from the program.
//
// The first five bytes of each function become a jump to a stub of its own, in a new segment:
//
//	function: JMP stub ──▶ stub: put the five bytes back
//	          …        ◀─┐       write the trap's number to Descriptor
//	                     └────── JMP function
//
// So a trap is sprung once, and costs nothing after that.
package trap

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// Descriptor is the file descriptor that the binary must be started with, open for appending. It is too high for a
// program to give it another use.
const Descriptor = 63

const (
	pageSize = 1 << 12
	wordSize = 8 // a stub restores this much at once, so that other threads see all of it or none
	jumpSize = 5
	stubSize = 64
)

var order = binary.LittleEndian

// Set returns a copy of an ELF binary with a trap at each of some addresses, which must be the entries of functions.
func Set(file []byte, entries []uint64) ([]byte, error) {
	parsed, err := elf.NewFile(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	if parsed.Machine != elf.EM_X86_64 {
		return nil, fmt.Errorf("traps need an x86-64 processor, and the binary is for %v", parsed.Machine)
	}
	segments, spare, end := readSegments(parsed)
	if spare < 0 {
		return nil, errors.New("the binary has no room for another segment")
	}
	out := append(slices.Clone(file), make([]byte, roundUp(uint64(len(file)))-uint64(len(file)))...)
	stubs := elf.Prog64{
		Type:   uint32(elf.PT_LOAD),
		Flags:  uint32(elf.PF_R | elf.PF_X),
		Off:    uint64(len(out)),
		Vaddr:  roundUp(end),
		Paddr:  roundUp(end),
		Filesz: stubSize * uint64(len(entries)),
		Memsz:  stubSize * uint64(len(entries)),
		Align:  pageSize,
	}
	for number, entry := range entries {
		i := slices.IndexFunc(segments, func(s elf.Prog64) bool {
			return s.Type == uint32(elf.PT_LOAD) && entry >= s.Vaddr && entry+wordSize <= s.Vaddr+s.Filesz
		})
		if i < 0 {
			return nil, fmt.Errorf("the address %#x is not in the binary", entry)
		}
		segments[i].Flags |= uint32(elf.PF_W) // for the stub to restore the function
		at, stub := segments[i].Off+entry-segments[i].Vaddr, stubs.Vaddr+stubSize*uint64(number)
		out = append(out, assemble(stub, entry, file[at:at+wordSize], uint32(number))...)
		const jump = 0xe9
		out[at] = jump
		order.PutUint32(out[at+1:], uint32(stub-entry-jumpSize))
	}
	segments[spare] = stubs
	const tableAt = 32 // where the header has the offset of the segments' table
	_, err = binary.Encode(out[order.Uint64(file[tableAt:]):], order, segments)
	return out, err
}

// readSegments returns a binary's segments, the address at which the last one ends, and the index of an entry that can
// be given to a new one, or -1. That entry only asks for a stack that cannot hold code, which is the default.
func readSegments(file *elf.File) (segments []elf.Prog64, spare int, end uint64) {
	spare = -1
	for i, p := range file.Progs {
		segments = append(segments, elf.Prog64{
			Type: uint32(p.Type), Flags: uint32(p.Flags), Off: p.Off, Vaddr: p.Vaddr, Paddr: p.Paddr,
			Filesz: p.Filesz, Memsz: p.Memsz, Align: p.Align,
		})
		switch p.Type {
		case elf.PT_LOAD:
			spare, end = -1, max(end, p.Vaddr+p.Memsz) // the table lists them by address
		case elf.PT_GNU_STACK:
			spare = i
		}
	}
	return segments, spare, end
}

func roundUp(n uint64) uint64 { return (n + pageSize - 1) / pageSize * pageSize }

// assemble returns the code of a stub. It changes no register and no flag, since assembly may pass anything in them.
func assemble(stub, entry uint64, original []byte, number uint32) (code []byte) {
	emit := func(bytes ...byte) { code = append(code, bytes...) }
	// An address ends its instruction, and is relative to that end.
	emitAddress := func(address uint64) { code = order.AppendUint32(code, uint32(address-stub-uint64(len(code)+4))) }
	const numberAt = stubSize - 4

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

// Sprung reads what a binary has written to Descriptor. It returns the index of each entry that was reached.
func Sprung(log []byte) (indexes []int) {
	for ; len(log) >= 4; log = log[4:] {
		indexes = append(indexes, int(order.Uint32(log)))
	}
	slices.Sort(indexes)
	return slices.Compact(indexes) // two threads may have reached one at once
}
