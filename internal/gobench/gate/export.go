package gate

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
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

	Rules []verdict.Rule `json:"rules,omitzero"`

	// Digest is of its benchmark lines, and tells whether they were edited. Earlier releases had none, and other
	// remarks.
	Digest string `json:"digest,omitzero"`
}

// export returns the file of one side.
func export(r *record.Record, lines []exported, side int, run string, rules verdict.Rules) ([]byte, error) {
	digest, err := digestOfRuns(lines, side)
	if err != nil {
		return nil, err
	}
	header, err := json.Marshal(exportHeader{run, fileNames[side], rules.Tolerance, rules.List, digest})
	var stored strings.Builder
	errs := []error{err, record.Write(&stored, r)}
	text := bytes.NewBufferString(mark + "\n")
	out := format.NewWriter(text)
	out.OS, out.Arch = cmp.Or(r.OS, out.OS), cmp.Or(r.Arch, out.Arch)
	errs = append(errs, out.Remark(string(header)))
	for line := range strings.Lines(stored.String()) {
		errs = append(errs, out.Remark(strings.TrimSuffix(line, "\n")))
	}
	errs = append(errs, out.Declare(rules.Declare(r.Units)), writeRuns(out, lines, side))
	return text.Bytes(), errors.Join(errs...)
}

// An exported is an observation that gets a line in each file.
type exported struct {
	benchmark *record.Benchmark
	record.Observation
}

// exportedOf returns the observations that each benchmark's figure of time is from. Others would be a second population
// for benchstat, and many short runs would outvote the whole ones that overruled them.
func exportedOf(r *record.Record, rules verdict.Rules) (all []exported) {
	for i, finding := range verdict.Assess(r, rules) {
		b := r.Benchmarks[i]
		method, onlyWhole := verdict.TraitsOf(b).Method, false
		for _, row := range finding.Rows {
			if row.Unit == format.TimeUnit && row.Method != "" {
				method, onlyWhole = row.Method, row.FromWhole
			}
		}
		observations := slices.DeleteFunc(slices.Clone(b.Observations), func(o record.Observation) bool {
			return o.Method != method || onlyWhole && !o.Whole
		})
		if len(observations) == 0 && b.Prescan != nil {
			observations = append(observations, *b.Prescan)
		}
		for _, o := range observations {
			all = append(all, exported{b, o})
		}
	}
	return all
}

func writeRuns(out *format.Writer, lines []exported, side int) error {
	for _, l := range lines {
		if err := out.Write(l.benchmark.Package, l.benchmark.Name, l.Runs[side].Result); err != nil {
			return err
		}
	}
	return nil
}

// digestOfRuns returns the digest that a reader of writeRuns's lines will find.
func digestOfRuns(lines []exported, side int) (string, error) {
	var text bytes.Buffer
	out := format.NewWriter(&text)
	if err := errors.Join(out.Remark("from which on the lines are kept"), writeRuns(out, lines, side)); err != nil {
		return "", err
	}
	data, err := format.Read("", &text)
	if err != nil {
		return "", err
	}
	return digestOf(data), nil
}

// digestOf depends on the figures, and not on how their lines are spaced or ended.
func digestOf(data *format.Data) string {
	figures := map[string][]map[string]float64{} // which fmt prints in the order of their keys
	for key, runs := range data.Runs {
		name := key.Package + " " + key.Name
		for _, run := range runs {
			figures[name] = append(figures[name], run.Values)
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, figures)))
}

// Rejudge returns the gate's report for its saved samples, under the rules of that run and then some more. It reports
// false unless they are the old and the new file of one run, with every line as it was.
func Rejudge(before, after *format.Data, rules verdict.Rules) (report verdict.Report, ok bool) {
	if !areOfOneRun(before, after) {
		return report, false
	}
	h, read := headerOf(before), readEarlier
	hasRecord := h.Digest != ""
	if hasRecord {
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
	if hasRecord {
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
	return r, digestOf(before) == headerOf(before).Digest && digestOf(after) == headerOf(after).Digest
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
