//go:build !linux

package host

import "runtime"

// Pin keeps the calling goroutine on one thread until it calls release.
// Only Linux pins that thread to a core.
func Pin() (release func()) {
	runtime.LockOSThread()
	return runtime.UnlockOSThread
}
