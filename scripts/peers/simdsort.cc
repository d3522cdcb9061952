// C entry points to x86-simd-sort, if the script run names where it is installed.
#include <stddef.h>
#include <stdint.h>

#ifdef WITH_SIMDSORT
#include <x86simdsort.h>
#endif

// each sorts the pieces of n keys that make up a total, or selects the median of each. It reports whether it can.
template <class Key> static int each(Key *keys, size_t total, size_t n, int select) {
#ifdef WITH_SIMDSORT
	for (size_t at = 0; at < total; at += n) {
		if (select) x86simdsort::qselect(keys + at, n / 2, n);
		else x86simdsort::qsort(keys + at, n);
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
