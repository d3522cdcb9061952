// C entry points to x86-simd-sort, if the script run names a checkout of it.
#include <stddef.h>
#include <stdint.h>

#ifdef SIMDSORT_FROM_SOURCE
#include <src/x86simdsort-static-incl.h>
#endif

// each sorts the pieces of n keys that make up a total, or selects the median of each. It reports whether it can.
template <class Key> static int each(Key *keys, size_t total, size_t n, int select) {
#ifdef SIMDSORT_FROM_SOURCE
	for (size_t at = 0; at < total; at += n) {
		if (select) x86simdsortStatic::qselect(keys + at, n / 2, n);
		else x86simdsortStatic::qsort(keys + at, n);
	}
	return 1;
#else
	return 0;
#endif
}

extern "C" {
int simdsort_int64(int64_t *keys, size_t total, size_t n, int select) { return each(keys, total, n, select); }
int simdsort_int32(int32_t *keys, size_t total, size_t n, int select) { return each(keys, total, n, select); }
int simdsort_double(double *keys, size_t total, size_t n, int select) { return each(keys, total, n, select); }
}
