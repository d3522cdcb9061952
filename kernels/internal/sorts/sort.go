package sorts

import (
	"cmp"
	"reflect"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

// Cutoffs chooses the algorithms. Each applies from that many elements.
type Cutoffs struct {
	Path     cpu.Path
	Merge    int // mergesort over insertion sort; at least MinMerge
	Quick    int // quicksort over mergesort; at least MinMerge
	Threads  int // for quicksort
	Stable   int // Merge, for StableFunc
	Gather   int // for StableByKey: moving elements by way of a copy, and not in place
	Strings  int // sorting their bytes as numbers, over comparing them; at least MinMerge
	Select   int // quickselect over sorting; at least MinMerge
	Binary   int // binary search over a scan
	Prefetch int // in a binary search; at least MinPrefetch
}

// MinMerge is the fewest elements that can be split in two.
const MinMerge = 2

// Sort sorts s in ascending order, NaNs first.
func Sort[E cmp.Ordered](c *Cutoffs, s []E) {
	if len(s) > 12 && len(s) >= c.Merge {
		// Finding where a run ends would take two branches that cannot be predicted, which is as long as a network
		// takes to sort twenty numbers. Counting takes none.
		falls := one(s[0] > s[1]) + one(s[1] > s[2]) + one(s[2] > s[3]) + one(s[3] > s[4]) + one(s[4] > s[5])
		if falls > 0 && falls < 5 {
			if tryShort(c.Path, unsafe.Pointer(&s[0]), len(s), reflect.TypeFor[E]().Kind()) {
				return
			}
			if startsToRise(s) {
				onKeys(c, s, task{run: 1})
				return
			}
		}
	}
	// A comparison with NaN is false, and ends either kind of run.
	run := 1
	if len(s) > 16 {
		run = risingByFours(s)
	}
	for run < len(s) && s[run-1] <= s[run] {
		run++
	}
	if run >= len(s) {
		return
	}
	if s[0] == s[run-1] {
		for run < len(s) && s[run-1] >= s[run] {
			run++
		}
		for i, j := 0, run-1; i < j; i, j = i+1, j-1 {
			s[i], s[j] = s[j], s[i]
		}
	}
	// A short slice that starts in order is likely to go on in a pattern, and then
	// insertion is done before a network is loaded.
	if len(s) >= c.Merge && run < len(s) && (len(s) > 12 || run < 3) {
		onKeys(c, s, task{run: run})
		return
	}
	for ; run < len(s); run++ {
		x, i := s[run], run
		for ; i > 0 && (x < s[i-1] || x != x); i-- {
			s[i] = s[i-1]
		}
		s[i] = x
	}
}

// startsToRise reports whether any of the first six elements is above the one before.
func startsToRise[E cmp.Ordered](s []E) bool {
	_ = s[5]
	return one(s[0] < s[1])|one(s[1] < s[2])|one(s[2] < s[3])|one(s[3] < s[4])|one(s[4] < s[5]) != 0
}

// risingByFours returns the length of the rising run that s starts with, less up to
// three. It is over twice as fast as a loop of one comparison.
func risingByFours[E cmp.Ordered](s []E) int {
	rest := s
	for len(rest) > 4 && rest[0] <= rest[1] && rest[1] <= rest[2] && rest[2] <= rest[3] && rest[3] <= rest[4] {
		rest = rest[4:]
	}
	return len(s) - len(rest) + 1
}

// sort sorts keys that begin with a sorted run. A long one is kept, and merged
// with the rest, which may itself begin with one.
func (r *sorter[E]) sort(s []E, run int) {
	if !r.keeps(run, len(s)) {
		r.sortAnyhow(s)
		return
	}
	Sort(r.Cutoffs, s[run:])
	r.mergeRuns(s, run)
}

// keeps reports whether a run is long enough to keep, among n keys.
func (r *sorter[E]) keeps(run, n int) bool { return run >= n/3 && n > r.network }
