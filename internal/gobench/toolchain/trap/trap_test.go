//go:build linux && (amd64 || arm64)

package trap_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
	"github.com/crossover/crossover/internal/gobench/toolchain/trap"
	"github.com/crossover/crossover/internal/testkit"
)

const program = `package main

//go:noinline
func early() int { return 7 }

//go:noinline
func sum(a, b, c, d, e, f, g, h, i int) int { return a + 2*b + 3*c + 4*d + 5*e + 6*f + 7*g + 8*h + 9*i }

//go:noinline
func aside(done chan bool) { close(done) }

//go:noinline
func never() { println("never") }

var seven = early()

func main() {
	done := make(chan bool)
	go aside(done)
	<-done
	print(sum(1, 2, 3, 4, 5, 6, seven, 8, 9), " ", sum(1, 1, 1, 1, 1, 1, 1, 1, 1))
	if seven == 0 {
		never()
	}
}
`

func TestTrapsSeeEveryEntryAndChangeNothing(t *testing.T) {
	names := []string{"main.never", "main.early", "main.sum", "main.aside"}
	dir := testkit.Module(t, map[string]string{"main.go": program})
	for _, mode := range []string{"exe", "pie"} {
		t.Run(mode, func(t *testing.T) {
			path := filepath.Join(dir, mode)
			testkit.Go(t, dir, "build", "-buildvcs=false", "-buildmode="+mode, "-o", path)
			placed := must(objfile.Functions(path))
			var entries []uint64
			for _, name := range names {
				entries = append(entries, placed[slices.IndexFunc(placed, func(f objfile.Placed) bool {
					return f.Name == name
				})].Address)
			}
			if err := os.WriteFile(path, must(trap.Set(must(os.ReadFile(path)), entries)), 0o777); err != nil {
				t.Fatal(err)
			}
			log := must(os.Create(path + ".log"))
			defer log.Close()
			cmd := exec.CommandContext(t.Context(), path)
			cmd.ExtraFiles = append(make([]*os.File, trap.Descriptor-3), log)
			testkit.WantEqual(t, "output", string(must(cmd.CombinedOutput())), "285 45")
			sprung := must(os.ReadFile(log.Name()))
			testkit.WantEqual(t, "traps", trap.Sprung(sprung), []int{1, 2, 3})
			testkit.WantEqual(t, "bytes, if each is sprung once", len(sprung), 12)
		})
	}
}

func TestWhatCannotHaveTrapsIsAnError(t *testing.T) {
	_, err := trap.Set([]byte("#!/bin/sh\nexit 0\n"), nil)
	testkit.WantError(t, err, "magic")
	_, err = trap.Set(must(os.ReadFile("/proc/self/exe")), []uint64{1 << 60})
	testkit.WantError(t, err, "not in the binary")
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
