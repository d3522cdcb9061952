//go:build linux && (amd64 || arm64) && !race && !purego

package trap_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
	"github.com/crossover/crossover/internal/gobench/toolchain/trap"
	"github.com/crossover/crossover/internal/testkit"
)

// Each of these leaves starts with another kind of instruction that cannot simply be moved.
const leaves = `package main

var table = [2]int{5, 6}

//go:noinline
func load(p *int) int { return *p + 1 }

//go:noinline
func address() int { return table[1] }

//go:noinline
func zero(n int) int {
	for n != 0 {
		n, table[0] = n>>1, table[0]+1
	}
	return 3
}

//go:noinline
func bit(n int) {
	if n&4 != 0 {
		table[1]++
	}
}

//go:noinline
func wide(a, b, c, d, e, f, g, h, i int) int { return a + 2*b + 3*c + 4*d + 5*e + 6*f + 7*g + 8*h + 9*i }

func main() {
	defer func() { print(" ", recover() != nil) }()
	for range 2 {
		bit(4)
		bit(3)
		print(zero(0), zero(2), load(&table[0]), address(), wide(1, 2, 3, 4, 5, 6, 7, 8, 9), " ")
	}
	load(nil)
}
`

func TestTrapsOnArm64(t *testing.T) {
	dir := testkit.Module(t, map[string]string{"main.go": leaves})
	path := filepath.Join(dir, "program")
	command := []string{path}
	if runtime.GOARCH != "arm64" {
		command = []string{"qemu-aarch64", path}
		if _, err := exec.LookPath(command[0]); err != nil {
			t.Skip(err)
		}
	}
	t.Setenv("GOARCH", "arm64")
	testkit.Go(t, dir, "build", "-buildvcs=false", "-o", path)
	var entries []uint64
	for _, f := range must(objfile.Functions(path)) {
		if strings.HasPrefix(f.Name, "main.") && !strings.Contains(f.Name, "func") {
			entries = append(entries, f.Address)
		}
	}
	if err := os.WriteFile(path, must(trap.Set(must(os.ReadFile(path)), entries)), 0o777); err != nil {
		t.Fatal(err)
	}
	log := must(os.Create(path + ".log"))
	defer log.Close()
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.ExtraFiles = append(make([]*os.File, trap.Descriptor-3), log)
	testkit.WantEqual(t, "output", string(must(cmd.CombinedOutput())), "3387285 33108285  true")
	sprung := must(os.ReadFile(log.Name()))
	testkit.WantEqual(t, "traps", trap.Sprung(sprung), []int{0, 1, 2, 3, 4, 5})
	testkit.WantEqual(t, "bytes, if each is sprung once", len(sprung), 24)
}
