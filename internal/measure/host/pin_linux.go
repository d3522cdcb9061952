package host

import (
	"runtime"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/crossover/crossover/internal/cpu"
)

var performanceCores = sync.OnceValue(func() []int { return cpu.HostSysfs().PerformanceCores() })

// Core returns the core on which to time something now.
func Core() int {
	var current uint32
	_, _, _ = unix.RawSyscall(unix.SYS_GETCPU, uintptr(unsafe.Pointer(&current)), 0, 0)
	var set unix.CPUSet
	if unix.SchedGetaffinity(0, &set) != nil {
		return int(current)
	}
	var allowed []int
	for i := 0; len(allowed) < set.Count(); i++ {
		if set.IsSet(i) {
			allowed = append(allowed, i)
		}
	}
	return choose(allowed, performanceCores(), int(current))
}

// Pin pins the calling goroutine to one core until it calls release.
// Where the system refuses, timings are only noisier, so that is no error.
func Pin() (release func()) {
	runtime.LockOSThread()
	var before, one unix.CPUSet
	if unix.SchedGetaffinity(0, &before) != nil {
		return runtime.UnlockOSThread
	}
	one.Set(Core())
	_ = unix.SchedSetaffinity(0, &one)
	return func() {
		_ = unix.SchedSetaffinity(0, &before)
		runtime.UnlockOSThread()
	}
}
