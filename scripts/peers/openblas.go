package main

// #cgo LDFLAGS: -lopenblas
// #include <cblas.h>
import "C"

import (
	"errors"
	"os"
	"syscall"
	"unsafe"

	"github.com/crossover/crossover/kernels"
)

func openBLASVersion() string {
	return C.GoString(C.openblas_get_config()) + ", running its " + C.GoString(C.openblas_get_corename()) + " kernel"
}

// settleOpenBLAS starts the program anew with the environment that README.md
// describes, since OpenBLAS has read it by the time main runs.
func settleOpenBLAS() error {
	const timeout = "OPENBLAS_THREAD_TIMEOUT"
	if os.Getenv(timeout) != "" {
		return nil
	}
	self, err := os.Executable()
	err = errors.Join(
		err,
		os.Setenv(timeout, "18"),
		os.Unsetenv("OPENBLAS_CORETYPE"),
		os.Unsetenv("OPENBLAS_L2_SIZE"),
	)
	if err != nil {
		return err
	}
	return syscall.Exec(self, os.Args, os.Environ())
}

func setPeerThreads(n int) { C.openblas_set_num_threads(C.int(n)) }

// openBLASMul sets c = a·b for square matrices without gaps.
func openBLASMul[T kernels.Number](c, a, b kernels.Matrix[T]) {
	const order, plain = C.CblasRowMajor, C.CblasNoTrans
	n := C.blasint(c.Rows)
	pa, pb, pc := unsafe.Pointer(&a.Data[0]), unsafe.Pointer(&b.Data[0]), unsafe.Pointer(&c.Data[0])
	switch any(c).(type) {
	case kernels.Matrix[float64]:
		C.cblas_dgemm(order, plain, plain, n, n, n, 1, (*C.double)(pa), n, (*C.double)(pb), n, 0, (*C.double)(pc), n)
	case kernels.Matrix[float32]:
		C.cblas_sgemm(order, plain, plain, n, n, n, 1, (*C.float)(pa), n, (*C.float)(pb), n, 0, (*C.float)(pc), n)
	case kernels.Matrix[complex128]:
		one, zero := complex128(1), complex128(0)
		//nolint:gocritic // it sees the checks that cgo adds
		C.cblas_zgemm(order, plain, plain, n, n, n, unsafe.Pointer(&one), pa, n, pb, n, unsafe.Pointer(&zero), pc, n)
	default:
		panic("OpenBLAS has no product of this type")
	}
}
