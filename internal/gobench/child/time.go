package child

import (
	"context"
	"sync/atomic"
	"time"
)

// What Ctrl-Z has done to this process.
var (
	stops   atomic.Int64
	stopped atomic.Int64 // nanoseconds in all
)

// Stops counts the times that Ctrl-Z has stopped this process. If it changes while a benchmark
// runs, the benchmark was killed through no fault of its own.
func Stops() int64 { return stops.Load() }

// NewClock returns a clock that reads 0 now, and stands still after Ctrl-Z.
func NewClock() func() time.Duration {
	start, before := time.Now(), stopped.Load()
	return func() time.Duration { return time.Since(start) - time.Duration(stopped.Load()-before) }
}

// WithTimeout returns a context that ends once a time has passed since the last call of renew.
//
// It counts ticks instead of reading a clock. A process that is stopped, by any signal or by the
// machine's sleep, misses them, and so does not wake to find that its time is up.
func WithTimeout(ctx context.Context, timeout time.Duration) (_ context.Context, renew, cancel func()) {
	const leastTicks, longestTick = 20, 100 * time.Millisecond
	ticksInTimeout := max(int64(timeout/longestTick), leastTicks)
	ctx, cancel = context.WithCancel(ctx)
	var ticks atomic.Int64
	go func() {
		ticker := time.NewTicker(max(timeout/time.Duration(ticksInTimeout), time.Microsecond))
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
				if ticks.Add(1) > ticksInTimeout {
					cancel()
				}
			}
		}
	}()
	return ctx, func() { ticks.Store(0) }, cancel
}
