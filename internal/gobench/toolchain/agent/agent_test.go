//go:build linux

package agent_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
	"github.com/crossover/crossover/internal/testkit"
)

const benchmarks = `package m

import (
	"os/exec"
	"testing"
	"time"
)

var sink []byte

func BenchmarkAllocates(b *testing.B) {
	sink = make([]byte, 1<<20)
	b.SetBytes(5)
	b.ResetTimer()
	for i := range b.N {
		if i%4 == 0 {
			sink = make([]byte, 64)
		}
	}
}

func BenchmarkSleeps(b *testing.B) {
	for b.Loop() {
		time.Sleep(5 * time.Millisecond)
	}
	b.ReportMetric(3, "ns/op")
}

func BenchmarkPauses(b *testing.B) {
	for range b.N {
		b.StopTimer()
		time.Sleep(time.Millisecond)
		b.StartTimer()
	}
}

func BenchmarkParallel(b *testing.B) {
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
		}
	})
}

func BenchmarkCommand(b *testing.B) { exec.Command("true").Run() }
`

// withAgent builds the benchmarks, and returns their binary.
func withAgent(t *testing.T) string {
	t.Helper()
	dir, root := testkit.Module(t, map[string]string{"m_test.go": benchmarks}), testkit.GoEnv(t, "GOROOT")
	if strings.HasPrefix(root, testkit.GoEnv(t, "GOMODCACHE")) {
		t.Skip("a toolchain in the module cache takes no overlay; package build goes round that")
	}
	target := targetOf(testkit.GoEnv(t, "GOVERSION"))
	files, err := agent.Files(root, target, target.Support(toolchain.NoFallback))
	if err != nil {
		t.Fatal(err)
	}
	replace := map[string]string{}
	for name, text := range files {
		replace[filepath.Join(root, name)] = testkit.WriteFile(t, "file", string(text))
	}
	overlay, _ := json.Marshal(map[string]map[string]string{"Replace": replace})
	testkit.Go(t, dir, "test", "-c", "-vet=off", "-o", "m.test", "-overlay", testkit.WriteFile(t, "o", string(overlay)))
	return filepath.Join(dir, "m.test")
}

// read runs one benchmark under the meter, if there is a setting.
func read(t *testing.T, binary, name string, setting *inside.Setting) (format.Result, inside.Reading, bool) {
	t.Helper()
	cmd := exec.CommandContext(
		t.Context(),
		binary,
		"-test.bench="+name,
		"-test.benchtime=1x",
		"-test.benchmem",
		"-test.cpu=1",
	)
	if setting != nil {
		cmd.Env = append(os.Environ(), inside.MeterVariable+"="+setting.String(), "GOMAXPROCS=1")
	}
	out, err := cmd.Output()
	for line := range strings.Lines(string(out)) {
		if _, result, ok := format.CutResult(line); ok && err == nil {
			reading, found := inside.ParseReading(result.Values)
			return result, reading, found
		}
	}
	t.Fatalf("%v\n%s", err, out)
	return format.Result{}, inside.Reading{}, false
}

func TestAgent(t *testing.T) {
	binary := withAgent(t)
	metered := func(name string, n int) inside.Reading {
		result, reading, found := read(t, binary, name, &inside.Setting{Core: inside.AnyCore, N: n, Benchmark: name})
		if !found || result.Iterations != n {
			t.Fatalf("%s gave %+v", name, result)
		}
		return reading
	}
	t.Run("it does nothing unasked", func(t *testing.T) {
		result, _, _ := read(t, binary, "Allocates", nil)
		testkit.WantEqual(t, "units", result.Units, []string{"sec/op", "B/s", "B/op", "allocs/op"})
	})
	t.Run("the meter keeps fractions, and leaves out set-up", func(t *testing.T) {
		r := metered("BenchmarkAllocates", 4000)
		if r.Allocs/10 != 100 || r.Bytes/1000 != 64 || r.Processed != 5 || r.Work <= 0 || r.Goroutines || r.OwnTime {
			t.Errorf("got %+v", r)
		}
	})
	t.Run("the meter sees waiting, threads and processes", func(t *testing.T) {
		if r := metered("BenchmarkSleeps", 4); !r.Blocked || !r.OwnTime || r.Elapsed < 20*time.Millisecond ||
			r.Children {
			t.Errorf("sleep gave %+v", r)
		}
		if r := metered("BenchmarkPauses", 6); r.Paused < 5*time.Millisecond {
			t.Errorf("pauses gave %+v", r)
		}
		if r := metered("BenchmarkParallel", 10); !r.Goroutines {
			t.Errorf("RunParallel gave %+v", r)
		}
		if r := metered("BenchmarkCommand", 1); !r.Children {
			t.Errorf("a command gave %+v", r)
		}
	})
	t.Run("a process runs slices on command", func(t *testing.T) {
		p, err := agent.Start(child.Command(t.Context(), "", binary, "-test.bench=."))
		if err != nil {
			t.Fatal(err)
		}
		var reply inside.Reply
		for _, c := range []inside.Command{
			{Verb: inside.Seek, Name: "BenchmarkAllocates"}, {Verb: inside.Run, N: 4000, Slices: 3, Count: true},
		} {
			p.Send(c)
			if reply, err = p.Receive(); err != nil {
				t.Fatal(err)
			}
		}
		p.Dismiss()
		if err := p.Wait(); err != nil || len(reply.Slices) != 3 || reply.Slices[2].Bytes/1000 != 64 {
			t.Errorf("got %+v, %v", reply, err)
		}
	})
}

func targetOf(release string) toolchain.Target {
	return toolchain.Target{Release: release, OS: "linux", HostOS: "linux"}
}

func TestTheMeterTakesNewNamesButNoNewTimer(t *testing.T) {
	original, err := os.ReadFile(filepath.Join(testkit.GoEnv(t, "GOROOT"), "src/testing/benchmark.go"))
	if err != nil {
		t.Fatal(err)
	}
	filesFor := func(text string) error {
		root, target := t.TempDir(), targetOf("go1.99.0")
		if err := os.CopyFS(root, testkit.Files("src/testing/", map[string]string{"benchmark.go": text})); err != nil {
			t.Fatal(err)
		}
		_, err := agent.Files(root, target, target.Support(toolchain.NoFallback))
		return err
	}
	renames := strings.NewReplacer("highPrecisionTime", "clock", "bstate", "state", "loopSlowPath", "next")
	if err := filesFor(renames.Replace(string(original))); err != nil {
		t.Error(err)
	}
	testkit.WantError(t, filesFor(string(original)+"func (b *B) lap() { b.duration += 1 }"), "has 2 places such as")
}

func TestAMisreadObjectFormatIsNoticed(t *testing.T) {
	dir := testkit.Module(t, nil)
	const path = "testing/internal/inside"
	canary, err := os.ReadFile("inside/canary.go")
	if err != nil {
		t.Fatal(err)
	}
	source, archive := testkit.WriteFile(t, "canary.go", string(canary)), filepath.Join(dir, "inside.a")
	testkit.Go(t, dir, "tool", "compile", "-p", path, "-pack", "-o", archive, source)
	if err := agent.CheckObjectFormat(toolchain.Target{}, map[string]string{path: archive}); err != nil {
		t.Fatal(err)
	}
	// Go 1.23 had other numbers for the kinds of symbols.
	file, _ := os.ReadFile(archive)
	older := regexp.MustCompile(`go1\.\d\d`).ReplaceAllString(string(file), "go1.23")
	err = agent.CheckObjectFormat(toolchain.Target{}, map[string]string{path: testkit.WriteFile(t, "older.a", older)})
	testkit.WantError(t, err, "misread")
}
