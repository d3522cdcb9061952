// Package parallel spreads work over goroutines.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Threads returns how many to use for work of a size: GOMAXPROCS from the
// threshold up, and else 1.
func Threads(size, threshold int) int {
	if size < threshold {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// For calls task for each of n indexes, on up to that many goroutines, the
// caller's among them. Each takes the next index when it is free, so a slow core
// holds up no more than one task.
func For(threads, n int, task func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			task(i)
		}
	}
	var helpers sync.WaitGroup
	for range min(threads, n) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}
