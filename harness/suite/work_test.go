// The probe is built apart from the test, so other builds of the test would only repeat it.
//go:build !race && !purego

package suite

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

// counted has the packages whose statements are compared. Those for scratch memory and for
// threads are left out, since what they do depends on the calls before.
const counted = "../../kernels/internal/closest,../../kernels/internal/gemm,../../kernels/internal/inverse," +
	"../../kernels/internal/nat,../../kernels/internal/ntt,../../kernels/internal/poly," +
	"../../kernels/internal/sorts,../../kernels/internal/triangular,./testdata/workprobe"

// A value that is wrongly called alike is never timed, and could be the best.
func TestValuesThatWorkCallsAlikeRunTheSameStatements(t *testing.T) {
	testkit.Long(t)
	probe := filepath.Join(t.TempDir(), "probe.exe")
	build := exec.CommandContext(t.Context(), "go", "build", "-tags", "workprobe",
		"-covermode", "atomic", "-coverpkg", counted, "-o", probe, "./testdata/workprobe")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	run := func(t *testing.T, godebug string, args ...string) string {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), probe, args...)
		cmd.Env = append(os.Environ(), "GOCOVERDIR="+t.TempDir(), "GODEBUG="+godebug)
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return string(out)
	}
	for path, godebug := range map[string]string{"best": "", "AVX2": "cpu.avx512f=off", "portable": "cpu.all=off"} {
		t.Run("on the "+path+" path", func(t *testing.T) {
			t.Parallel()
			if out := run(t, godebug); !regexp.MustCompile(`^compared \d{4,} pairs\n$`).MatchString(out) {
				t.Errorf("got\n%swant thousands of pairs, and no difference", out)
			}
		})
	}
	t.Run("and a wrong Work is caught", func(t *testing.T) {
		if out := run(t, "", "-onoroff", "mul.karatsuba"); !strings.Contains(out, "do different work") {
			t.Errorf("got\n%swant a difference", out)
		}
	})
}
