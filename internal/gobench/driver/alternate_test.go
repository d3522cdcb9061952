//go:build unix

package driver

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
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
	BenchmarkCount(b)
	if runs == 3 {
		b.Fatal("it broke")
	}
}

func BenchmarkHangs(b *testing.B) { time.Sleep(time.Hour) }
`

// linkTurns builds turnsSource, and returns the path of its test binary.
func linkTurns(t *testing.T) string {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"go.mod": "module p\n", "p_test.go": turnsSource} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	w, err := build.NewWorkspace(t.Context(), build.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(w.Close)
	binary, err := w.WorkingTree().Link(t.Context(), build.Package{ImportPath: "p"}, build.PlainLayout)
	if err != nil {
		t.Fatal(err)
	}
	return binary.Path
}

func TestAlternate(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	path := linkTurns(t)
	for _, test := range []struct {
		name     string
		timeout  time.Duration
		wantRuns []float64 // none if it cannot alternate
	}{
		{"Count", time.Minute, []float64{1, 2, 3, 4, 5, 6}},
		{"Stopped", time.Minute, []float64{1, 3, 5}},
		{"Untimed", time.Minute, nil},
		{"FailsLate", time.Minute, nil},
		{"Hangs", 200 * time.Millisecond, nil},
	} {
		t.Run(test.name, func(t *testing.T) {
			binaries := Binaries{{Path: path, Dir: t.TempDir()}, {Path: path, Dir: t.TempDir()}}
			pairs, err := Runner{test.timeout}.alternate(t.Context(), binaries, alternation{
				name:       "Benchmark" + test.name,
				iterations: 1,
				runs:       6,
				runTimeout: test.timeout / 2,
				lowAlloc:   true,
			})
			wantErr := test.wantRuns == nil
			if (err != nil) != wantErr {
				t.Errorf("got the error %v, want one: %t", err, wantErr)
			}
			for side, b := range binaries {
				if got := values(pairs, side, "run"); !slices.Equal(got, test.wantRuns) {
					t.Errorf("side %d gave the runs %v, want %v", side, got, test.wantRuns)
				}
				if _, err := os.Stat(filepath.Join(b.Dir, "ended")); err != nil && !wantErr {
					t.Errorf("side %d did not end in its own time: %v", side, err)
				}
			}
		})
	}
}
