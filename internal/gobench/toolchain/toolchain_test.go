package toolchain

import (
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestWhatATargetLoses(t *testing.T) {
	for _, c := range []struct{ release, os, want string }{
		{"go1.22.0", "linux", ""},
		{"go1.27rc1 X:jsonv2", "linux", ""},
		{"go1.26.8-X:nodwarf5", "linux", ""},
		{"go1.28.0", "linux", "spares nothing"},
		{"go1.27-devel_0123abc", "linux", "spares nothing"},
		{"devel +0123abc", "linux", "spares nothing"},
		{"go1.26.8", "darwin", "is far noisier"},
		{"go1.28.0", "windows", "spares nothing and is far noisier"},
		{"go1.21.13", "linux", "spares nothing and is far noisier"},
	} {
		s := Target{Release: c.release, OS: c.os, Arch: "arm64", HostOS: "linux"}.Support(NoFallback)
		testkit.WantEqual(t, c.release+" on "+c.os, s.Loss(), c.want)
		testkit.WantEqual(t, "it has a reason", s.Reason != "", c.want != "")
	}
}

func TestOldToolchains(t *testing.T) {
	testkit.WantError(t, Target{Release: "go1.19.13"}.Check(), "needs Go 1.20 or later")
	for release, want := range map[string]bool{"go1.22.12": false, "go1.23.0": true, "devel +0123abc": true} {
		testkit.WantEqual(t, release, strings.Contains(Target{Release: release}.LinkerFlags(1), "randlayout"), want)
	}
}
