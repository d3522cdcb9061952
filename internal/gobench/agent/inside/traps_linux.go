package inside

import (
	"runtime"
	"slices"
	"sync/atomic"
	"syscall"
	"unsafe"
)

// Traps tell whether any of some functions has been entered, with no debugger and no other build.
//
// The first five bytes of each function become a jump to a stub of its own. The stub sets a flag, puts
// the bytes back, and jumps to the function. So a trap is sprung once, and costs nothing after that.
type traps struct {
	entries []uintptr // sorted
	jumps   []uint64  // the first word of each function while its trap is set
	flag    *uint32
}

const (
	stubSize = 64
	jumpSize = 5
	reach    = 1 << 31 // of a jump
)

// newTraps sets the traps. It returns nil if the processor is not x86-64, or the system lets no program
// change its code. near is any address in that code.
func newTraps(near uintptr, entries []uintptr) *traps {
	const anyAccess = syscall.PROT_READ | syscall.PROT_WRITE | syscall.PROT_EXEC
	if runtime.GOARCH != "amd64" {
		return nil
	}
	// The flag has a page to itself: a write near code that runs stalls the processor.
	page := uintptr(syscall.Getpagesize())
	size := page + stubSize*uintptr(len(entries))
	const noFile = ^uintptr(0)
	area, _, errno := syscall.RawSyscall6(syscall.SYS_MMAP,
		(near+reach/2)&^(page-1), size, anyAccess, syscall.MAP_PRIVATE|syscall.MAP_ANON, noFile, 0)
	if errno != 0 || area-near >= reach/4*3 {
		return nil
	}
	t := &traps{entries: slices.Sorted(slices.Values(entries)), flag: (*uint32)(pointer(area))}
	for i, entry := range t.entries {
		if _, _, errno := syscall.RawSyscall(syscall.SYS_MPROTECT, entry&^(page-1), page, anyAccess); errno != 0 {
			return nil
		}
		stub := area + page + stubSize*uintptr(i)
		word := *(*uint64)(pointer(entry))
		copy((*[stubSize]byte)(pointer(stub))[:], assemble(stub, area, entry, word))
		const jump = 0xe9
		t.jumps = append(t.jumps, word&^(1<<(8*jumpSize)-1)|uint64(uint32(stub-entry-jumpSize))<<8|jump)
	}
	t.set()
	return t
}

// assemble returns the code of a stub. It changes no register, since assembly may pass anything in them.
func assemble(stub, flag, entry uintptr, word uint64) (code []byte) {
	emit := func(value uint64, bytes int) {
		for i := range bytes {
			code = append(code, byte(value>>(8*i)))
		}
	}
	// An address is relative to the end of its instruction, which has rest more bytes.
	emitAddress := func(address, rest uintptr) { emit(uint64(address-(stub+uintptr(len(code))+4+rest)), 4) }

	code = append(code, 0xc6, 0x05) // MOVB $1, flag
	emitAddress(flag, 1)
	emit(1, 1)
	code = append(code, 0x50)       // PUSHQ AX
	code = append(code, 0x48, 0xb8) // MOVQ $word, AX
	emit(word, 8)
	code = append(code, 0x48, 0x89, 0x05) // MOVQ AX, entry; other threads see all of it or none
	emitAddress(entry, 0)
	code = append(code, 0x58) // POPQ AX
	code = append(code, 0xe9) // JMP entry
	emitAddress(entry, 0)
	return code
}

// pointer is for addresses outside Go's heap.
func pointer(address uintptr) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&address)) }

func (t *traps) set() {
	atomic.StoreUint32(t.flag, 0)
	for i, entry := range t.entries {
		if word := (*uint64)(pointer(entry)); *word != t.jumps[i] {
			*word = t.jumps[i]
		}
	}
}

func (t *traps) sprung() bool { return atomic.LoadUint32(t.flag) != 0 }

func (t *traps) has(entry uintptr) bool {
	_, found := slices.BinarySearch(t.entries, entry)
	return found
}
