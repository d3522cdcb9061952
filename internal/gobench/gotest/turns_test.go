//go:build unix

package gotest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// The benchmarks report a count for their time, so that no answer rests on a timing.
const turnsSource = `package p

import (
	"fmt"
	"os"
	"testing"
	"time"
)

func TestMain(m *testing.M) {
	m.Run()
	os.WriteFile("ended", nil, 0o666)
}

var runs float64

func BenchmarkCount(b *testing.B) {
	runs++
	fmt.Println("a message that splits the result")
	b.ReportMetric(1, "ns/op")
	b.ReportMetric(runs, "run")
}

func BenchmarkStopped(b *testing.B) {
	BenchmarkCount(b)
	if int(runs)%2 == 0 {
		b.ReportMetric(float64(time.Hour), "ns/op")
	}
}

func BenchmarkUntimed(b *testing.B) { b.ReportMetric(0, "ns/op") }

func BenchmarkFailsLate(b *testing.B) {
	if BenchmarkCount(b); runs == 3 {
		b.Fatal("it broke")
	}
}

func BenchmarkHangs(b *testing.B) { time.Sleep(time.Hour) }
`

func TestAlternate(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"go.mod": "module p\n", "p_test.go": turnsSource} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	built, err := Tree{Workspace: &Workspace{Temp: t.TempDir()}}.Build(t.Context(), Package{ImportPath: "p"}, 0)
	if err != nil {
		t.Fatal(err)
	}
	for name, works := range map[string]bool{"Count": true, "Stopped": true, "Untimed": false, "FailsLate": false, "Hangs": false} {
		binaries, limit := [2]*Binary{{built.Path, t.TempDir()}, {built.Path, t.TempDir()}}, time.Minute
		if name == "Hangs" {
			limit = 200 * time.Millisecond
		}
		pairs, err := Runner{limit}.Alternate(t.Context(), binaries, Turns{Name: "Benchmark" + name, Iterations: 1, Runs: 6, Patience: limit / 2, Light: true})
		if (err == nil) != works {
			t.Errorf("%s: %v, %v", name, pairs, err)
		}
		var want []string
		if works {
			want = map[string][]string{"Count": {"1", "2", "3", "4", "5", "6"}, "Stopped": {"1", "3", "5"}}[name]
		}
		for side, b := range binaries {
			var got []string
			for _, p := range pairs {
				got = append(got, string('0'+rune(p[side].Values["run"])))
			}
			if strings.Join(got, " ") != strings.Join(want, " ") {
				t.Errorf("%s: side %d gave the runs %v, want %v", name, side, got, want)
			}
			if _, err := os.Stat(filepath.Join(b.Dir, "ended")); works && err != nil {
				t.Errorf("%s: side %d did not end in its own time", name, side)
			}
		}
	}
}
