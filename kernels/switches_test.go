package kernels

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func goCommand(t *testing.T, args ...string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("runs the go command")
	}
	out, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput()
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, out)
	}
	return string(out)
}

// switches gives, for each threshold, a call and the function that runs only if
// the threshold is at most the call's size.
var switches = map[string]struct {
	call     string
	size     int
	function string
}{
	"mul.karatsuba":   {"Mul", 20, "karatsuba"},
	"matmul.strassen": {"MatMul", 20, "combine"},
	"sort.merge":      {"Sort", 20, "mergesortInto"},
	"sort.stable":     {"SortStableFunc", 20, "stableMerge"},
}

// The proof is by coverage counters in a real program, which gets its thresholds
// from a profile.
func TestEachThresholdSwitchesItsAlgorithm(t *testing.T) {
	probe := filepath.Join(t.TempDir(), "probe.exe")
	goCommand(t, "build", "-cover", "-coverpkg", "./...,./testdata/probe", "-o", probe, "./testdata/probe")
	for _, name := range (Thresholds{}).Names() {
		s, ok := switches[name]
		if !ok {
			t.Errorf("%s has no row in switches", name)
			continue
		}
		for value, want := range map[int]bool{s.size: true, s.size + 1: false} {
			counters := t.TempDir()
			profile := testkit.WriteFile(t, "p.json", fmt.Sprintf(`{"version": 1, "profiles": [{"thresholds": {%q: %d}}]}`, name, value))
			cmd := exec.CommandContext(t.Context(), probe, s.call, strconv.Itoa(s.size))
			cmd.Env = append(os.Environ(), "GOCOVERDIR="+counters, "CROSSOVER_PROFILE="+profile, "GOMAXPROCS=2")
			if out, err := cmd.CombinedOutput(); err != nil || len(out) > 0 {
				t.Fatalf("%v\n%s", err, out)
			}
			covered := regexp.MustCompile(`[\s.]` + s.function + `\s+([\d.]+)%`).FindStringSubmatch(goCommand(t, "tool", "covdata", "func", "-i", counters))
			if covered == nil || (covered[1] != "0.0") != want {
				t.Errorf("%s = %d on size %d: coverage of %s is %q", name, value, s.size, s.function, covered)
			}
		}
	}
}

func TestImportsOnlyTheStandardLibraryAndCPUID(t *testing.T) {
	allowed := regexp.MustCompile(`^github.com/(klauspost/cpuid/|crossover/crossover/(kernels|internal))|^golang.org/x/sys/`)
	for path := range strings.FieldsSeq(goCommand(t, "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", ".")) {
		if !allowed.MatchString(path) {
			t.Errorf("kernels depends on %s", path)
		}
	}
}
