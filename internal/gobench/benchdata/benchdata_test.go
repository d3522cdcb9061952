package benchdata_test

import (
	"encoding/json"
	"io"
	"maps"
	"reflect"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/benchdata"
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
BenchmarkX/größe=1-8   	       7	         0.5000 ns/op	         3.000 hits/op
`

func read(t *testing.T, text string) *benchdata.Data {
	t.Helper()
	d, err := benchdata.Read("f", strings.NewReader(text))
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

func TestEveryFormReadsLikeTheCleanOne(t *testing.T) {
	want := read(t, clean)
	key := benchdata.Key{Package: "example.com/b", Name: "BenchmarkX/größe=1-8", Unit: "hits/op"}
	if len(want.Keys) != 4 || want.Samples[key][0] != 3 || want.CPUs[0] != "Some CPU @ 2GHz" || want.Warnings != nil {
		t.Fatalf("the clean form reads as %+v", want)
	}
	prefixed := func(prefix, text string) string { return regexp.MustCompile(`(?m)^`).ReplaceAllString(text, prefix) }
	split := strings.ReplaceAll(clean, "-8   \t", "-8   \t2026/01/02 warming up 3 caches\n    x_test.go:9: BenchmarkFake 1 2 ns/op\n")
	forms := testkit.Encodings(clean)
	maps.Copy(forms, map[string]string{
		"JSON": asJSON(clean), "JSON in a log": prefixed("2026-01-02T03:04:05Z ", asJSON(clean)),
		"GitHub": prefixed("bench\tRun tests\t2026-01-02T03:04:05.678Z ", clean), "Jenkins": prefixed("[12:00:01] ", clean),
		"Docker": prefixed("#12 3.456 ", clean), "Compose": prefixed("app-1  | ", clean), "colours": prefixed("\x1b[0K\x1b[32;1m", clean),
		"split": split, "split in a log": prefixed("[12:00:01] ", split), "split, in JSON": asJSON(split),
		"a message within": strings.ReplaceAll(clean, "-8   \t", "-8   \tdone"), "spaces": strings.ReplaceAll(clean, "\t", " "),
		"verbose": strings.ReplaceAll(clean, "\nBenchmark", "\nBenchmarkX\nBenchmarkX/größe=1\nBenchmark"),
	})
	for name, text := range forms {
		if got := read(t, text); !reflect.DeepEqual(got, want) {
			t.Errorf("%s reads as %+v", name, got)
		}
	}
}

func TestDamageIsReportedByLine(t *testing.T) {
	for _, line := range []string{"BenchmarkY-8\t100\t12", "BenchmarkY-8\t100\t1,5 ns/op", "BenchmarkY-8\t1\t2 ns/o", `{"Action":"outp`} {
		d := read(t, clean+line+"\n"+clean)
		if len(d.Keys) != 4 || len(d.Warnings) != 1 || !strings.HasPrefix(d.Warnings[0], "f:13: damaged line") {
			t.Errorf("%q: keys %v, warnings %q", line, d.Keys, d.Warnings)
		}
	}
	_, err := benchdata.Read("f", strings.NewReader("\n"+strings.Repeat("x", benchdata.MaxLine+1)))
	testkit.WantError(t, err, "f:2: the line is longer than the limit")
}

func TestAnUndefinedValueCostsOnlyItself(t *testing.T) {
	d := read(t, "BenchmarkY-8\t1\t2 ns/op\tNaN ratio\t+Inf share\n")
	if len(d.Keys) != 1 || d.Keys[0].Unit != "sec/op" || len(d.Warnings) != 2 || !strings.HasPrefix(d.Warnings[0], "f:1: value skipped") {
		t.Errorf("keys %v, warnings %q", d.Keys, d.Warnings)
	}
}

func TestALongLogIsNotHeldInMemory(t *testing.T) {
	chunk, parts := strings.Repeat("some chatter from a test\n", 1<<12), []io.Reader{}
	for range 200 {
		parts = append(parts, strings.NewReader(chunk))
	}
	var before, during runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	probe := readerFunc(func() { runtime.GC(); runtime.ReadMemStats(&during) })
	if _, err := benchdata.Read("f", io.MultiReader(append(parts, probe)...)); err != nil || during.HeapAlloc > before.HeapAlloc+1<<20 {
		t.Errorf("the heap grew from %d to %d bytes; error %v", before.HeapAlloc, during.HeapAlloc, err)
	}
}

type readerFunc func()

func (f readerFunc) Read([]byte) (int, error) { f(); return 0, io.EOF }
