package main

import (
	"runtime"
	"runtime/debug"
	"strings"
)

// versions names each peer's version.
func versions() string {
	all := append([]string{runtime.Version()}, cVersions()...)
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, dep := range build.Deps {
			if strings.HasSuffix(dep.Path, "/gonum") || strings.HasSuffix(dep.Path, "/bigfft") {
				all = append(all, dep.Path+" "+dep.Version)
			}
		}
	}
	return strings.Join(all, "; ")
}

func cVersions() []string {
	return []string{gmpVersion(), flintVersion(), blasVersion(), highwayVersion()}
}
