package main

/*
#cgo LDFLAGS: -lhwy_contrib -lhwy
#include <stddef.h>
#include <stdint.h>
void vqsort_int64(int64_t *keys, size_t total, size_t n);
void vqsort_int32(int32_t *keys, size_t total, size_t n);
void vqsort_double(double *keys, size_t total, size_t n);
int highway_version(void);
*/
import "C"

import "fmt"

func highwayVersion() string {
	v := int(C.highway_version())
	return fmt.Sprintf("Highway %d.%d.%d", v/10000, v/100%100, v%100)
}

// vqsort sorts each piece of n keys.
func vqsort[E vectorKey](s []E, n int) {
	switch first := any(&s[0]).(type) {
	case *int64:
		C.vqsort_int64((*C.int64_t)(first), C.size_t(len(s)), C.size_t(n))
	case *int32:
		C.vqsort_int32((*C.int32_t)(first), C.size_t(len(s)), C.size_t(n))
	case *float64:
		C.vqsort_double((*C.double)(first), C.size_t(len(s)), C.size_t(n))
	}
}
