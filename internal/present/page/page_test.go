package page_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/page"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/testkit"
)

// hostile is a name that would mean something in each format, if it were not escaped.
const hostile = `=</td><script>document.title="run"</script> \input{x}$&_|../` + "\x1b"

// hostileRun returns a run with three plots, hostile names and unbounded intervals.
func hostileRun() *result.Run {
	summary := result.Summary{
		Name: hostile, Unit: hostile, Status: result.Found,
		Sizes: []int{10, 99}, Leaves: map[string]int{"L1": 50},
	}
	ratio := func(x float64) result.Ratio { return result.Ratio{Estimate: x, Low: 0, High: math.Inf(1)} }
	return &result.Run{
		CPU: hostile,
		Cutoffs: []result.Cutoff{{
			Summary: summary, ValueUnit: hostile, Tuned: result.Never, Band: [2]result.Value{0, result.Never},
			Costs: []result.Cost{
				{Value: 0, Ratio: ratio(9)},
				{Value: 30, Ratio: ratio(1)},
				{Value: result.Never, Ratio: ratio(1)},
			},
		}},
		Crossovers: []result.Crossover{{
			Summary: summary, A: hostile, B: "b",
			Crossings: []result.Crossing{{Size: 30, Low: 10, High: 99}},
			Points: []result.Point{
				{Size: 10, A: 5, B: 9, Speedup: ratio(0.6)},
				{Size: 99, A: 500, B: 90, Speedup: ratio(5)},
			},
		}},
	}
}

func html(t *testing.T, runs ...*result.Run) string {
	t.Helper()
	var out strings.Builder
	if err := page.Write(&out, runs); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestNamesStayTextInEveryTable(t *testing.T) {
	for format, unsafe := range map[string][]string{
		"text":     nil,
		"json":     nil,
		"markdown": {"<script", "_|"},
		"csv":      {"\n=", ",=", `"=`},
		"latex":    {`\input`, "$&", "<"},
	} {
		for _, runs := range [][]*result.Run{{hostileRun()}, {hostileRun(), {CPU: "other"}}} {
			t.Run(fmt.Sprint(format, " of ", len(runs)), func(t *testing.T) {
				var out strings.Builder
				if err := report.Print(&out, format, runs); err != nil {
					t.Fatal(err)
				}
				got := out.String()
				if !strings.Contains(got, "document.title") {
					t.Errorf("the name is missing from\n%s", got)
				}
				for _, text := range append(unsafe, "\x1b") {
					if strings.Contains(got, text) {
						t.Errorf("got %q, want it escaped, in\n%s", text, got)
					}
				}
			})
		}
	}
}

func TestThePageNamesTheWinner(t *testing.T) {
	run := hostileRun()
	run.Crossovers[0].A = "a"
	run.Crossovers[0].Crossings[0].Winner = "a"
	got := html(t, run)
	for _, want := range []string{"<tr><td>a</td><td>b</td>", "<p>a wins from 30", "Speed of a over b"} {
		if !strings.Contains(got, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestIsPage(t *testing.T) {
	for _, test := range []struct {
		name, content string
		want          bool
	}{
		{"a page", html(t, &result.Run{}), true},
		{"another page", "<!doctype html><title>Mine</title>", false},
		{"a quotation", `It has <meta name="generator" content="tune report">.`, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			testkit.WantEqual(t, "IsPage", page.IsPage([]byte(test.content)), test.want)
		})
	}
}

func checkPNG(data []byte) error {
	_, err := png.Decode(bytes.NewReader(data))
	return err
}

func checkSVG(data []byte) error {
	for _, bad := range []string{"<script", "NaN"} {
		if bytes.Contains(data, []byte(bad)) {
			return fmt.Errorf("it holds %q", bad)
		}
	}
	return xml.Unmarshal(data, new(struct{}))
}

func TestPlotsAreValidFiles(t *testing.T) {
	for format, check := range map[string]func([]byte) error{"png": checkPNG, "svg": checkSVG} {
		t.Run(format, func(t *testing.T) {
			dir := t.TempDir()
			if err := page.SavePlots(dir, format, []*result.Run{hostileRun()}); err != nil {
				t.Fatal(err)
			}
			paths, err := filepath.Glob(filepath.Join(dir, "*."+format))
			if err != nil {
				t.Fatal(err)
			}
			testkit.WantEqual(t, "files", len(paths), 3)
			for _, path := range paths {
				data, err := os.ReadFile(path)
				if err != nil {
					t.Fatal(err)
				}
				if err := check(data); err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
		})
	}
}
