//go:build !purego && (amd64 || arm64)

package gemm

import "unsafe"

// The offsets that the assembly uses. A change fails to compile.
var (
	_ [24]byte = [unsafe.Offsetof(term[float64]{}.stride)]byte{}
	_ [32]byte = [unsafe.Offsetof(term[float64]{}.fresh)]byte{}
	_ [40]byte = [unsafe.Offsetof(term[float64]{}.scale)]byte{}
	_ [40]byte = [unsafe.Offsetof(term[float32]{}.scale)]byte{}
	_ [48]byte = [unsafe.Sizeof(term[float64]{})]byte{}
	_ [48]byte = [unsafe.Sizeof(term[float32]{})]byte{}
)
