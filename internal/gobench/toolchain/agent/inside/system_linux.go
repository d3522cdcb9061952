package inside

import (
	"io"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"
	"unsafe"
)

// The pipes are used by raw system calls, of which Go's scheduler knows nothing. So a process with one
// processor does no work while it waits: no collecting, and no spinning in search of a goroutine.

type rawReader uintptr

func (fd rawReader) Read(p []byte) (int, error) {
	for {
		n, _, errno := syscall.RawSyscall(syscall.SYS_READ,
			uintptr(fd), uintptr(unsafe.Pointer(&p[0])), uintptr(len(p)))
		switch {
		case errno == syscall.EINTR:
		case errno != 0 || n == 0:
			return 0, io.EOF
		default:
			return int(n), nil
		}
	}
}

// rawWrite gives up if the reader has gone. The next read shows that.
func rawWrite(fd uintptr, p []byte) {
	for len(p) > 0 {
		n, _, errno := syscall.RawSyscall(syscall.SYS_WRITE, fd, uintptr(unsafe.Pointer(&p[0])), uintptr(len(p)))
		if errno == 0 {
			p = p[n:]
		} else if errno != syscall.EINTR {
			return
		}
	}
}

// cpuTime returns the time for which this process has run.
func cpuTime() time.Duration {
	const processClock = 2 // CLOCK_PROCESS_CPUTIME_ID
	var t syscall.Timespec
	_, _, _ = syscall.RawSyscall(syscall.SYS_CLOCK_GETTIME, processClock, uintptr(unsafe.Pointer(&t)), 0)
	return time.Duration(t.Nano())
}

// hasChildren reports whether a process that this one started has not yet been waited for.
func hasChildren() bool {
	const anyChild, noWait = 0, 0x1000000 // P_ALL and WNOWAIT
	var info [128]byte
	_, _, errno := syscall.RawSyscall6(syscall.SYS_WAITID,
		anyChild, 0, uintptr(unsafe.Pointer(&info)), syscall.WEXITED|syscall.WNOHANG|noWait, 0, 0)
	return errno != syscall.ECHILD
}

// childrenTime returns the time for which its children have run, once they have ended.
func childrenTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage) // fails only on a wrong argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// peakMemory returns the most bytes that this process has held. The figure of getrusage would include those of the
// process that started it. Package os would put the file in package testing's log of those that a benchmark has used.
func peakMemory() int64 {
	fd, err := syscall.Open("/proc/self/status", syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return 0
	}
	var status [4096]byte
	n, _ := syscall.Read(fd, status[:])
	_ = syscall.Close(fd)
	_, rest, _ := strings.Cut(string(status[:max(n, 0)]), "VmHWM:")
	digits, _, _ := strings.Cut(rest, "kB")
	kibibytes, _ := strconv.ParseInt(strings.TrimSpace(digits), 10, 64)
	return kibibytes << 10
}

// waits changes when the goroutine's thread blocks, or when the goroutine moves to another.
type waits struct{ thread, count int }

func readWaits() waits {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_THREAD, &usage)
	return waits{syscall.Gettid(), int(usage.Nvcsw)}
}

// A seat holds a benchmark to one processor, and its thread to one core.
//
// The goroutine is not locked to the thread, or each collection would need a second one. The other
// threads stay free, so that the runtime's monitor does not interrupt the slices.
type seat struct {
	core    int
	procs   int     // before it was taken
	allowed coreSet // likewise
	thread  int     // that is pinned, or 0
}

type coreSet [16]uint64

// setAffinity may fail, and timings are then only noisier.
func setAffinity(thread int, cores *coreSet) {
	_, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_SETAFFINITY,
		uintptr(thread), unsafe.Sizeof(*cores), uintptr(unsafe.Pointer(cores)))
}

func only(core int) *coreSet {
	var set coreSet
	set[core/64%len(set)] = 1 << (core % 64)
	return &set
}

// pinProcess holds all the threads of this process to one core. Those that start later inherit that.
func pinProcess(core int) {
	// A thread that is not yet pinned may start another during the first pass.
	for range 2 {
		threads, _ := os.ReadDir("/proc/self/task")
		for _, entry := range threads {
			thread, _ := strconv.Atoi(entry.Name())
			setAffinity(thread, only(core))
		}
	}
}

func (s *seat) take(core int) {
	s.leave()
	if core == AnyCore {
		return
	}
	s.core = core
	s.procs = runtime.GOMAXPROCS(1)
	_, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_GETAFFINITY,
		0, unsafe.Sizeof(s.allowed), uintptr(unsafe.Pointer(&s.allowed)))
}

// keep pins the thread that now runs the goroutine.
func (s *seat) keep() {
	if thread := syscall.Gettid(); s.core != AnyCore && thread != s.thread {
		s.unpin()
		setAffinity(thread, only(s.core))
		s.thread = thread
	}
}

func (s *seat) unpin() {
	if s.thread != 0 {
		setAffinity(s.thread, &s.allowed)
		s.thread = 0
	}
}

func (s *seat) leave() {
	if s.core != AnyCore {
		s.unpin()
		runtime.GOMAXPROCS(s.procs)
		s.core = AnyCore
	}
}
