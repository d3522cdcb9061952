package host

import (
	"runtime"
	"slices"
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
	cores := Cores()
	if len(cores) == 0 || slices.Contains(cores, int(current)) { // which the scheduler picked as the idlest
		return int(current)
	}
	return cores[len(cores)-1] // the first takes most interrupts
}

// Cores returns the cores on which the calling thread may time something, or none if the system does not say.
func Cores() []int {
	var set unix.CPUSet
	if unix.SchedGetaffinity(0, &set) != nil {
		return nil
	}
	var allowed []int
	for i := 0; len(allowed) < set.Count(); i++ {
		if set.IsSet(i) {
			allowed = append(allowed, i)
		}
	}
	return fastest(allowed, performanceCores())
}

// Pin pins the calling goroutine to one core until it calls release.
// Where the system refuses, timings are only noisier, so that is no error.
func Pin() (release func()) { return pinTo(Core()) }

func pinTo(core int) (release func()) {
	runtime.LockOSThread()
	var before, one unix.CPUSet
	if unix.SchedGetaffinity(0, &before) != nil {
		return runtime.UnlockOSThread
	}
	one.Set(core)
	_ = unix.SchedSetaffinity(0, &one)
	return func() {
		_ = unix.SchedSetaffinity(0, &before)
		runtime.UnlockOSThread()
	}
}
