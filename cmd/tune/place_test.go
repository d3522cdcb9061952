package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/testkit"
)

// With these flags the scripts run as they would in another place. scripts/placecheck uses each.
var (
	withToolchain = flag.String("toolchain", "", "build the scripts' benchmarks with this `release`, such as go1.22.12")
	withFallback  = flag.String("fallback", "", "give this --fallback to gate, bisect and param")
	withArm64     = flag.Bool("arm64", false, "build the scripts' benchmarks for arm64, and run them under qemu")
)

const fallbackVariable = "TEST_FALLBACK"

func mainWithFallback() {
	fallback := os.Getenv(fallbackVariable)
	if fallback != "" && len(os.Args) > 1 && slices.Contains([]string{"gate", "bisect", "param"}, os.Args[1]) {
		os.Args = slices.Insert(os.Args, 2, "--fallback", fallback)
	}
	main()
}

// A place is what the flags ask for.
type place struct{ goroot, arch string }

func placeOf(t *testing.T) (p place) {
	t.Helper()
	if p.arch = runtime.GOARCH; *withArm64 {
		p.arch = "arm64"
	}
	if *withToolchain != "" {
		cmd := exec.CommandContext(t.Context(), "go", "env", "GOROOT")
		cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "GOTOOLCHAIN="+*withToolchain)
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("cannot get %s: %v", *withToolchain, err)
		}
		p.goroot = strings.TrimSpace(string(out))
	}
	return p
}

func (p place) setUp(env *testscript.Env) {
	env.Setenv(fallbackVariable, *withFallback)
	env.Setenv("GOARCH", p.arch)
	env.Setenv("GOFLAGS", "-buildvcs=false")
	if p.arch != runtime.GOARCH {
		env.Setenv("GOFLAGS", "-buildvcs=false -exec=qemu-aarch64")
	}
	if p.goroot != "" {
		env.Setenv("PATH", filepath.Join(p.goroot, "bin")+string(filepath.ListSeparator)+env.Getenv("PATH"))
		env.Setenv("GOROOT", p.goroot)
		env.Setenv("GOTOOLCHAIN", "local")
	}
}

// condition says what a script may expect of the place. It does not ask package toolchain, which is under test.
func (p place) condition(name string) (bool, error) {
	isLinux, fallback := runtime.GOOS == "linux", *withFallback
	isBefore := toolchain.Target{Release: *withToolchain}.IsBefore
	holds, ok := map[string]bool{
		"long":       testkit.IsLong(),
		"full":       isLinux && fallback == "",
		"meter":      fallback != "all",
		"sharedcore": isLinux && (fallback == "" || fallback == "release"),
		"spares":     fallback == "" || fallback == "system",
		"traps":      isLinux && fallback == "" && (p.arch == "amd64" || p.arch == "arm64"),
		"godebug":    !isBefore(23), // as a line of go.mod
		"loop":       !isBefore(24),
		"newergo":    toolchain.Minor(*withToolchain) > toolchain.Minor(runtime.Version()),
	}[name]
	if !ok {
		return false, fmt.Errorf("unknown condition %q", name)
	}
	return holds, nil
}
