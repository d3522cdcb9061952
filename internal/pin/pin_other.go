//go:build !linux

package pin

import "runtime"

// Goroutine keeps the calling goroutine on one thread until it calls release.
// Only Linux pins that thread to a core.
func Goroutine() (release func()) {
	runtime.LockOSThread()
	return runtime.UnlockOSThread
}
