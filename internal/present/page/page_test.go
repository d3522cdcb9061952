package page_test

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/page"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/testkit"
)

const hostile = `=</td><script>document.title="run"</script> \input{x}$&_|../` + "\x1b"

func hostileRun() *result.Run {
	e := result.Summary{Name: hostile, Unit: hostile, Status: result.Found, Sizes: []int{10, 99}, Leaves: map[string]int{"L1": 50}}
	ratio := func(x float64) result.Ratio { return result.Ratio{Estimate: x, Low: 0, High: math.Inf(1)} }
	return &result.Run{
		CPU: hostile,
		Cutoffs: []result.Cutoff{{Summary: e, Tuned: result.Never, Band: [2]result.Value{0, result.Never}, Costs: []result.Cost{
			{Value: 0, Ratio: ratio(9)}, {Value: 30, Ratio: ratio(1)}, {Value: result.Never, Ratio: ratio(1)},
		}}},
		Crossovers: []result.Crossover{{
			Summary: e, A: hostile, B: "b", Crossings: []result.Crossing{{Size: 30, Low: 10, High: 99}},
			Points: []result.Point{{Size: 10, A: 5, B: 9, Speedup: ratio(0.6)}, {Size: 99, A: 500, B: 90, Speedup: ratio(5)}},
		}},
	}
}

func TestNamesStayTextInEveryTable(t *testing.T) {
	for format, unsafe := range map[string][]string{
		"text": nil, "json": nil, "markdown": {"<script", "_|"}, "csv": {"\n=", ",=", `"=`}, "latex": {`\input`, "$&", "<"},
	} {
		for _, runs := range [][]*result.Run{{hostileRun()}, {hostileRun(), {CPU: "other"}}} {
			var out strings.Builder
			if err := report.Print(&out, format, runs); err != nil || !strings.Contains(out.String(), "document.title") {
				t.Errorf("%s: error %v in\n%s", format, err, out.String())
			}
			for _, text := range append(unsafe, "\x1b") {
				if strings.Contains(out.String(), text) {
					t.Errorf("%s has %q in\n%s", format, text, out.String())
				}
			}
		}
	}
}

func TestPlotsAreValidFiles(t *testing.T) {
	for format, check := range map[string]func([]byte) error{
		"png": func(data []byte) error { _, err := png.Decode(bytes.NewReader(data)); return err },
		"svg": func(data []byte) error {
			if bytes.Contains(data, []byte("<script")) || bytes.Contains(data, []byte("NaN")) {
				return os.ErrInvalid
			}
			return xml.Unmarshal(data, new(struct{}))
		},
	} {
		dir := t.TempDir()
		err := page.SavePlots(dir, format, []*result.Run{hostileRun()})
		paths, _ := filepath.Glob(filepath.Join(dir, "*."+format))
		if err != nil || len(paths) != 3 {
			t.Fatalf("saved %v, with error %v", paths, err)
		}
		for _, path := range paths {
			if data, _ := os.ReadFile(path); check(data) != nil {
				t.Errorf("%s: %v", path, check(data))
			}
		}
	}
}

func TestInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium on the path")
	}
	var html strings.Builder
	if err := page.Write(&html, []*result.Run{hostileRun()}); err != nil {
		t.Fatal(err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := chromedp.NewExecAllocator(t.Context(), options...)
	defer stop()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()
	for _, width := range []int64{360, 1280} {
		type findings struct {
			Drawn, Scripts, Fetched, Overflow int
			Named                             bool
		}
		url := "file://" + filepath.ToSlash(testkit.WriteFile(t, "r.html", html.String()))
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(url)); err != nil {
			t.Fatal(err)
		}
		got, err := chromedp.Run(ctx, chromedp.Evaluate[findings](`({
				Drawn: [...document.images].filter(i => i.naturalWidth > 0 && i.clientWidth > 250).length,
				Scripts: document.scripts.length,
				Fetched: performance.getEntriesByType("resource").length,
				Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
				Named: document.querySelector("h3").textContent.includes("</td><script>"),
			})`))
		if err != nil || got != (findings{Drawn: 3, Named: true}) {
			t.Errorf("at %d pixels: %+v, error %v", width, got, err)
		}
	}
}
