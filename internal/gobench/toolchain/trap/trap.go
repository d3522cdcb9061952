// Package trap makes a copy of a binary that tells which of some functions it enters.
//
// The traps are in the file, so they are there before the first instruction runs. They see the initializers of every
// package, every goroutine, and any process that the binary starts from its own file. They need no debugger, no other
// build and no help from the program.
//
// An instruction at the start of each function becomes a jump to a stub of its own, in a new segment. The first time
// that it runs, the stub writes the trap's number to Descriptor. x86.go and aarch64.go have the stubs.
//
// A binary of any other kind is built again, with the traps that [SetInSource] puts into its source.
//
// That build is never timed. A trap in the source can keep a function from being inlined, so a benchmark that fails
// only with them is measured. Changed assembly, which can have none, counts as run.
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

// A processor says how to set a trap.
type processor struct {
	pageSize, stubSize uint64
	restoresCode       bool // its stubs write to the functions

	// set puts a jump into the code of a function, and returns the stub that this leads to.
	set func(code []byte, entry, stub uint64, number uint32) ([]byte, error)
}

var processors = map[elf.Machine]processor{elf.EM_X86_64: x86, elf.EM_AARCH64: aarch64}

var order = binary.LittleEndian

var errTooFar = errors.New("the binary's data is so large that no jump reaches past it")

// Set returns a copy of an ELF binary with a trap at each of some addresses, which must be the entries of functions.
func Set(file []byte, entries []uint64) ([]byte, error) {
	parsed, err := elf.NewFile(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	cpu, ok := processors[parsed.Machine]
	if !ok || parsed.Data != elf.ELFDATA2LSB {
		return nil, fmt.Errorf("traps need an amd64 or arm64 processor, and the binary is for %v", parsed.Machine)
	}
	segments, spare, end := readSegments(parsed)
	if spare < 0 {
		return nil, errors.New("the binary has no room for another segment")
	}
	roundUp := func(n uint64) uint64 { return (n + cpu.pageSize - 1) / cpu.pageSize * cpu.pageSize }
	out := append(slices.Clone(file), make([]byte, roundUp(uint64(len(file)))-uint64(len(file)))...)
	stubs := elf.Prog64{
		Type:   uint32(elf.PT_LOAD),
		Flags:  uint32(elf.PF_R | elf.PF_W | elf.PF_X),
		Off:    uint64(len(out)),
		Vaddr:  roundUp(end),
		Paddr:  roundUp(end),
		Filesz: cpu.stubSize * uint64(len(entries)),
		Memsz:  cpu.stubSize * uint64(len(entries)),
		Align:  cpu.pageSize,
	}
	for number, entry := range entries {
		const leastCode = 8
		i := slices.IndexFunc(segments, func(s elf.Prog64) bool {
			return s.Type == uint32(elf.PT_LOAD) && entry >= s.Vaddr && entry+leastCode <= s.Vaddr+s.Filesz
		})
		if i < 0 {
			return nil, fmt.Errorf("the address %#x is not in the binary", entry)
		}
		if cpu.restoresCode {
			segments[i].Flags |= uint32(elf.PF_W)
		}
		code := out[segments[i].Off:][:segments[i].Filesz][entry-segments[i].Vaddr:]
		stub, err := cpu.set(code, entry, stubs.Vaddr+cpu.stubSize*uint64(number), uint32(number))
		if err != nil {
			return nil, err
		}
		out = append(out, stub...)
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

// Sprung reads what a binary has written to Descriptor. It returns the index of each entry that was reached.
func Sprung(log []byte) (indexes []int) {
	for ; len(log) >= 4; log = log[4:] {
		indexes = append(indexes, int(order.Uint32(log)))
	}
	slices.Sort(indexes)
	return slices.Compact(indexes) // two threads may have reached one at once
}
