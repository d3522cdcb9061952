// C entry points to Highway's vqsort.
#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>

static const hwy::Sorter sorter;

template <class Key> static void sort(Key *keys, size_t n) { sorter(keys, n, hwy::SortAscending()); }

// sort_each sorts the pieces of n keys that make up a total.
template <class Key> static void sort_each(Key *keys, size_t total, size_t n) {
	for (size_t at = 0; at < total; at += n) sort(keys + at, n);
}

extern "C" {
void vqsort_int64(int64_t *keys, size_t total, size_t n) { sort_each(keys, total, n); }
void vqsort_int32(int32_t *keys, size_t total, size_t n) { sort_each(keys, total, n); }
void vqsort_double(double *keys, size_t total, size_t n) { sort_each(keys, total, n); }
int highway_version(void) { return HWY_MAJOR * 10000 + HWY_MINOR * 100 + HWY_PATCH; }
}
