// C entry points to Highway's vqsort.
#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>

static const hwy::Sorter sorter;

extern "C" {
void vqsort_int64(int64_t *keys, size_t n) { sorter(keys, n, hwy::SortAscending()); }
void vqsort_int32(int32_t *keys, size_t n) { sorter(keys, n, hwy::SortAscending()); }
void vqsort_double(double *keys, size_t n) { sorter(keys, n, hwy::SortAscending()); }
int highway_version(void) { return HWY_MAJOR * 10000 + HWY_MINOR * 100 + HWY_PATCH; }
}
