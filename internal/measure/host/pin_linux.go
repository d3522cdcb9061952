package host

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/crossover/crossover/internal/cpu"
)

// Pin pins the calling goroutine to one core until it calls release.
// Where the system refuses, timings are only noisier, so that is no error.
func Pin() (release func()) {
	runtime.LockOSThread()
	var before, one unix.CPUSet
	if unix.SchedGetaffinity(0, &before) != nil {
		return runtime.UnlockOSThread
	}
	var allowed []int
	for i := 0; len(allowed) < before.Count(); i++ {
		if before.IsSet(i) {
			allowed = append(allowed, i)
		}
	}
	var current uint32
	_, _, _ = unix.RawSyscall(unix.SYS_GETCPU, uintptr(unsafe.Pointer(&current)), 0, 0)
	one.Set(choose(allowed, cpu.HostSysfs().PerformanceCores(), int(current)))
	_ = unix.SchedSetaffinity(0, &one)
	return func() {
		_ = unix.SchedSetaffinity(0, &before)
		runtime.UnlockOSThread()
	}
}
