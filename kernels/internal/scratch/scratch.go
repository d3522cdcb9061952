// Package scratch lends temporary memory, so that repeated calls of a kernel do
// not allocate. What is not in use goes to the garbage collector in time.
package scratch

import (
	"sync"
	"unsafe"
)

// A Stack hands out memory for recursive calls. The memory is not cleared, and
// must hold no pointers.
type Stack struct {
	buf  []byte
	used int
}

// align keeps vector loads from straddling cache lines.
const align = 64

var stacks = sync.Pool{New: func() any { return new(Stack) }}

// Get returns an empty Stack.
func Get() *Stack { return stacks.Get().(*Stack) }

// Put gives s back. Nothing taken from it may be used afterwards.
func (s *Stack) Put() {
	s.used = 0
	stacks.Put(s)
}

// Mark returns the state that Release goes back to.
func (s *Stack) Mark() int { return s.used }

// Release frees all that was taken since mark.
func (s *Stack) Release(mark int) { s.used = mark }

// Take returns n elements that start on a cache line.
func Take[E any](s *Stack, n int) []E {
	var e E
	start := s.used
	s.used += n*int(unsafe.Sizeof(e))&^(align-1) + align
	if s.used > len(s.buf) {
		s.grow()
	}
	return unsafe.Slice((*E)(unsafe.Pointer(&s.buf[start])), n)
}

// grow moves to a larger buffer. Slices of the old one stay valid, so nothing
// is copied.
func (s *Stack) grow() {
	const spare = 4 << 10
	buf := make([]byte, s.used+s.used/32+spare)
	s.buf = buf[-uintptr(unsafe.Pointer(&buf[0]))%align:]
}

// Overlap reports whether a and b share memory.
func Overlap[E any](a, b []E) bool {
	return len(a) > 0 && len(b) > 0 &&
		uintptr(unsafe.Pointer(&a[0])) <= uintptr(unsafe.Pointer(&b[len(b)-1])) &&
		uintptr(unsafe.Pointer(&b[0])) <= uintptr(unsafe.Pointer(&a[len(a)-1]))
}
