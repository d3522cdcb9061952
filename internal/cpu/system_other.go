//go:build !darwin

package cpu

func systemCaches() (report cacheReport, twoKinds bool) { return HostSysfs().caches() }
