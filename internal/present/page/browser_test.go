package page_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/crossover/crossover/internal/testkit"
)

// openBrowser returns a tab of a headless Chromium, or skips the test.
func openBrowser(t *testing.T) context.Context {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium on the path")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // it refuses to start as root otherwise
	}
	browser, closeBrowser := chromedp.NewExecAllocator(t.Context(), options...)
	t.Cleanup(closeBrowser)
	tab, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	return tab
}

// findings are what the script inspect sees in a page.
type findings struct {
	Drawn     int  // plots at a readable size
	Scripts   int  // elements
	Fetched   int  // other files
	Overflow  int  // pixels by which the page is wider than the window
	Named     bool // the hostile name is there as text
	NoteWraps bool // each cell with the long note has it on several lines
}

const inspect = `({
	Drawn: [...document.images].filter(i => i.naturalWidth > 0 && i.clientWidth > 250).length,
	Scripts: document.scripts.length,
	Fetched: performance.getEntriesByType("resource").length,
	Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
	Named: document.querySelector("h3").textContent.includes("</td><script>"),
	NoteWraps: (cells => cells.length > 0 && cells.every(cell => {
		const text = document.createRange();
		text.selectNodeContents(cell);
		return text.getClientRects().length > 1;
	}))([...document.querySelectorAll("td")].filter(cell => cell.textContent.includes("a long note"))),
})`

func TestInABrowser(t *testing.T) {
	tab := openBrowser(t)
	run := hostileRun()
	run.Cutoffs[0].Note = strings.Repeat("a long note ", 30)
	url := "file://" + filepath.ToSlash(testkit.WriteFile(t, "report.html", html(t, run)))

	for _, width := range []int64{360, 1280} {
		t.Run(fmt.Sprint(width, " pixels"), func(t *testing.T) {
			if err := chromedp.Do(tab, chromedp.EmulateViewport(width, 800), chromedp.Navigate(url)); err != nil {
				t.Fatal(err)
			}
			got, err := chromedp.Run(tab, chromedp.Evaluate[findings](inspect))
			if err != nil {
				t.Fatal(err)
			}
			if want := (findings{Drawn: 3, Named: true, NoteWraps: true}); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}
