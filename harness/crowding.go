package harness

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/crossover/crossover/internal/cpu/clock"
)

// crowded reports whether other work keeps this process from some of its cores. Every
// thread reads the clock for a moment, and adds up the gaps in which it did not run.
func crowded() bool {
	const (
		tries    = 4
		moment   = 30 * time.Millisecond
		leastGap = 200 * time.Microsecond
		mostLost = 0.15 // of the threads' time
	)
	threads, gap := runtime.GOMAXPROCS(0), max(leastGap, 2*clock.Resolution())
	for range tries {
		var lost atomic.Int64
		var all sync.WaitGroup
		start := clock.Now()
		for range threads {
			all.Go(func() {
				for last := start; last < start+moment; {
					now := clock.Now()
					if now-last > gap {
						lost.Add(int64(now - last))
					}
					last = now
				}
			})
		}
		all.Wait()
		if float64(lost.Load()) < mostLost*float64(threads)*float64(moment) {
			return false
		}
	}
	return true
}
