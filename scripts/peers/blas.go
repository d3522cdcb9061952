package main

/*
#cgo LDFLAGS: -ldl
#include <cblas.h>
#include <dlfcn.h>
#include <stdlib.h>

static __typeof__(cblas_dgemm) *dgemm = cblas_dgemm;
static __typeof__(cblas_sgemm) *sgemm = cblas_sgemm;
static __typeof__(cblas_zgemm) *zgemm = cblas_zgemm;

// load takes the products from another library, and returns what went wrong, if anything did.
static const char *load(const char *path) {
	void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
	if (!library) return dlerror();
	dgemm = dlsym(library, "cblas_dgemm");
	sgemm = dlsym(library, "cblas_sgemm");
	zgemm = dlsym(library, "cblas_zgemm");
	return dgemm && sgemm && zgemm ? NULL : "it has no CBLAS interface";
}

// gemm multiplies m×k by k×n, without gaps, for elements of so many bytes.
static void gemm(int bytes, int m, int k, int n, void *c, void *a, void *b, int repeats) {
	static const double one[2] = {1, 0}, zero[2] = {0, 0};
	const int order = CblasRowMajor, plain = CblasNoTrans;
	while (repeats--) {
		if (bytes == 4) sgemm(order, plain, plain, m, n, k, 1, a, k, b, n, 0, c, n);
		else if (bytes == 8) dgemm(order, plain, plain, m, n, k, 1, a, k, b, n, 0, c, n);
		else zgemm(order, plain, plain, m, n, k, one, a, k, b, n, zero, c, n);
	}
}
*/
import "C"

import (
	"fmt"
	"os"
	"unsafe"

	"github.com/crossover/crossover/kernels"
)

const blasVariable = "PEERS_BLAS"

// loadBLAS puts the library that the environment names, if any, in the place of OpenBLAS.
func loadBLAS() error {
	path := os.Getenv(blasVariable)
	if path == "" {
		return nil
	}
	name := C.CString(path)
	defer C.free(unsafe.Pointer(name))
	if problem := C.load(name); problem != nil {
		return fmt.Errorf("%s=%s: %s", blasVariable, path, C.GoString(problem))
	}
	return nil
}

func blasVersion() string {
	if path := os.Getenv(blasVariable); path != "" {
		return "the BLAS in " + path
	}
	return openBLASVersion()
}

// blasMul sets c = a·b so many times, for matrices of floats without gaps.
func blasMul[T kernels.Number](m matrices[T], repeats int) kernels.Matrix[T] {
	c, a, b := unsafe.Pointer(&m.c.Data[0]), unsafe.Pointer(&m.a.Data[0]), unsafe.Pointer(&m.b.Data[0])
	bytes := C.int(unsafe.Sizeof(m.c.Data[0]))
	C.gemm(bytes, C.int(m.a.Rows), C.int(m.a.Cols), C.int(m.b.Cols), c, a, b, C.int(repeats))
	return m.c
}
