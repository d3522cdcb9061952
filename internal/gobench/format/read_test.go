package format_test

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/testkit"
)

const clean = `goos: linux
goarch: amd64
pkg: example.com/a
cpu: Some CPU @ 2GHz
BenchmarkX/größe=1-8   	     100	       125 ns/op	      16 B/op
BenchmarkX/größe=1-8   	     100	       250 ns/op	      16 B/op
PASS
ok  	example.com/a	1.0s
goos: linux
pkg: example.com/b
cpu: Some CPU @ 2GHz
backend: disk
BenchmarkX/größe=1-8   	       7	         0.5000 ns/op	         3.000 hits/op
`

func read(t *testing.T, text string) *format.Data {
	t.Helper()
	d, err := format.Read("f", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// asJSON cuts each line after the benchmark's name, as go test -json does.
func asJSON(text string) string {
	var out strings.Builder
	for _, piece := range regexp.MustCompile(`Benchmark\S+ *\t|.*\n`).FindAllString(text, -1) {
		event, _ := json.Marshal(map[string]string{"Action": "output", "Output": piece})
		out.WriteString(string(event) + "\n")
	}
	return out.String()
}

func prefixed(prefix, text string) string {
	return regexp.MustCompile(`(?m)^`).ReplaceAllString(text, prefix)
}

func TestReadClean(t *testing.T) {
	d := read(t, clean)
	if len(d.Keys) != 4 {
		t.Errorf("got the keys %v, want 4", d.Keys)
	}
	config := format.NewConfig(map[string]string{
		"goos": "linux", "goarch": "amd64", "cpu": "Some CPU @ 2GHz", "backend": "disk",
	})
	key := format.Key{Package: "example.com/b", Name: "BenchmarkX/größe=1-8", Unit: "hits/op", Config: config}
	if got := d.Samples[key]; !slices.Equal(got, []float64{3}) {
		t.Errorf("got %v hits, want [3]", got)
	}
	if d.Warnings != nil {
		t.Errorf("got the warnings %q, want none", d.Warnings)
	}
}

func TestReadDecorated(t *testing.T) {
	const (
		nameEnd  = "-8   \t"
		messages = "2026/01/02 warming up 3 caches\n    x_test.go:9: BenchmarkFake 1 2 ns/op\n"
		ownName  = "\nBenchmarkX/größe=1: N=1\nBenchmarkX/größe=1\tN=9\n"
		started  = "\nBenchmarkX\nBenchmarkX/größe=1"
	)
	split := strings.ReplaceAll(clean, nameEnd, nameEnd+messages)
	forms := testkit.Encodings(clean)
	maps.Copy(forms, map[string]string{
		"JSON":             asJSON(clean),
		"JSON in a log":    prefixed("2026-01-02T03:04:05Z ", asJSON(clean)),
		"GitHub":           prefixed("bench\tRun tests\t2026-01-02T03:04:05.678Z ", clean),
		"Jenkins":          prefixed("[12:00:01] ", clean),
		"Docker":           prefixed("#12 3.456 ", clean),
		"Compose":          prefixed("app-1  | ", clean),
		"colours":          prefixed("\x1b[0K\x1b[32;1m", clean),
		"split":            split,
		"split in a log":   prefixed("[12:00:01] ", split),
		"split, in JSON":   asJSON(split),
		"a message within": strings.ReplaceAll(clean, nameEnd, nameEnd+"done"),
		"its own name":     strings.ReplaceAll(clean, nameEnd, nameEnd+ownName),
		"a false setting":  strings.ReplaceAll(clean, nameEnd, nameEnd+"\nbackend: none\n"),
		"a message before": strings.ReplaceAll(clean, "\nBenchmark", "\nready.Benchmark"),
		"a caught panic":   strings.ReplaceAll(clean, nameEnd, nameEnd+"panic: caught\ngoroutine 1 [running]:\n"),
		"spaces":           strings.ReplaceAll(clean, "\t", " "),
		"verbose":          strings.ReplaceAll(clean, "\nBenchmark", started+"\nBenchmark"),
	})
	want := read(t, clean)
	for name, text := range forms {
		t.Run(name, func(t *testing.T) {
			if got := read(t, text); !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}

func wantWarnings(t *testing.T, d *format.Data, count int, prefix string) {
	t.Helper()
	if len(d.Warnings) != count || !strings.HasPrefix(d.Warnings[0], prefix) {
		t.Errorf("got the warnings %q, want %d that start with %q", d.Warnings, count, prefix)
	}
}

func TestReadDamaged(t *testing.T) {
	for name, line := range map[string]string{
		"no unit":         "BenchmarkY-8\t100\t12",
		"a decimal comma": "BenchmarkY-8\t100\t1,5 ns/op",
		"a cut unit":      "BenchmarkY-8\t1\t2 ns/o",
		"a cut time":      "BenchmarkY-8\t1\t2 n",
		"no name":         "1\t2 ns/op",
		"a cut event":     `{"Action":"outp`,
	} {
		t.Run(name, func(t *testing.T) {
			d := read(t, clean+line+"\n"+clean)
			if slices.ContainsFunc(d.Keys, func(key format.Key) bool { return key.Name == "BenchmarkY-8" }) {
				t.Errorf("got the keys %v, want none of the damaged line", d.Keys)
			}
			wantWarnings(t, d, 1, "f:14: damaged line")
		})
	}
	t.Run("a line too long", func(t *testing.T) {
		_, err := format.Read("f", strings.NewReader("\n"+strings.Repeat("x", format.MaxLine+1)))
		testkit.WantError(t, err, "f:2: the line is longer than the limit")
	})
	t.Run("an undefined value costs only itself", func(t *testing.T) {
		d := read(t, "BenchmarkY-8\t1\t2 ns/op\tNaN ratio\t+Inf share\n")
		if want := []format.Key{{Name: "BenchmarkY-8", Unit: "sec/op"}}; !slices.Equal(d.Keys, want) {
			t.Errorf("got the keys %v, want %v", d.Keys, want)
		}
		wantWarnings(t, d, 2, "f:1: value skipped")
	})
}

func TestReadKeepsEveryUnit(t *testing.T) {
	var units []string
	for _, key := range read(t, "BenchmarkY\t1\t2 ns/op\t3 B/\t4 sec/op\t5 n\n").Keys {
		units = append(units, key.Unit)
	}
	testkit.WantEqual(t, "units", strings.Join(units, " "), "sec/op B/ sec/op' n")
}

func TestReadReportsAFailedRun(t *testing.T) {
	for name, test := range map[string]struct{ ending, pkg, warning string }{
		"a panic":            {"panic: oh\n\nmain.f()\nFAIL\texample.com/c\t1.0s\n", "example.com/c", "panic: oh"},
		"a panic mid-line":   {"BenchmarkY-8 \tpanic: oh\n", "", "panic: oh"},
		"no last words":      {"BenchmarkY-8 \t", "example.com/b", "ends within BenchmarkY"},
		"a fatal error":      {"fatal error: out of memory\n", "", "out of memory"},
		"a kill":             {"signal: killed\nFAIL\texample.com/b\t9.1s\n", "example.com/b", "killed"},
		"a failed build":     {"FAIL\texample.com/c [build failed]\n", "example.com/c", "example.com/c failed"},
		"a failed benchmark": {"--- FAIL: BenchmarkY\n", "example.com/b", "BenchmarkY failed"},
	} {
		t.Run(name, func(t *testing.T) {
			d := read(t, prefixed("[12:00:01] ", clean+test.ending))
			testkit.WantEqual(t, "failed", fmt.Sprint(d.Failed), fmt.Sprint(map[string]bool{test.pkg: true}))
			if len(d.Warnings) != 1 || !strings.Contains(d.Warnings[0], test.warning) {
				t.Errorf("got the warnings %q, want one with %q", d.Warnings, test.warning)
			}
		})
	}
}

func TestReadDoesNotHoldALongLog(t *testing.T) {
	chunk := strings.Repeat("some chatter from a test\n", 1<<12)
	var parts []io.Reader
	for range 200 {
		parts = append(parts, strings.NewReader(chunk))
	}
	before := liveHeap()
	var probe heapProbe
	if _, err := format.Read("f", io.MultiReader(append(parts, &probe)...)); err != nil {
		t.Fatal(err)
	}
	if probe.heap > before+1<<20 {
		t.Errorf("the heap grew from %d to %d bytes, want at most 1 MiB more", before, probe.heap)
	}
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

// A heapProbe is an empty reader that measures the heap when it is reached.
type heapProbe struct{ heap uint64 }

func (p *heapProbe) Read([]byte) (int, error) {
	p.heap = liveHeap()
	return 0, io.EOF
}
