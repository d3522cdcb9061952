package clock

import (
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// time.Now ticks only every 0.5 to 15 ms on Windows.
var (
	kernel32  = windows.NewLazySystemDLL("kernel32.dll")
	counter   = kernel32.NewProc("QueryPerformanceCounter")
	frequency = query(kernel32.NewProc("QueryPerformanceFrequency"))
)

func query(proc *windows.LazyProc) (n int64) {
	_, _, _ = proc.Call(uintptr(unsafe.Pointer(&n))) // neither query can fail
	return n
}

// Now returns the time since a fixed moment.
func Now() time.Duration {
	ticks := query(counter)
	return time.Duration(ticks/frequency*1e9 + ticks%frequency*1e9/frequency)
}
