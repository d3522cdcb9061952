package host

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Interleave has the threads that share a core take turns of about that length, until stop is called.
//
// Left to itself, Linux gives each thread some milliseconds, in which a neighbour can change the core's speed by half.
// But whenever a sleeping thread has woken and gone back to sleep, it picks the thread that has had the least time. So
// one thread that does nothing else is enough to shorten all the turns, and needs no privilege.
//
// That thread holds one of this process's processors, so the caller must leave one free.
func Interleave(core int, turn time.Duration) (stop func()) {
	var stopped atomic.Bool
	var done sync.WaitGroup
	done.Go(func() {
		defer pinTo(core)()
		length := unix.NsecToTimespec(int64(turn))
		for !stopped.Load() {
			nap(&length)
		}
	})
	return func() {
		stopped.Store(true)
		done.Wait()
	}
}

// nap sleeps without telling Go's scheduler, which would hand the processor to another thread each time. It must stay a
// call: its entry is the one place where the collector can stop the loop above.
//
//go:noinline
func nap(length *unix.Timespec) {
	_, _, _ = unix.RawSyscall(unix.SYS_NANOSLEEP, uintptr(unsafe.Pointer(length)), 0, 0)
}

// SideBySide makes some calls at once on one core, and returns the processor time of each. Where the system cannot do
// that, it makes none and returns nil.
func SideBySide(calls []func()) []time.Duration {
	// A shorter turn would make each call refill the second-level cache too often.
	const turn = time.Millisecond
	core := Core()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), len(calls)+1)))
	defer Interleave(core, turn)()
	times := make([]time.Duration, len(calls))
	var pinned, done sync.WaitGroup
	pinned.Add(len(calls))
	for i, call := range calls {
		done.Go(func() {
			defer pinTo(core)()
			pinned.Done()
			pinned.Wait()
			start := threadTime()
			call()
			times[i] = threadTime() - start
		})
	}
	done.Wait()
	return times
}

func threadTime() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) // which fails only on a wrong argument
	return time.Duration(now.Nano())
}
