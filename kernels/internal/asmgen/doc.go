// Package asmgen writes the kernels' assembly. Each folder is the generator of
// the package of the same name, and ntt32 is a second one of ntt; run them all with go generate ./... here.
//
// The Go declarations, with each routine's contract, are written by hand beside
// the assembly, and go vet holds the two to each other.
package asmgen
