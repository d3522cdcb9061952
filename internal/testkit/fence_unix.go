//go:build linux || darwin

package testkit

import (
	"os"
	"slices"
	"syscall"
	"unsafe"
)

// Fenced returns a copy of s that lies against an unmapped page, after it if
// atEnd and else before it, so that assembly which strays past that end
// faults. E must hold no pointers.
func Fenced[E any](t Cleaner, s []E, atEnd bool) []E {
	// qemu faults on the lanes that a masked load leaves out, so tests under it set this.
	if os.Getenv("CROSSOVER_NO_FENCES") != "" {
		return slices.Clip(slices.Clone(s))
	}
	var element E
	bytes := len(s) * int(unsafe.Sizeof(element))
	page := os.Getpagesize()
	usable := (bytes/page + 1) * page

	// Map a page more on each side, and open only what lies between those.
	all, err := syscall.Mmap(-1, 0, usable+2*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		panic(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(all) }) // a leak in a test harms nothing
	if err := syscall.Mprotect(all[page:page+usable], syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		panic(err)
	}

	start := page
	if atEnd {
		start += usable - bytes
	}
	fenced := unsafe.Slice((*E)(unsafe.Pointer(&all[start])), len(s))
	copy(fenced, s)
	return fenced
}
