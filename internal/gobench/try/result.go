package try

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/perf/benchunit"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/profile"
)

// A Result is the answer of a run.
type Result struct {
	Variants []*Outcome `json:"variants"`

	// Of the plain build.
	Machine  profile.Machine `json:"machine"`
	Go       string          `json:"go"`
	Settings string          `json:"settings,omitzero"`
	Size     int64           `json:"binary_bytes"` // of all its test binaries

	Profile string `json:"pgo_file,omitzero"`
}

// An Outcome is how one variant compares with the plain build.
type Outcome struct {
	With  string `json:"with"`
	Error string `json:"error,omitzero"` // why it has no figures

	// The ratio of its time to that of the plain build, over so many benchmarks.
	Geomean  verdict.Figure `json:"geomean"`
	Low      verdict.Figure `json:"low"`
	High     verdict.Figure `json:"high"`
	Measured int            `json:"measured"`

	Best  string `json:"best,omitzero"`
	Worst string `json:"worst,omitzero"`

	// The most that a whole run of any benchmark held, with it and without.
	Peak      int64 `json:"peak_bytes,omitzero"`
	PlainPeak int64 `json:"plain_peak_bytes,omitzero"`

	Size   int64    `json:"binary_bytes,omitzero"`
	Go     string   `json:"go,omitzero"`
	Built  bool     `json:"built"`
	Failed []string `json:"failed,omitzero"` // the benchmarks that a side could not run
	Note   string   `json:"note,omitzero"`

	Benchmarks []verdict.JSONRow `json:"benchmarks"`

	best, worst verdict.Row
}

func (s *session) newResult() *Result {
	r := &Result{
		Machine: profile.Host(), Go: s.plain.GoVersion(), Settings: s.workspace.Environment(), Profile: s.PGOOut,
	}
	for _, one := range s.suites {
		r.Size += one.size
	}
	return r
}

func newOutcome(v *variant) *Outcome {
	unknown := verdict.Figure(math.NaN())
	o := &Outcome{With: v.Text, Geomean: unknown, Low: unknown, High: unknown, Benchmarks: []verdict.JSONRow{}}
	if v.isPGO {
		o.Note = "its profile is of these very benchmarks, which flatters the gain"
	}
	return o
}

func (o *Outcome) fill(v *variant, r *record.Record, rules verdict.Rules) {
	mean, rows := verdict.MeanOf(r, verdict.Assess(r, rules)), verdict.Rows(r, rules)
	o.Geomean, o.Measured = verdict.Figure(math.Exp(mean.Change.Estimate)), mean.Count
	if ratio := mean.Change.Ratio(); mean.Change.Bounded() {
		o.Low, o.High = verdict.Figure(ratio.Low), verdict.Figure(ratio.High)
	}
	o.Size, o.Go, o.Built, o.Benchmarks = v.size, v.release, v.isBuilt, verdict.JSONRows(rows)
	o.pickExtremes(rows)
	for _, b := range r.Benchmarks {
		for _, seen := range b.Observations {
			if seen.Whole {
				o.PlainPeak = max(o.PlainPeak, seen.Runs[record.Before].Peak)
				o.Peak = max(o.Peak, seen.Runs[record.After].Peak)
			}
		}
	}

	if mean.Count == 0 {
		o.Error = "has no benchmark that runs and reports a time"
	} else if !mean.Change.Bounded() {
		o.Note = record.JoinNotes(o.Note, "there was no time for an interval; see --budget")
	}
	if len(o.Failed) > 0 {
		o.Note = record.JoinNotes(o.Note, fmt.Sprintf("%d failed", len(o.Failed)))
	}
	if mean.Count < len(r.Benchmarks) && mean.Count > 0 {
		o.Note = record.JoinNotes(o.Note, fmt.Sprintf("over %d of %d benchmarks", mean.Count, len(r.Benchmarks)))
	}
}

// pickExtremes finds the best and the worst benchmark. The least of many estimates is mostly the noisiest, so it goes
// by the cautious end of each interval.
func (o *Outcome) pickExtremes(rows []verdict.Row) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row verdict.Row) bool {
		return row.Unit != format.TimeUnit || math.IsNaN(row.Ratio) || math.IsInf(row.High, 1)
	})
	if len(rows) == 0 {
		return
	}
	o.best = slices.MinFunc(rows, func(a, b verdict.Row) int { return cmp.Compare(a.High, b.High) })
	o.worst = slices.MaxFunc(rows, func(a, b verdict.Row) int { return cmp.Compare(a.Low, b.Low) })
	byRatio := func(a, b verdict.Row) int { return cmp.Compare(a.Ratio, b.Ratio) }
	if o.best.High >= 1 { // none surely gains, so none is the best by luck
		o.best = slices.MinFunc(rows, byRatio)
	}
	if o.worst.Low <= 1 {
		o.worst = slices.MaxFunc(rows, byRatio)
	}
	o.Best, o.Worst = o.best.Package+"."+o.best.Name, o.worst.Package+"."+o.worst.Name
}

func (r *Result) failure() error {
	if slices.ContainsFunc(r.Variants, func(o *Outcome) bool { return o.Error == "" }) {
		return nil
	}
	return errNoVariant
}

// Table returns a line for each variant.
func (r *Result) Table() *table.Table {
	t := &table.Table{Header: []string{"with", "time", "interval", "best", "worst", "peak memory", "binary", "note"}}
	for _, o := range r.Variants {
		if o.Error != "" {
			t.Add(o.With, "", "", "", "", "", "", briefly(o.Error))
			continue
		}
		mean := verdict.Row{Low: float64(o.Low), High: float64(o.High)}
		t.Add(o.With, verdict.Percent(float64(o.Geomean)), mean.Interval(), describe(o.best), describe(o.worst),
			bytesBeside(o.Peak, o.PlainPeak), bytesBeside(o.Size, r.Size), o.Note)
	}
	return t
}

// describe returns text such as "Parse/large -12.3%". A figure whose interval holds no change gets a ~.
func describe(row verdict.Row) string {
	if row.Name == "" {
		return ""
	}
	doubt := ""
	if row.Low <= 1 && row.High >= 1 {
		doubt = "~"
	}
	return fmt.Sprintf("%s %s%+.1f%%", strings.TrimPrefix(row.Name, "Benchmark"), doubt, 100*(row.Ratio-1))
}

// bytesBeside returns text such as "12.3MiB (+4%)", or "" if either figure is not known.
func bytesBeside(own, plain int64) string {
	if own == 0 || plain == 0 {
		return ""
	}
	change := math.Round(100*(float64(own)/float64(plain)-1)) + 0 // which has no sign if it is 0
	return fmt.Sprintf("%sB (%+.0f%%)", benchunit.Scale(float64(own), benchunit.Binary), change)
}

// briefly returns the start of an error, in one line.
func briefly(text string) string {
	isHeading := func(line string) bool { return strings.HasPrefix(line, "#") }
	lines := slices.DeleteFunc(strings.Split(text, "\n"), isHeading)
	return strings.Join(lines[:min(len(lines), 2)], " ")
}

// Print writes the result as text, markdown or json.
func (r *Result) Print(w io.Writer, format string) error {
	switch format {
	case "json":
		return table.JSON(w, r)
	case "markdown":
		return r.Table().WithoutEmptyColumns().Markdown(w)
	}
	return r.Table().WithoutEmptyColumns().Text(w)
}
