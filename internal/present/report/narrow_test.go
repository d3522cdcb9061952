package report_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
)

func TestTablesFitATerminal(t *testing.T) {
	run := sampleRun()
	run.CPU = strings.Repeat("A Processor With A Long Name ", 5)
	run.Crossovers[0].A = strings.Repeat("一覧", 40)
	run.Crossovers[0].B = "a tree \x1b[2J that is " + strings.Repeat("very ", 20) + "tall"
	run.Comparisons[0].Note = strings.Repeat("a long note ", 20)
	for _, columns := range []int{60, 100, 250} {
		for count := 1; count <= 4; count++ {
			t.Run(fmt.Sprint(count, " runs in ", columns), func(t *testing.T) {
				var out strings.Builder
				if err := report.PrintNarrow(&out, columns, slices.Repeat([]*result.Run{run}, count)); err != nil {
					t.Fatal(err)
				}
				for line := range strings.Lines(out.String()) {
					if runewidth.StringWidth(line) > min(columns, 100) || strings.Contains(line, "\x1b") {
						t.Errorf("this line is too wide, or steers the terminal: %q", line)
					}
				}
				wantText(t, out.String(), "tall")
				wantText(t, out.String(), "35)")
			})
		}
	}
}
