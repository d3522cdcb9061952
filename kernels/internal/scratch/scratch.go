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
	chunks [][]byte
	top    Mark
}

// A Mark is how much of a Stack is in use: whole chunks, and bytes of the next.
type Mark struct{ chunk, bytes int }

const (
	align    = 64 // keeps vector loads from straddling cache lines
	minChunk = 32 << 10
)

var stacks = sync.Pool{New: func() any { return new(Stack) }}

// Get returns an empty Stack.
func Get() *Stack { return stacks.Get().(*Stack) }

// Put gives s back. Nothing taken from it may be used afterwards.
func (s *Stack) Put() {
	s.top = Mark{}
	stacks.Put(s)
}

// Mark returns the state that Release goes back to.
func (s *Stack) Mark() Mark { return s.top }

// Release frees all that was taken since mark.
func (s *Stack) Release(mark Mark) { s.top = mark }

// Take returns n elements that start on a cache line.
func Take[E any](s *Stack, n int) []E {
	var e E
	return unsafe.Slice((*E)(s.take(n*int(unsafe.Sizeof(e)))), n)
}

func (s *Stack) take(bytes int) unsafe.Pointer {
	bytes = bytes&^(align-1) + align
	if s.top.chunk == len(s.chunks) || s.top.bytes+bytes > len(s.chunks[s.top.chunk]) {
		s.advance(bytes)
	}
	p := unsafe.Pointer(&s.chunks[s.top.chunk][s.top.bytes])
	s.top.bytes += bytes
	return p
}

// advance moves to an unused chunk of at least that size. A chunk that is too
// small is replaced, with a little to spare, so that slowly growing requests do
// not each allocate.
func (s *Stack) advance(bytes int) {
	if s.top.bytes > 0 {
		s.top = Mark{chunk: s.top.chunk + 1}
	}
	if s.top.chunk == len(s.chunks) {
		s.chunks = append(s.chunks, nil)
	}
	if len(s.chunks[s.top.chunk]) < bytes {
		chunk := make([]byte, max(bytes+bytes/32, minChunk)+align)
		s.chunks[s.top.chunk] = chunk[-uintptr(unsafe.Pointer(&chunk[0]))%align:]
	}
}

// Overlap reports whether a and b share memory.
func Overlap[E any](a, b []E) bool {
	return len(a) > 0 && len(b) > 0 &&
		uintptr(unsafe.Pointer(&a[0])) <= uintptr(unsafe.Pointer(&b[len(b)-1])) &&
		uintptr(unsafe.Pointer(&b[0])) <= uintptr(unsafe.Pointer(&a[len(a)-1]))
}
