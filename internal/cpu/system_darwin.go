package cpu

import "syscall"

func systemCaches() (report cacheReport, coresDiffer bool) { return sysctl(syscall.Sysctl).caches() }

func systemKeepsMasks() bool { return sysctl(syscall.Sysctl).keepsMasks() }
