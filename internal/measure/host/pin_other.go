//go:build !linux

package host

import "runtime"

// Core returns the core on which to time something now. Only on Linux does it matter.
func Core() int { return 0 }

// Cores returns none, since only Linux holds a thread to one.
func Cores() []int { return nil }

// Pin keeps the calling goroutine on one thread until it calls release.
// Only Linux pins that thread to a core.
func Pin() (release func()) {
	runtime.LockOSThread()
	return runtime.UnlockOSThread
}
