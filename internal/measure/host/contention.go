package host

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/crossover/crossover/internal/cpu/clock"
)

const (
	// A probe outlasts several of the system's time slices.
	probeTime = 30 * time.Millisecond

	// A burst of other work may spoil a probe or two. Steady work spoils them all.
	probes = 4

	// A pause shorter than this is an interrupt, not another process.
	leastPause = 200 * time.Microsecond

	// One busy process takes about a third of two cores, and an idle system a few percent.
	mostLost = 0.15
)

// Contended reports whether other work keeps this process from some of its cores.
func Contended() bool {
	for range probes {
		if shareLost() < mostLost {
			return false
		}
	}
	return true
}

// shareLost has every thread read the clock for a moment, and returns the share of their
// time in which they did not run.
func shareLost() float64 {
	threads := runtime.GOMAXPROCS(0)
	pause := max(leastPause, 2*clock.Resolution())
	var lost atomic.Int64
	var all sync.WaitGroup
	start := clock.Now()
	for range threads {
		all.Go(func() {
			for last := start; last < start+probeTime; {
				now := clock.Now()
				if now-last > pause {
					lost.Add(int64(now - last))
				}
				last = now
			}
		})
	}
	all.Wait()
	return float64(lost.Load()) / (float64(threads) * float64(probeTime))
}
