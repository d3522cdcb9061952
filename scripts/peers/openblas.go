package main

// #cgo LDFLAGS: -lopenblas
// #include <cblas.h>
import "C"

import (
	"errors"
	"os"
	"syscall"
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
