//go:build !darwin && !windows

package cpu

// systemCaches returns the system's account of one fixed core, and whether it knows of cores
// with other caches.
func systemCaches() (report cacheReport, coresDiffer bool) { return HostSysfs().caches() }

// systemKeepsMasks reports whether AVX-512's mask registers survive a signal.
func systemKeepsMasks() bool { return true }
