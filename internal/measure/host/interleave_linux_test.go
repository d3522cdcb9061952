package host

import (
	"runtime"
	"testing"
	"time"
)

// A collection stops every goroutine. One that it cannot stop would hang this test.
func TestCollectorRunsWhileInterleaving(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	defer Interleave(Core(), time.Millisecond)()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range 20 {
		time.Sleep(time.Millisecond)
		runtime.GC()
	}
	runtime.ReadMemStats(&after)
	if got := after.NumGC - before.NumGC; got < 20 {
		t.Errorf("%d collections ended, want 20", got)
	}
}

func TestSideBySideCountsEachCallsOwnTime(t *testing.T) {
	const work = 20 * time.Millisecond
	spin := func() {
		for start := threadTime(); threadTime()-start < work; {
			runtime.KeepAlive(start)
		}
	}
	times := SideBySide([]func(){spin, func() { time.Sleep(2 * work) }})
	if times[0] < work || times[1] >= work {
		t.Errorf("a call that spins for %v and one that sleeps took %v", work, times)
	}
}
