package history

import (
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/internal/testkit/browser"
)

// findings are what the script inspect sees in a page.
type findings struct {
	Charts   int    // that are wide enough to read
	First    string // the unit of the first
	Link     string // of its step
	Named    bool   // the hostile subject is there as text
	Scripts  int
	Fetched  int
	Overflow int // pixels by which the page is wider than the window
}

const inspect = `({
	Charts: [...document.querySelectorAll("svg")].filter(chart => chart.clientWidth > 250).length,
	First: document.querySelector("h2 span").textContent,
	Link: document.querySelector("li a").href,
	Named: document.querySelector("li").textContent.includes("</b><script>"),
	Scripts: document.scripts.length,
	Fetched: performance.getEntriesByType("resource").length,
	Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
})`

func TestThePageOnAPhone(t *testing.T) {
	tab, dir := browser.Open(t), storeWith(t, func(text string) string { return text })
	if _, err := show(t, dir); err != nil {
		t.Fatal(err)
	}
	url := "file://" + filepath.ToSlash(filepath.Join(dir, pageName))
	if err := chromedp.Do(tab, chromedp.EmulateViewport(360, 800), chromedp.Navigate(url)); err != nil {
		t.Fatal(err)
	}
	got, err := chromedp.Run(tab, chromedp.Evaluate[findings](inspect))
	if err != nil {
		t.Fatal(err)
	}
	const link = "https://example.com/commit/0123456789abcdef0123456789abcdef01234562"
	testkit.WantEqual(t, "the page", got, findings{Charts: 3, First: "allocs/op", Link: link, Named: true})
}
