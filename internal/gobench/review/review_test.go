package review

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/testkit"
)

func row(name, unit string, v verdict.Verdict, ratio float64) verdict.Row {
	r := verdict.NewRow(format.Key{Package: "example.com/m/p", Name: "Benchmark" + name, Unit: unit}, v, "")
	r.Ratio, r.Low, r.High, r.Tolerance = ratio, ratio-0.01, ratio+0.01, 0.02
	r.Old.Median, r.New.Median, r.Old.Samples, r.New.Samples = 1e-7, 1e-7*min(ratio, 10), 6, 6
	return r
}

func mixed() Review {
	slow := row("Slow", "sec/op", verdict.Regression, 1.25)
	slow.Causes = []record.Cause{{Function: "p.f", File: "p/f.go", Line: 7, Extra: 2e-8}}
	return reviewOf(
		row("Same", "sec/op", verdict.Unchanged, 1),
		row("Open", "sec/op", verdict.Undecided, 1.02),
		row("Fast", "sec/op", verdict.Improvement, 0.5),
		slow,
		row("Slow", "B/op", verdict.Improvement, 0.9),
		row("Slow", "allocs/op", verdict.Unchanged, 1),
	)
}

func reviewOf(rows ...verdict.Row) Review { return Review{Report: verdict.Report{Rows: rows}} }

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func terminal(t *testing.T, r Review, inColor bool) string {
	t.Helper()
	return written(t, func(w io.Writer) error { return r.Terminal(w, inColor) })
}

func page(t *testing.T, r Review) string {
	t.Helper()
	return written(t, func(w io.Writer) error { return r.Page(w, "0123") })
}

func TestTerminal(t *testing.T) {
	testkit.WantEqual(t, "text", terminal(t, mixed(), false),
		`Failed: 1 regression, 1 improvement, 1 undecided, 1 unchanged; time -10.64% in the geometric mean

regression   p.BenchmarkSlow  +25.00%  100.0n → 125.0n  sec/op  B/op -10.00% improvement
    +20.00n sec/op in p.f, p/f.go:7
improvement  p.BenchmarkFast  -50.00%  100.0n → 50.00n  sec/op
undecided    p.BenchmarkOpen  +2.00%   100.0n → 102.0n  sec/op
`)
	if got := terminal(t, mixed(), true); !strings.Contains(got, "\x1b[31mregression\x1b[0m") {
		t.Errorf("got %q, want a red regression", got)
	}
}

func TestTerminalIsShort(t *testing.T) {
	long := strings.Repeat("界/long", 30)
	var rows []verdict.Row
	for _, unit := range []string{"sec/op", "B/s", "B/op", "allocs/op"} {
		r := row(long+"=end", unit, verdict.Regression, 1.25)
		r.Note = strings.Repeat("note ", 40)
		r.Causes = slices.Repeat([]record.Cause{{Function: long, File: "f.go", Line: 7, Extra: 1}}, 4)
		rows = append(rows, r)
	}
	got := terminal(t, reviewOf(rows...), false)
	lines := strings.Split(strings.TrimSpace(got), "\n")
	testkit.WantEqual(t, "the lines for one benchmark", len(lines[2:]), 1+3)
	for _, line := range lines {
		if runewidth.StringWidth(line) > 100 || strings.Contains(line, "B/s") && line == lines[2] {
			t.Errorf("this line is too wide, or repeats the time as a rate: %s", line)
		}
	}
	if !strings.Contains(lines[2], "=end  +25.00%") || !strings.HasSuffix(lines[3], "f.go:7") {
		t.Errorf("the ends of the names are missing:\n%s", got)
	}
}

func TestHeadline(t *testing.T) {
	advisory := row("A", "B/op", verdict.Regression, 2)
	advisory.Advisory = true
	spared := verdict.NewRow(format.Key{Name: "B", Unit: "sec/op"}, verdict.Unchanged, "")
	fast := row("C", "sec/op", verdict.Improvement, 0.25)
	open := row("A", "sec/op", verdict.Undecided, math.NaN())
	const halved = "time -50.00% in the geometric mean"
	failed := reviewOf(advisory)
	failed.Err = errors.New("")
	noWorse, fewer := open, row("A", "B/op", verdict.Improvement, 0.5)
	noWorse.NoWorse = true
	for want, r := range map[string]Review{
		"Passed: 1 advisory regression":                          reviewOf(advisory),
		"Incomplete: 1 advisory regression":                      failed,
		"Passed: 1 improvement, 1 unchanged; " + halved:          reviewOf(spared, fast),
		"Undecided: 1 undecided":                                 reviewOf(open),
		"Passed: 1 no worse":                                     reviewOf(noWorse),
		"Undecided: 1 improvement (1 undecided in another unit)": reviewOf(open, fewer),
	} {
		testkit.WantEqual(t, "headline", r.Headline(), want)
	}
}

func TestMarkdownFitsAComment(t *testing.T) {
	const commentLimit = 65536
	var r Review
	for i := range 5000 {
		name := fmt.Sprint(i, strings.Repeat("@", i%3*400))
		r.Rows = append(r.Rows,
			row(name, "sec/op", verdict.Undecided, 1.01), row(name+"=", "sec/op", verdict.Unchanged, 1))
	}
	r.Rows = append(r.Rows, row("Last", "sec/op", verdict.Regression, 1.1))
	got := written(t, r.Markdown)
	if len(got) > commentLimit {
		t.Errorf("got %d bytes, want at most %d", len(got), commentLimit)
	}
	left := 5001 - strings.Count(got, "| Benchmark")
	for _, want := range []string{
		"**Failed**: 1 regression, 5000 undecided, 5000 unchanged",
		"---|\n| example.com/m/p | BenchmarkLast |",
		fmt.Sprintf("no room here for %d more", left),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("the text lacks %q", want)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const hostile = "<script>|\x1b[2J@all\n"
	r := mixed()
	bad := &r.Rows[3]
	bad.Name, bad.Package, bad.Unit, bad.Note = hostile, hostile, hostile, hostile
	r.Header = &record.Header{Gaps: record.Gaps{
		Changed: 1, Unmeasured: []record.Function{{Name: hostile, File: hostile}},
		EditedRules: []string{hostile}, Skipped: []string{hostile},
	}}
	bad.Causes[0].Function, bad.Causes[0].File = hostile, hostile
	var log strings.Builder
	r.Log(&log)
	for name, c := range map[string]struct {
		text      string
		forbidden []string
	}{
		"terminal": {terminal(t, r, false), []string{"\x1b", "@all\n"}},
		"log":      {log.String(), []string{"\x1b", "@all\n"}},
		"Markdown": {written(t, r.Markdown), []string{"\x1b", "<script", "@all", "t;|"}},
		"page":     {page(t, r), []string{"\x1b", "<script"}},
	} {
		for _, forbidden := range c.forbidden {
			if strings.Contains(c.text, forbidden) || !strings.Contains(c.text, "script") {
				t.Errorf("%s: got %q, want the name without %q", name, c.text, forbidden)
			}
		}
	}
}

func TestPagePlotsEveryInterval(t *testing.T) {
	r := mixed()
	r.Rows = append(r.Rows, row("FromZero", "B/op", verdict.Regression, math.Inf(1)),
		verdict.NewRow(format.Key{Name: "BenchmarkNew", Unit: "sec/op"}, verdict.Added, ""))
	got := page(t, r)
	testkit.WantEqual(t, "its start", got[:len(PageStart)], PageStart)
	testkit.WantEqual(t, "intervals", strings.Count(got, `class="interval"`), len(r.Rows)-1)
	testkit.WantEqual(t, "places that are no number", strings.Count(got, "NaN")+strings.Count(got, "Inf"), 0)
}
