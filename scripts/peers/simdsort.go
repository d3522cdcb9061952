package main

/*
#include <stddef.h>
#include <stdint.h>
int simdsort_int64(int64_t *keys, size_t total, size_t n, int select);
int simdsort_int32(int32_t *keys, size_t total, size_t n, int select);
int simdsort_double(double *keys, size_t total, size_t n, int select);
*/
import "C"

func hasSimdSort() bool { return C.simdsort_int64(nil, 0, 1, 0) != 0 }

func simdSort[E vectorKey](s []E, n int)   { simdSortOrSelect(s, n, 0) }
func simdMedian[E vectorKey](s []E, n int) { simdSortOrSelect(s, n, 1) }

func simdSortOrSelect[E vectorKey](s []E, n int, isSelect C.int) {
	total, piece := C.size_t(len(s)), C.size_t(n)
	switch first := any(&s[0]).(type) {
	case *int64:
		C.simdsort_int64((*C.int64_t)(first), total, piece, isSelect)
	case *int32:
		C.simdsort_int32((*C.int32_t)(first), total, piece, isSelect)
	case *float64:
		C.simdsort_double((*C.double)(first), total, piece, isSelect)
	}
}
