// Package progress shows how far a long job is.
//
// A job makes a [Display], calls [Display.Show] between its timings, and closes the display at
// the end. On a terminal that draws a bar with the time left. Elsewhere, as in a log, it prints
// a plain line every few seconds. It uses no colour.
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

// A Display shows the progress of one job. It draws only when it is told to, so it never runs
// beside a timing. Failing to draw is no reason to stop the job.
type Display struct {
	w        io.Writer
	nextLine time.Duration // the time into the job from which another line is due

	bar      *progressbar.ProgressBar // nil without a terminal
	terminal int                      // its file descriptor
}

// lineEvery is often enough to show that a job is alive, and keeps a log short.
const lineEvery = 5 * time.Second

const (
	barSteps = 1000 // finer than the bar or its percentage can show
	barWidth = 12   // in columns
	barFrame = 12   // the columns of the percentage, the bar's ends and the gaps
)

// New returns a Display that writes to w.
func New(w io.Writer) *Display {
	file, ok := w.(*os.File)
	if !ok || !IsTerminal(file) {
		return &Display{w: w}
	}
	bar := progressbar.NewOptions(barSteps,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetWidth(barWidth),
		progressbar.OptionShowDescriptionAtLineEnd(),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetElapsedTime(false),
	)
	return &Display{w: w, bar: bar, terminal: int(file.Fd())}
}

// IsTerminal reports whether w is a terminal that takes colors, and on which a line can be drawn over.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// Size returns the columns and lines of the terminal w, or the classic 80 by 24 if it does not tell.
func Size(w io.Writer) (columns, lines int) {
	if file, ok := w.(*os.File); ok {
		if columns, lines, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 && lines > 0 {
			return columns, lines
		}
	}
	return 80, 24
}

// Show reports the step under way, after done of total, and the time so far.
func (d *Display) Show(step string, done, total int, elapsed, budget time.Duration) {
	left := max(budget-elapsed, 0).Round(time.Second)
	text := fmt.Sprintf("at most %v left, %d/%d %s", left, done+1, total, table.Plain(step))
	if d.bar != nil {
		d.draw(text, elapsed.Seconds()/budget.Seconds())
		return
	}
	if elapsed >= d.nextLine {
		fmt.Fprintln(d.w, text)
		d.nextLine = elapsed + lineEvery
	}
}

// draw fills a share of the bar, and puts text after it.
func (d *Display) draw(text string, share float64) {
	// A line that wrapped could not be drawn over.
	if columns, _, err := term.GetSize(d.terminal); err == nil && columns > 0 {
		text = runewidth.Truncate(text, max(columns-barWidth-barFrame, 0), "")
	}
	d.bar.Describe(text)
	// A full bar counts as finished, and is drawn no more.
	_ = d.bar.Set(min(int(barSteps*share), barSteps-1))
}

// Close removes the bar.
func (d *Display) Close() {
	if d.bar != nil {
		_ = d.bar.Clear()
	}
}
