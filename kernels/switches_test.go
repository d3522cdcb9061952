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

	"github.com/crossover/crossover/internal/cpu"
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

// switches gives, for each threshold, a call and the code that runs only if the
// threshold is at most the call's size. A tuned value that is not a switch has no
// code of its own; size and half of it must then run some code more or less often.
var switches = map[string]struct {
	call string
	size int
	code string // a file, and the text of a statement in it
}{
	"mul.digits":            {"Mul", 12, "nat/digits_amd64.go: switch isSquare, hasIFMA"},
	"mul.karatsuba":         {"Mul", 12, "nat/karatsuba.go: m.addMiddle("},
	"mul.toom3":             {"Mul", 12, "nat/toom.go: m.interpolate("},
	"mul.ntt":               {"Mul", 12, "ntt/integer.go: c := convolve("},
	"mul.lopsided":          {"Lopsided", 12, "ntt/integer.go: c := convolve("},
	"mul.threads":           {"Mul", 5000, "parallel/parallel.go: j.running.Lock()"},
	"sqr.digits":            {"Sqr", 12, "nat/digits_amd64.go: switch isSquare, hasIFMA"},
	"sqr.karatsuba":         {"Sqr", 12, "nat/karatsuba.go: m.addMiddle("},
	"sqr.toom3":             {"Sqr", 12, "nat/toom.go: m.interpolate("},
	"sqr.ntt":               {"Sqr", 12, "ntt/integer.go: c := convolve("},
	"exp.window":            {"Exp", 4, ""},
	"exp.redc":              {"Exp", 4, "nat/ring.go: r.multiplier.mul(multiple,"},
	"quorem.recursive":      {"QuoRem", 12, "nat/divide.go: rest, r := v[:n-k]"},
	"quorem.newton":         {"QuoRem", 12, "nat/newton.go: block, part := q["},
	"sqrt.newton":           {"Sqrt", 12, "nat/sqrtnewton.go: third := n/3"},
	"text.split":            {"Text", 12, "nat/text.go: cut, length := len(text)"},
	"setstring.split":       {"SetString", 12, "nat/parse.go: m.join(z[:p.groups]"},
	"poly.narrow":           {"PolyMulNarrow", 12, "ntt/polynomial.go: n := len(a) + len(b) - 1"},
	"poly.pack":             {"PolyMulPacked", 12, "poly/narrow.go: packed := scratch.Take"},
	"poly.binary":           {"PolyMulBinary", 12, "poly/binary.go: middle, sumX, sumY :="},
	"poly.karatsuba":        {"PolyMul", 12, "poly/poly.go: m.sub(middle, low)"},
	"poly.ntt":              {"PolyMul", 12, "ntt/polynomial.go: c := convolve("},
	"poly.threads":          {"PolyMul", 5000, "parallel/parallel.go: j.running.Lock()"},
	"matmul.cols":           {"MatMul", 64, ""},
	"matmul.pack":           {"MatMul", 12, "gemm/blocked.go: m.pack(room"},
	"matmul.threads":        {"MatMul", 12, "parallel/parallel.go: j.running.Lock()"},
	"matmul.strassen":       {"MatMul", 12, "gemm/strassen.go: cq.split(&c)"},
	"matmul32.cols":         {"MatMul32", 128, ""},
	"matmul32.pack":         {"MatMul32", 12, "gemm/blocked.go: m.pack(room"},
	"matmul32.threads":      {"MatMul32", 12, "parallel/parallel.go: j.running.Lock()"},
	"matmul32.strassen":     {"MatMul32", 12, "gemm/strassen.go: cq.split(&c)"},
	"matmulint.threads":     {"MatMulInt", 12, "parallel/parallel.go: j.running.Lock()"},
	"matmulint.strassen":    {"MatMulInt", 12, "gemm/strassen.go: cq.split(&c)"},
	"matmulcomplex.gauss":   {"MatMulComplex", 12, "gemm/complex.go: add(im, p.plus(q)"},
	"matmulcomplex.threads": {"MatMulComplex", 12, "parallel/parallel.go: j.running.Lock()"},
	"inverse.schur":         {"Inverse", 8, "inverse/triangular.go: v.subtract(x12"},
	"solve.split":           {"SolveLower", 8, "triangular/triangular.go: s.solve(free)"},
	"gram.split":            {"Gram", 8, "triangular/gram.go: g.update(first)"},
	"sort.merge":            {"Sort", 14, "sorts/sort.go: if tryShort("},
	"sort.quick":            {"Sort", 300, "sorts/quick.go: r.count(len(s))"},
	"sort.threads":          {"Sort", 5000, "parallel/parallel.go: j.running.Lock()"},
	"sort.stable":           {"SortStableFunc", 9, "sorts/stable.go: m.sort(from, mid)"},
	"sort.gather":           {"SortStableByKey", 9, "sorts/bykey.go: var original []E"},
	"sort.strings":          {"SortStrings", 20, "sorts/strings.go: depth = sharedLength("},
	"select.quick":          {"Select", 12, "sorts/select.go: var least floor"},
	"search.binary":         {"BinarySearch", 12, "sorts/search.go: rest := unsafe.Pointer"},
	"search.prefetch":       {"BinarySearch", 99, "sorts/search.go: key, first := bitsOf"},
	"closest.divide":        {"ClosestPair", 12, "closest/closest.go: s.split(byX, spare, byX)"},
	"closest.split":         {"ClosestPair", 99, "closest/closest.go: mergeByY(dst, spare)"},
}

// ran reports whether the code ran, by the counters of a coverage profile.
func ran(t *testing.T, counters, code string) bool {
	file, text, _ := strings.Cut(code, ": ")
	source, err := os.ReadFile(filepath.Join("internal", file))
	before, _, found := strings.Cut(string(source), text)
	if err != nil || !found {
		t.Fatalf("no %s (error %v)", code, err)
	}
	line := 1 + strings.Count(before, "\n")
	for block := range strings.Lines(counters) {
		var first, last, column, statements, count int
		_, place, _ := strings.Cut(block, "/"+file+":")
		n, _ := fmt.Sscanf(place, "%d.%d,%d.%d %d %d", &first, &column, &last, &column, &statements, &count)
		if n == 6 && first <= line && line <= last {
			return count > 0
		}
	}
	return false
}

// The proof is by coverage counters in a real program, which gets its thresholds
// from a profile.
func TestEachThresholdSwitchesItsAlgorithm(t *testing.T) {
	probe := filepath.Join(t.TempDir(), "probe.exe")
	goCommand(t, "build", "-covermode", "atomic", "-coverpkg", "./...,./testdata/probe",
		"-o", probe, "./testdata/probe")
	covdata := strings.TrimSpace(goCommand(t, "tool", "-n", "covdata"))
	for _, name := range (Thresholds{}).Names() {
		s, ok := switches[name]
		if !ok {
			t.Errorf("%s has no row in switches", name)
			continue
		}
		if strings.HasSuffix(name, ".digits") && !cpu.Best().Has(cpu.AVX2) {
			continue
		}
		threads := "1"
		if strings.HasSuffix(name, ".threads") {
			threads = "2"
		}
		counters := func(value int) string {
			dir := t.TempDir()
			profile := testkit.WriteFile(t, "p.json",
				fmt.Sprintf(`{"version": 1, "profiles": [{"thresholds": {%q: %d}}]}`, name, value))
			for _, args := range [][]string{
				{probe, s.call, strconv.Itoa(s.size)},
				{covdata, "textfmt", "-i", dir, "-o", filepath.Join(dir, "text")},
			} {
				cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
				cmd.Env = append(os.Environ(), "GOCOVERDIR="+dir, "CROSSOVER_PROFILE="+profile, "GOMAXPROCS="+threads)
				if out, err := cmd.CombinedOutput(); err != nil || len(out) > 0 {
					t.Fatalf("%v\n%s", err, out)
				}
			}
			text, _ := os.ReadFile(filepath.Join(dir, "text"))
			return string(text)
		}
		var above string
		at := counters(s.size)
		if s.code == "" {
			above = counters(s.size / 2)
		} else {
			above = counters(s.size + 1)
		}
		if s.code == "" && (at == above || at != counters(s.size)) ||
			s.code != "" && (!ran(t, at, s.code) || ran(t, above, s.code)) {
			t.Errorf("%s does not switch at %d", name, s.size)
		}
	}
}

func TestImportsOnlyTheStandardLibraryAndCPUID(t *testing.T) {
	allowed := regexp.MustCompile(`^github.com/(klauspost/cpuid/|crossover/crossover/(kernels|internal))` +
		`|^golang.org/x/sys/`)
	imports := goCommand(t, "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", ".")
	for path := range strings.FieldsSeq(imports) {
		if !allowed.MatchString(path) {
			t.Errorf("kernels depends on %s", path)
		}
	}
}
