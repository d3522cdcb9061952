package inside

import (
	"os"
	"runtime"
	"strings"
	"syscall"
	"time"
	"unsafe"
)

// A sampler fills the profiles that package testing writes, and only while a benchmark's timer counts.
//
// Go's own profiler takes a sample at a tick of the kernel, some hundreds of times a second. To tell which of a few
// functions has gained 5% would take minutes. So a benchmark that runs on one thread also gets a timer on the
// clock, whose signals the runtime takes for its own.
type sampler struct {
	what Sampling
	on   bool

	// What comes before a slice's last ResetTimer is set-up, and a sample cannot be taken back. So it
	// waits for as many resets as the slice before had.
	resets, lastResets int

	thread int // that the timer signals, or 0 if there is none
	timer  int32
	rest   timerSetting // what was left of the period when it was stopped
}

type timerSetting struct{ period, next syscall.Timespec }

const samplePeriod = 100 * time.Microsecond

// prepareProfiles must come before package testing starts them.
func prepareProfiles() {
	const everyTick = 1000 // in Hz
	for _, arg := range os.Args {
		switch {
		case strings.HasPrefix(arg, "-test.cpuprofile="):
			runtime.SetCPUProfileRate(everyTick)
		case strings.HasPrefix(arg, "-test.memprofile="):
			runtime.MemProfileRate = 0
		}
	}
}

// sliceStarts takes the thread that the benchmark is held to, or 0.
func (s *sampler) sliceStarts(what Sampling, thread int, inLoop bool) {
	s.what = what
	s.lastResets, s.resets = s.resets, 0
	if inLoop {
		s.lastResets = 0
	}
	if what == SampleCPU && thread != s.thread {
		s.aimAt(thread)
	}
}

// aimAt may fail, and the profile is then only coarser.
func (s *sampler) aimAt(thread int) {
	const monotonicClock, toThread = 1, 4 // CLOCK_MONOTONIC and SIGEV_THREAD_ID
	if s.thread != 0 {
		_, _, _ = syscall.RawSyscall(syscall.SYS_TIMER_DELETE, uintptr(s.timer), 0, 0)
		s.thread = 0
	}
	event := struct {
		_                      uintptr
		signal, notify, thread int32
		_                      [64]byte
	}{signal: int32(syscall.SIGPROF), notify: toThread, thread: int32(thread)}
	_, _, errno := syscall.RawSyscall(syscall.SYS_TIMER_CREATE,
		monotonicClock, uintptr(unsafe.Pointer(&event)), uintptr(unsafe.Pointer(&s.timer)))
	if errno == 0 {
		s.thread = thread
	}
}

func (s *sampler) timerStarts() {
	if s.what == SampleNothing || s.on || s.resets < s.lastResets {
		return
	}
	s.on = true
	if s.what == SampleMemory {
		runtime.MemProfileRate = 1
		return
	}
	s.rest.period = syscall.NsecToTimespec(int64(samplePeriod))
	if s.rest.next.Nano() == 0 {
		s.rest.next = s.rest.period
	}
	s.set(s.rest)
}

func (s *sampler) timerStops() {
	switch {
	case !s.on:
	case s.what == SampleMemory:
		runtime.MemProfileRate = 0
	default:
		s.set(timerSetting{})
	}
	s.on = false
}

func (s *sampler) set(to timerSetting) {
	if s.thread != 0 {
		_, _, _ = syscall.RawSyscall6(syscall.SYS_TIMER_SETTIME,
			uintptr(s.timer), 0, uintptr(unsafe.Pointer(&to)), uintptr(unsafe.Pointer(&s.rest)), 0, 0)
	}
}
