// Package progress shows how far a long job is: as a bar with the time left on a
// terminal, and as plain lines elsewhere. It uses no colour.
package progress

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/mattn/go-runewidth"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/crossover/crossover/internal/present/table"
)

// A Display shows the progress of one job. It draws only when it is told to, so
// it never runs beside a timing. Failing to draw is no reason to stop the job.
type Display struct {
	w        io.Writer
	terminal int
	bar      *progressbar.ProgressBar // nil without a terminal
	step     string
}

const (
	barSteps = 1000
	barWidth = 12
	barFrame = 12 // columns of the percentage, the ends and the gaps
)

// New returns a Display that writes to w.
func New(w io.Writer) *Display {
	d := &Display{w: w}
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		d.terminal = int(f.Fd())
		d.bar = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(w), progressbar.OptionSetWidth(barWidth), progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	return d
}

// Show reports the step under way, after done of total, and the time so far.
func (d *Display) Show(step string, done, total int, elapsed, budget time.Duration) {
	left := max(budget-elapsed, 0).Round(time.Second)
	text := fmt.Sprintf("at most %v left, %d/%d %s", left, done+1, total, table.Plain(step))
	switch {
	case d.bar != nil:
		// A line that wrapped could not be drawn over.
		if columns, _, err := term.GetSize(d.terminal); err == nil && columns > 0 {
			text = runewidth.Truncate(text, max(columns-barWidth-barFrame, 0), "")
		}
		d.bar.Describe(text)
		_ = d.bar.Set(min(int(barSteps*elapsed.Seconds()/budget.Seconds()), barSteps-1))
	case step != d.step:
		fmt.Fprintln(d.w, text)
	}
	d.step = step
}

// Close removes the bar.
func (d *Display) Close() {
	if d.bar != nil {
		_ = d.bar.Clear()
	}
}
