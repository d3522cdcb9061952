package gate

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// old.txt and new.txt are exports of the record, for benchstat. Benchmark lines cannot say which runs were pairs, nor
// on which layout. So each file also has remarks, which other readers skip: an exportHeader, and then the record's
// lines.

// fileNames holds the file of each side.
var fileNames = [2]string{"old.txt", "new.txt"}

// mark heads both files, so that a later run replaces none but these.
const mark = "# Samples from tune gate."

// An exportHeader tells the two files of one run from any other two, and has the rules of that run.
type exportHeader struct {
	Run       string  `json:"run"`
	Side      string  `json:"side"` // the name that the file was given
	Tolerance float64 `json:"tolerance"`

	Rules     []verdict.Rule `json:"rules,omitzero"`
	HasRecord bool           `json:"has_record,omitzero"` // or else its remarks are those of an earlier release
}

// export returns the file of one side.
func export(r *record.Record, side int, run string, rules verdict.Rules) ([]byte, error) {
	header, err := json.Marshal(exportHeader{run, fileNames[side], rules.Tolerance, rules.List, true})
	var stored strings.Builder
	errs := []error{err, record.Write(&stored, r)}
	text := bytes.NewBufferString(mark + "\n")
	out := format.NewWriter(text)
	errs = append(errs, out.Remark(string(header)))
	for line := range strings.Lines(stored.String()) {
		errs = append(errs, out.Remark(strings.TrimSuffix(line, "\n")))
	}
	errs = append(errs, out.Declare(rules.Declare(r.Units)), writeRuns(out, r, side))
	return text.Bytes(), errors.Join(errs...)
}

// writeRuns writes a line for each run of a side by the method that gives its benchmark's time. Those of another method
// would be a second population for benchstat.
func writeRuns(out *format.Writer, r *record.Record, side int) error {
	for _, b := range r.Benchmarks {
		method := verdict.TraitsOf(b).Method
		observations := slices.DeleteFunc(slices.Clone(b.Observations), func(o record.Observation) bool {
			return o.Method != method
		})
		if len(observations) == 0 && b.Prescan != nil {
			observations = append(observations, *b.Prescan)
		}
		for _, o := range observations {
			if err := out.Write(b.Package, b.Name, o.Runs[side].Result); err != nil {
				return err
			}
		}
	}
	return nil
}

// Rejudge returns the gate's report for its saved samples, under the rules of that run and then some more. It reports
// false unless they are the old and the new file of one run, with every line as it was.
func Rejudge(before, after *format.Data, rules verdict.Rules) (report verdict.Report, ok bool) {
	if !areOfOneRun(before, after) {
		return report, false
	}
	h, read := headerOf(before), readEarlier
	if h.HasRecord {
		read = readRecord
	}
	r, ok := read(before, after)
	if !ok {
		return report, false
	}
	r.Units = after.Units // which has what that run's flags said too
	saved := verdict.Rules{Tolerance: h.Tolerance, List: h.Rules}
	rules = rules.After(h.Rules)
	rules.Tolerance = h.Tolerance
	for _, b := range r.Benchmarks {
		if key := b.Key(format.TimeUnit); rules.ToleranceOf(key) != saved.ToleranceOf(key) {
			b.Budget = 0 // which was for another question
		}
	}
	report.Rows = verdict.Rows(r, rules)
	if h.HasRecord {
		report.Header = &r.Header
	}
	return report, len(r.Benchmarks) > 0
}

// readRecord returns the record in the remarks, if the benchmark lines of both files are still its export.
func readRecord(before, after *format.Data) (*record.Record, bool) {
	r, err := record.Read("", strings.NewReader(strings.Join(before.Remarks[1:], "\n")))
	if err != nil {
		return nil, false
	}
	for side, data := range []*format.Data{before, after} {
		var text bytes.Buffer
		out := format.NewWriter(&text)
		if errors.Join(out.Remark("from which on the lines are kept"), writeRuns(out, r, side)) != nil {
			return nil, false
		}
		exported, err := format.Read("", &text)
		if err != nil || !maps.EqualFunc(exported.Runs, data.Runs, areSameRuns) {
			return nil, false
		}
	}
	return r, true
}

func areSameRuns(a, b []format.Result) bool {
	return slices.EqualFunc(a, b, func(x, y format.Result) bool { return maps.Equal(x.Values, y.Values) })
}

// headerOf returns a file's header, which is zero if it has none.
func headerOf(data *format.Data) (h exportHeader) {
	if len(data.Remarks) == 0 || json.Unmarshal([]byte(data.Remarks[0]), &h) != nil {
		return exportHeader{}
	}
	return h
}

func areOfOneRun(before, after *format.Data) bool {
	first, second := headerOf(before), headerOf(after)
	if first.Side != fileNames[record.Before] || second.Side != fileNames[record.After] {
		return false
	}
	return first.Run == second.Run && slices.Equal(before.Remarks[1:], after.Remarks[1:])
}
