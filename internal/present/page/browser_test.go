package page_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/internal/testkit/browser"
)

// findings are what the script inspect sees in a page.
type findings struct {
	Drawn     int  // plots at a readable size
	Scripts   int  // elements
	Fetched   int  // other files
	Overflow  int  // pixels by which the page is wider than the window
	Named     bool // the hostile name is there as text
	NoteWraps bool // each cell with the long note has it on several lines, once it is unfolded
	Spans     int  // of algorithms, that take a visible part of a chart
	Unfolded  int  // tables, which only the summary may have
	Dark      bool // the page's background
}

const inspect = `({
	Drawn: [...document.images].filter(i => i.naturalWidth > 0 && i.clientWidth > 250).length,
	Scripts: document.scripts.length,
	Fetched: performance.getEntriesByType("resource").length,
	Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
	Named: document.querySelector("h3").textContent.includes("</td><script>"),
	Spans: [...document.querySelectorAll(".bar span")].filter(s => s.clientWidth > 50).length,
	Unfolded: [...document.querySelectorAll("table")].filter(t => t.checkVisibility()).length,
	Dark: getComputedStyle(document.body).backgroundColor != "rgb(255, 255, 255)",
	NoteWraps: (cells => cells.length > 0 && cells.every(cell => {
		cell.closest("details").open = true;
		const text = document.createRange();
		text.selectNodeContents(cell);
		return text.getClientRects().length > 1;
	}))([...document.querySelectorAll("td")].filter(cell => cell.textContent.includes("a long note"))),
})`

func TestInABrowser(t *testing.T) {
	tab := browser.Open(t)
	run := hostileRun()
	run.Cutoffs[0].Tuned = 10
	run.Cutoffs[0].Note = strings.Repeat("a long note ", 30)
	url := "file://" + filepath.ToSlash(testkit.WriteFile(t, "report.html", html(t, run)))

	for width, scheme := range map[int64]string{360: "dark", 1280: "light"} {
		t.Run(fmt.Sprint(width, " pixels, ", scheme), func(t *testing.T) {
			features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
			media := emulation.SetEmulatedMediaParams{Features: features}
			if _, err := chromedp.Call(tab, emulation.SetEmulatedMedia, media); err != nil {
				t.Fatal(err)
			}
			if err := chromedp.Do(tab, chromedp.EmulateViewport(width, 800), chromedp.Navigate(url)); err != nil {
				t.Fatal(err)
			}
			got, err := chromedp.Run(tab, chromedp.Evaluate[findings](inspect))
			if err != nil {
				t.Fatal(err)
			}
			want := findings{Drawn: 3, Named: true, NoteWraps: true, Spans: 2, Unfolded: 1, Dark: scheme == "dark"}
			if got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}

func TestSweepsInABrowser(t *testing.T) {
	const hostile = "</td><script>"
	tab := browser.Open(t)
	sweep := result.Sweep{
		Summary:    result.Summary{Name: hostile},
		Metric:     result.TimeMetric,
		Candidates: []string{hostile, "b"},
		Spans:      []result.Span{{Winner: hostile, First: 1, Crossed: true}, {Winner: "b", Last: 100}},
		Crossings:  []result.Handover{{From: hostile, To: "b", Size: 10, Low: 1, High: 100}},
	}
	for _, size := range []int{1, 100} {
		sweep.Standings = append(sweep.Standings, result.Standing{Size: size, Figures: []result.Figure{
			{Candidate: hostile, Value: 1, OverBest: result.Ratio{Estimate: 1}},
			{Candidate: "b", OverBest: result.Ratio{Estimate: 2}},
		}})
	}
	sweeps := []result.Sweep{sweep}
	text := html(t, &result.Run{CPU: "one", Sweeps: sweeps}, &result.Run{CPU: "two", Sweeps: sweeps})
	url := "file://" + filepath.ToSlash(testkit.WriteFile(t, "report.html", text))
	if err := chromedp.Do(tab, chromedp.EmulateViewport(360, 800), chromedp.Navigate(url)); err != nil {
		t.Fatal(err)
	}
	got, err := chromedp.Run(tab, chromedp.Evaluate[findings](inspect))
	if err != nil {
		t.Fatal(err)
	}
	if got.Drawn != 4 || got.Spans != 4 || got.Unfolded != 2 || got.Scripts+got.Fetched+got.Overflow > 0 {
		t.Errorf("got %+v; want two plots, two spans and a table for each run, all within the window", got)
	}
}
