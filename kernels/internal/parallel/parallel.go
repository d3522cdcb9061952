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

// A job is a loop that several goroutines share.
type job struct {
	task       func(i int)
	n          int64
	next, done atomic.Int64
	running    sync.Mutex // held until the last task ends
}

// For calls task for each of n indexes, on up to that many goroutines, the
// caller's among them. Each takes the next index when it is free, so a helper
// that is slow to start holds up nothing.
func For(threads, n int, task func(i int)) {
	if n <= 0 {
		return
	}
	j := &job{task: task, n: int64(n)}
	j.running.Lock()
	for range min(threads, n) - 1 {
		recruit(j)
	}
	j.work()
	if !spinUntil(func() bool { return j.done.Load() == j.n }) {
		j.running.Lock()
	}
}

func (j *job) work() {
	for i := j.next.Add(1) - 1; i < j.n; i = j.next.Add(1) - 1 {
		j.task(int(i))
		if j.done.Add(1) == j.n {
			j.running.Unlock()
		}
	}
}

// Waking a thread takes as long as a product of 100×100 matrices. So a helper
// that has finished waits at a desk for a moment, in case more work comes.
var (
	desks [64]struct {
		atomic.Pointer[job] // nil if vacant
		_                   [120]byte
	}
	waiting = new(job) // marks a desk whose helper has no work
)

func recruit(j *job) {
	for i := range desks {
		if desks[i].Load() == waiting && desks[i].CompareAndSwap(waiting, j) {
			return
		}
	}
	go func(j *job) {
		for ; j != nil; j = awaitJob() {
			j.work()
		}
	}(j)
}

// awaitJob returns the next job, or nil if none comes soon.
func awaitJob() *job {
	for i := range min(len(desks), runtime.GOMAXPROCS(0)-1) {
		if desk := &desks[i]; desk.CompareAndSwap(nil, waiting) {
			spinUntil(func() bool { return desk.Load() != waiting })
			if j := desk.Swap(nil); j != waiting {
				return j
			}
			break
		}
	}
	return nil
}

// spinUntil waits about 100 µs for ready, and lets other goroutines run meanwhile.
func spinUntil(ready func() bool) bool {
	for range 25 {
		for range 2000 {
			if ready() {
				return true
			}
		}
		runtime.Gosched()
	}
	return false
}
