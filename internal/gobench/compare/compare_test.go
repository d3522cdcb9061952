package compare_test

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/compare"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/testkit"
)

// lines returns n results that lie within ±noise of a value.
func lines(seed uint64, name string, n int, value, noise float64, unit string) (text string) {
	rng := testkit.Rand(seed)
	for range n {
		text += fmt.Sprintf("Benchmark%s\t100\t%.3f %s\n", name, value*(1+noise*(2*rng.Float64()-1)), unit)
	}
	return text
}

func rowsOf(t *testing.T, before, after string, o compare.Options) ([]verdict.Row, string) {
	t.Helper()
	var log strings.Builder
	a, errA := compare.Read("-", strings.NewReader(before), io.Discard)
	b, errB := compare.Read("-", strings.NewReader(after), io.Discard)
	if errA != nil || errB != nil {
		t.Fatal(errA, errB)
	}
	o.Tolerance = 0.02
	rows, err := compare.Rows(a, b, o, &log)
	if err != nil {
		t.Fatal(err)
	}
	return rows, log.String()
}

func TestVerdicts(t *testing.T) {
	for _, test := range []struct {
		n                 int
		old, new, noise   float64
		unit, declaration string
		want              verdict.Verdict
	}{
		{10, 100, 110, 0.01, "ns/op", "", verdict.Regression},
		{10, 100, 90, 0.01, "ns/op", "", verdict.Improvement},
		{10, 100, 101, 0.002, "ns/op", "", verdict.Unchanged},
		{10, 100, 103, 0.3, "ns/op", "", verdict.Undecided},
		{3, 100, 200, 0.01, "ns/op", "", verdict.Undecided},
		{200, 100, 100, 0.02, "ns/op", "", verdict.Unchanged},
		{10, 0, 1, 0, "allocs/op", "", verdict.Regression},
		{10, 0, 0, 0, "allocs/op", "", verdict.Unchanged},
		{10, 100, 90, 0.01, "MB/s", "", verdict.Regression},
		{10, 100, 90, 0.01, "rows/s", "", verdict.Regression},
		{10, 100, 110, 0.01, "p99-ns", "", verdict.Regression},
		{10, 100, 110, 0.01, "score", "", verdict.Undecided},
		{10, 100, 110, 0.01, "hits/op", "Unit hits/op better=higher\n", verdict.Improvement},
		{1, 100, 110, 0, "bytes", "Unit bytes assume=exact\n", verdict.Regression},
	} {
		rows, _ := rowsOf(t, lines(1, "X", test.n, test.old, test.noise, test.unit), test.declaration+lines(2, "X", test.n, test.new, test.noise, test.unit), compare.Options{})
		if rows[0].Verdict != test.want {
			t.Errorf("%+v: got %+v", test, rows[0])
		}
	}
}

func TestManyBenchmarksRaiseNoFalseAlarm(t *testing.T) {
	var sides [2]string
	for i := range uint64(400) {
		sides[i%2] += lines(i, fmt.Sprint("X", i/2), 10, 100, 0.2, "ns/op")
	}
	rows, _ := rowsOf(t, sides[0], sides[1], compare.Options{})
	if !slices.ContainsFunc(rows, func(r verdict.Row) bool { return r.P < 0.05 }) || verdict.Count(rows, verdict.Regression) > 0 {
		t.Errorf("%d regressions", verdict.Count(rows, verdict.Regression))
	}
}

func TestKeysAndWarnings(t *testing.T) {
	side := func(head, name string, value float64) string { return head + lines(1, name, 10, value, 0.01, "ns/op") }
	for _, test := range []struct {
		before, after, warning string
		ignoreCPU              bool
		want                   []verdict.Verdict
	}{
		{side("", "X/n-10-8", 1), side("", "X/n-10", 2), "numbers of processors", false, []verdict.Verdict{"regression"}},
		{side("pkg: a\n", "X-2", 1), side("", "X-4", 2), "unpaired", false, []verdict.Verdict{"regression"}},
		{side("pkg: a\n", "X", 1) + side("pkg: b\n", "X", 9), side("pkg: b\n", "X", 9) + side("pkg: c\n", "X", 1), "", false, []verdict.Verdict{"removed", "unchanged", "added"}},
		{side("goos: x\ncpu: A\n", "X", 1), side("goos: x\ncpu: B\n", "X", 2), "different CPUs", false, []verdict.Verdict{"undecided"}},
		{side("cpu: A\n", "X", 1), side("cpu: B\n", "X", 2), "different CPUs", true, []verdict.Verdict{"regression"}},
		{"BenchmarkX 1 1 ns/op", "BenchmarkX 1 9 ns/op", "-count=6", false, []verdict.Verdict{"undecided"}},
	} {
		rows, log := rowsOf(t, test.before, test.after, compare.Options{IgnoreCPU: test.ignoreCPU})
		if !slices.EqualFunc(rows, test.want, func(r verdict.Row, v verdict.Verdict) bool { return r.Verdict == v }) || !strings.Contains(log, test.warning) {
			t.Errorf("want %v and %q, got %+v and %q", test.want, test.warning, rows, log)
		}
	}
}

func TestFiguresAreBenchstats(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	var sides [2]string
	for i, n := range []int{6, 7, 10, 10, 25, 60} {
		sides[i%2] += lines(uint64(i), fmt.Sprint("X", i/2), n, 100+3*float64(i%2), 0.06, "ns/op")
	}
	out, err := exec.CommandContext(t.Context(), "go", "tool", "benchstat", "-format=csv", testkit.WriteFile(t, "a", sides[0]), testkit.WriteFile(t, "b", sides[1])).Output()
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(out)))
	reader.FieldsPerRecord = -1
	theirs, _ := reader.ReadAll()
	rows, _ := rowsOf(t, sides[0], sides[1], compare.Options{})
	for i, r := range rows {
		spread := func(s verdict.Summary) string {
			return fmt.Sprintf("%.0f%%", 100*math.Max(s.High/s.Median-1, 1-s.Low/s.Median))
		}
		number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
		want := theirs[2+i]
		if got := []string{r.Name[len("Benchmark"):], number(r.Old.Median), spread(r.Old), number(r.New.Median), spread(r.New)}; !slices.Equal(got, want[:5]) || !strings.Contains(want[6], fmt.Sprintf("p=%.3f", r.P)) {
			t.Errorf("got %v with p=%.3f, want %v", got, r.P, want)
		}
	}
}
