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
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/testkit"
)

// lines returns n results that lie within ±noise of a value.
func lines(seed uint64, name string, n int, value, noise float64, unit string) string {
	rng := testkit.Rand(seed)
	var text strings.Builder
	for range n {
		noisy := value * (1 + noise*(2*rng.Float64()-1))
		fmt.Fprintf(&text, "Benchmark%s\t100\t%.3f %s\n", name, noisy, unit)
	}
	return text.String()
}

// rowsOf compares two outputs at a tolerance of 2%, and returns the warnings too.
func rowsOf(t *testing.T, before, after string, o compare.Options) ([]verdict.Row, string) {
	t.Helper()
	read := func(text string) *format.Data {
		data, err := compare.Read("-", strings.NewReader(text), io.Discard)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	o.Tolerance = 0.02
	var log strings.Builder
	report, err := compare.Rows(read(before), read(after), o, &log)
	if err != nil {
		t.Fatal(err)
	}
	return report.Rows, log.String()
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
		name := fmt.Sprintf("%d samples from %v to %v %s", test.n, test.old, test.new, test.unit)
		t.Run(name, func(t *testing.T) {
			before := lines(1, "X", test.n, test.old, test.noise, test.unit)
			after := test.declaration + lines(2, "X", test.n, test.new, test.noise, test.unit)
			rows, _ := rowsOf(t, before, after, compare.Options{})
			if rows[0].Verdict != test.want {
				t.Errorf("got %+v, want %s", rows[0], test.want)
			}
		})
	}
}

func TestManyBenchmarksRaiseNoFalseAlarm(t *testing.T) {
	var sides [2]string
	for i := range uint64(400) {
		sides[i%2] += lines(i, fmt.Sprint("X", i/2), 10, 100, 0.2, "ns/op")
	}
	rows, _ := rowsOf(t, sides[0], sides[1], compare.Options{})
	if !slices.ContainsFunc(rows, func(r verdict.Row) bool { return r.P < 0.05 }) {
		t.Error("got no p-value below 0.05, want some that only the correction holds back")
	}
	if got := verdict.Count(rows, verdict.Regression); got > 0 {
		t.Errorf("got %d regressions, want none", got)
	}
}

// With five samples a side, ranks alone can never pass the correction for many rows.
func TestFiveSamplesDecideWhatIsPlain(t *testing.T) {
	const benchmarks = 50
	for name, test := range map[string]struct {
		old, new, noise float64
		unit            string
		least, most     int // regressions
	}{
		"tripled times":     {100, 300, 0.1, "ns/op", benchmarks, benchmarks},
		"exact counts":      {100, 105, 0, "allocs/op", benchmarks, benchmarks},
		"counts from zero":  {0, 100, 0.01, "allocs/op", benchmarks, benchmarks},
		"overlapping times": {100, 103, 0.1, "ns/op", 0, 0},
		"the same times":    {100, 100, 0.2, "ns/op", 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			var before, after string
			for i := range uint64(benchmarks) {
				before += lines(2*i, fmt.Sprint("X", i), 5, test.old, test.noise, test.unit)
				after += lines(2*i+1, fmt.Sprint("X", i), 5, test.new, test.noise, test.unit)
			}
			rows, _ := rowsOf(t, before, after, compare.Options{})
			if got := verdict.Count(rows, verdict.Regression); got < test.least || got > test.most {
				t.Errorf("got %d regressions, want %d to %d", got, test.least, test.most)
			}
		})
	}
}

func TestKeysAndWarnings(t *testing.T) {
	side := func(head, name string, value float64) string {
		return head + lines(1, name, 10, value, 0.01, "ns/op")
	}
	for name, test := range map[string]struct {
		before, after     string
		ignoreCPU         bool
		verdicts, warning string
	}{
		"a suffix on one side": {
			before: side("", "X/n-10-8", 1), after: side("", "X/n-10", 2),
			verdicts: "[regression]", warning: "numbers of processors",
		},
		"a package on one side": {
			before: side("pkg: a\n", "X-2", 1), after: side("", "X-4", 2),
			verdicts: "[regression]", warning: "unpaired",
		},
		"one name in several packages": {
			before:   side("pkg: a\n", "X", 1) + side("pkg: b\n", "X", 9),
			after:    side("pkg: b\n", "X", 9) + side("pkg: c\n", "X", 1),
			verdicts: "[removed unchanged added]",
		},
		"different CPUs": {
			before: side("goos: x\ncpu: A\n", "X", 1), after: side("goos: x\ncpu: B\n", "X", 2),
			verdicts: "[undecided]", warning: "different CPUs",
		},
		"different CPUs, ignored": {
			before: side("cpu: A\n", "X", 1), after: side("cpu: B\n", "X", 2), ignoreCPU: true,
			verdicts: "[regression]", warning: "different CPUs",
		},
		"another architecture": {
			before: side("goarch: amd64\ncpu: A\n", "X", 1), after: side("goarch: arm64\n", "X", 2),
			verdicts: "[undecided]", warning: "different CPUs",
		},
		"the same two machines in each": {
			before:   side("goarch: amd64\ncpu: A\n", "X", 1) + side("goarch: arm64\n", "X", 9),
			after:    side("goarch: arm64\n", "X", 9) + side("goarch: amd64\ncpu: A\n", "X", 2),
			verdicts: "[regression unchanged]",
		},
		"two configurations, and a label": {
			before:   side("commit: a\nstore: memory\n", "X", 1) + side("store: disk\n", "X", 90),
			after:    side("commit: b\nstore: memory\n", "X", 2) + side("store: net\n", "X", 90),
			verdicts: "[regression removed added]", warning: "differs in commit",
		},
		"a label of each run": {
			before:   side("date: 1\n", "X", 1) + side("date: 2\n", "X", 1),
			after:    side("date: 3\n", "X", 2) + side("date: 4\n", "X", 2),
			verdicts: "[regression]", warning: "differs in date",
		},
		"a message that only the later runs stand under": {
			before:   side("", "X", 1) + side("seed: 1\n", "X", 1),
			after:    side("", "X", 2) + side("seed: 2\n", "X", 2),
			verdicts: "[regression]",
		},
		"another system that names no CPU": {
			before: side("goos: darwin\ncpu: A\n", "X", 1), after: side("goos: linux\n", "X", 2),
			verdicts: "[undecided]", warning: "goos",
		},
		"a run cut short": {
			before:   side("pkg: a\n", "X", 1) + side("", "Y", 1) + side("pkg: b\n", "Z", 1),
			after:    side("pkg: a\n", "X", 1) + "panic: oh\nFAIL\ta\t1.0s\n",
			verdicts: "[unchanged undecided removed]",
		},
		"one sample": {
			before: "BenchmarkX 1 1 ns/op", after: "BenchmarkX 1 9 ns/op",
			verdicts: "[undecided]", warning: "-count=6",
		},
	} {
		t.Run(name, func(t *testing.T) {
			rows, log := rowsOf(t, test.before, test.after, compare.Options{IgnoreCPU: test.ignoreCPU})
			var verdicts []verdict.Verdict
			for _, row := range rows {
				verdicts = append(verdicts, row.Verdict)
			}
			if got := fmt.Sprint(verdicts); got != test.verdicts {
				t.Errorf("got %s, want %s", got, test.verdicts)
			}
			if !strings.Contains(log, test.warning) {
				t.Errorf("got the warnings %q, want %q among them", log, test.warning)
			}
		})
	}
}

func TestTruncatedCounts(t *testing.T) {
	counts := func(digits string) (text string) {
		for _, digit := range digits {
			text += fmt.Sprintf("BenchmarkX 100 %c allocs/op\n", digit)
		}
		return text
	}
	for _, c := range []struct {
		before, after string
		want          verdict.Verdict
	}{
		{"3333433343", "4443444434", verdict.Unchanged},
		{"3333333333", "4443444444", verdict.Undecided},
		{"3333333333", "4444444444", verdict.Regression},
		{"3333433343", "6665666656", verdict.Regression},
	} {
		rows, _ := rowsOf(t, counts(c.before), counts(c.after), compare.Options{})
		testkit.WantEqual(t, c.before+" to "+c.after, rows[0].Verdict, c.want)
	}
}

func TestFractionsOfMemory(t *testing.T) {
	lines := func(figure string) string { return strings.Repeat("BenchmarkX 100 "+figure+" allocs/op\n", 10) }
	for after, want := range map[string]verdict.Verdict{"0.01": verdict.Unchanged, "0.9": verdict.Regression} {
		rows, _ := rowsOf(t, lines("0"), lines(after), compare.Options{})
		testkit.WantEqual(t, "0 to "+after, rows[0].Verdict, want)
	}
}

// benchstatRows returns the rows of the real benchstat's CSV, without its header.
func benchstatRows(t *testing.T, before, after string) [][]string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", "tool", "benchstat", "-format=csv",
		testkit.WriteFile(t, "a", before), testkit.WriteFile(t, "b", after))
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(out)))
	reader.FieldsPerRecord = -1
	records, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records[2:]
}

func TestFiguresAreBenchstats(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	var sides [2]string
	for i, n := range []int{6, 7, 10, 10, 25, 60} {
		sides[i%2] += lines(uint64(i), fmt.Sprint("X", i/2), n, 100+3*float64(i%2), 0.06, "ns/op")
	}
	median := func(s verdict.Summary) string { return strconv.FormatFloat(s.Median, 'g', -1, 64) }
	spread := func(s verdict.Summary) string {
		return fmt.Sprintf("%.0f%%", 100*math.Max(s.High/s.Median-1, 1-s.Low/s.Median))
	}
	theirs := benchstatRows(t, sides[0], sides[1])
	rows, _ := rowsOf(t, sides[0], sides[1], compare.Options{})
	for i, r := range rows {
		name := strings.TrimPrefix(r.Name, "Benchmark")
		t.Run(name, func(t *testing.T) {
			got := []string{name, median(r.Old), spread(r.Old), median(r.New), spread(r.New)}
			if want := theirs[i][:5]; !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
			if got, want := fmt.Sprintf("p=%.3f", r.P), theirs[i][6]; !strings.Contains(want, got) {
				t.Errorf("got %s, want that of %q", got, want)
			}
		})
	}
}
