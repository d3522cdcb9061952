package history

import (
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/testkit"
)

const storedPoint = "000/000002-0123456789ab-point-aaaaaaaa.txt"

// storeWith returns a copy of the stored example, with other text for its point.
func storeWith(t *testing.T, edit func(text string) string) string {
	t.Helper()
	dir, example := t.TempDir(), os.DirFS("testdata/version1")
	text, err := fs.ReadFile(example, storedPoint)
	if err == nil {
		err = os.CopyFS(dir, example)
	}
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, storedPoint), []byte(edit(string(text))), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func show(tb testing.TB, dir string) (*Report, error) {
	tb.Helper()
	o := Options{Store: dir, OnlyShow: true, MaxDrift: new(0.3), CommitURL: "https://example.com/commit/"}
	o.Tolerance = verdict.DefaultTolerance
	return Run(tb.Context(), o, io.Discard)
}

func TestVersion1InAnyEncoding(t *testing.T) {
	const want = `Failed: 2 series worse by over 30%; 3 of 3 series drifted since 0123456789ab; 1 step among 2 commits

package        benchmark               unit       drift    interval            steps  note
example.com/m  BenchmarkParse/größe=1  allocs/op  +∞                                  beyond the limit
example.com/m  BenchmarkParse/größe=1  hits/op    -50.00%                             beyond the limit
example.com/m  BenchmarkParse/größe=1  sec/op     +25.00%  +24.00% to +26.00%  1

0123456789ab Check the input </b><script>
    BenchmarkParse/größe=1 sec/op +24.00% (+23.00% to +25.00%): +30.00n sec/op in m.check, m.go:7

benchmarks that cannot be set against the anchor:
    example.com/m.BenchmarkNew: 0123456789ab cannot run it
    example.com/m.BenchmarkSlow: there was no time for it; see --budget
`
	for encoding := range testkit.Encodings("") {
		report, err := show(t, storeWith(t, func(text string) string { return testkit.Encodings(text)[encoding] }))
		var text, data strings.Builder
		if err != nil || report.Print(&text) != nil || report.PrintJSON(&data) != nil {
			t.Fatalf("%s: %v", encoding, err)
		}
		testkit.WantEqual(t, encoding, text.String(), want)
		var read struct {
			Series []struct {
				Drift  *float64
				Points []struct{ Ratio float64 }
			}
		}
		if err := json.Unmarshal([]byte(data.String()), &read); err != nil {
			t.Fatal(err)
		}
		testkit.WantEqual(t, "a drift from nothing", read.Series[0].Drift, nil)
		testkit.WantEqual(t, "the point of a commit that was skipped", read.Series[2].Points[1].Ratio, 1.25)
	}
}

func TestDamagedFiles(t *testing.T) {
	for edit, want := range map[[2]string]string{
		{`"history":1`, `"history":2`}:   ":1: it has version 2, and this tune reads up to 1",
		{`{"history"`, "<<<<<<< HEAD\n"}: ":1: it is not a file of tune history",
		{`"point"`, `"dot"`}:             `:1: its kind is "dot"`,
		{`62","depth`, `\"<","depth`}:    ":1: its commit and its base must each have a whole hash",
		{"1.25", "1,25"}:                 `:3: "1,25" is not a number`,
		{"1.25", "NaN"}:                  `:3: "NaN" is not a number`,
		{" 0.5 4", ""}:                   ":3: want a name, a version",
		{"\nend", ""}:                    ":3: the file is cut short",
		{"package example.com/m\n", ""}:  ":2: the line is not between a package and the end",
	} {
		_, err := show(t, storeWith(t, func(text string) string { return strings.Replace(text, edit[0], edit[1], 1) }))
		testkit.WantError(t, err, filepath.FromSlash(storedPoint)+want)
	}
}

func TestTwoWritersLoseNothing(t *testing.T) {
	const writers, commits = 2, 20
	dir := t.TempDir()
	var all sync.WaitGroup
	for range writers {
		s, _ := openStore(dir)
		all.Go(func() {
			for at := range commits {
				if err := s.add(&entry{Kind: pointKind, Commit: commitAt(at + 1), Base: commitAt(0)}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	all.Wait()
	// A writer that is killed leaves such a file.
	if err := os.WriteFile(filepath.Join(dir, "000", ".new-ABC"), []byte(`{"history":1,"ki`), 0o666); err != nil {
		t.Fatal(err)
	}
	s, err := openStore(dir)
	if err != nil {
		t.Fatal(err)
	}
	testkit.WantEqual(t, "entries", len(s.entries), writers*commits)
}

func TestCommitURL(t *testing.T) {
	for remote, want := range map[string]string{
		"git@example.com:team/m.git":            "https://example.com/team/m/commit/",
		"ssh://git@example.com:2222/team/m":     "https://example.com/team/m/commit/",
		"https://name:secret@example.com/a/m/":  "https://example.com/a/m/commit/",
		"http://example.com:8080/m.git?token=1": "http://example.com:8080/m/commit/",
		"/srv/git/m":                            "",
		"javascript:alert(1)":                   "",
		"":                                      "",
	} {
		testkit.WantEqual(t, remote, commitURL(remote), want)
	}
}

// BenchmarkLargeStore reads 5,000 commits by 500 benchmarks with three units, and writes their page and their JSON.
func BenchmarkLargeStore(b *testing.B) {
	const commits, benchmarks = 5000, 500
	s, _ := openStore(b.TempDir())
	rng, levels := testkit.Rand(1), make([]float32, benchmarks)
	for at := range commits {
		e := &entry{Kind: pointKind, Commit: commitAt(at + 1), Base: commitAt(0)}
		for i := range levels {
			levels[i] += 0.001 * float32(rng.NormFloat64())
			for _, unit := range []string{format.TimeUnit, format.BytesUnit, format.AllocsUnit} {
				key := format.Key{Package: "example.com/m", Name: fmt.Sprint("BenchmarkSomething/size=", i), Unit: unit}
				level := levels[i]
				e.set(s.series(key), figure{level, level - 0.01, level + 0.01, 123.45, s.version("1a2b3c4d")})
			}
		}
		if err := s.add(e); err != nil {
			b.Fatal(err)
		}
		s.entries = nil
	}
	for b.Loop() {
		report, err := show(b, s.dir)
		if err != nil || report.PrintJSON(io.Discard) != nil {
			b.Fatal(err)
		}
	}
}
