// Package toolchain holds no code. The packages below it are all that depends on a release of Go:
//
//	agent    edits of package testing, which measure a benchmark from inside its process
//	objfile  the compiler's archives and the linker's binaries
//	impact   the functions whose compiled code or data a change affects
//	layout   padding that gives two binaries the same addresses
//	trap     a copy of a binary that tells which functions it enters
//
// None of them runs a program. Package build applies them.
package toolchain
