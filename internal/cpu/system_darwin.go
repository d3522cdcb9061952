package cpu

import "syscall"

func systemCaches() (report cacheReport, twoKinds bool) { return sysctlCaches(syscall.Sysctl) }
