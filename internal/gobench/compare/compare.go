// Package compare judges two saved outputs of Go benchmarks.
//
// [Read] loads each output. [Rows] first aligns their names, since one may have lost its
// packages or have another -N suffix, and keeps apart the configurations that a file holds. It
// then gives each shared series benchstat's medians and p-value, and an interval for their ratio.
// Holm's correction decides which are significant among all the rows, and package verdict does the rest.
//
// Saved runs are not paired, so there is no race here: the samples are all that there is. Only the two
// files of one run of the gate say how their runs were paired, and the gate judges those itself.
//
// The interval of a ratio is Moses's, at 95%. With more than 10,000 pairs of samples, or for a unit declared
// assume=exact, it is the quotient of the medians' intervals. Only the samples are held in memory.
//
// With -count=5, benchstat's p-value is never below 0.008, which fails Holm's correction from seven rows on. Two more
// rules decide what is plain. A count that is the same in at least three samples of each side is exact. And if at
// least four samples a side lie further apart than the tolerance and than either's own range, Welch's test of their
// logarithms may pass instead.
//
// Files with no package in common, as after a module was renamed, are paired if one change to the start of the paths
// pairs more benchmarks than any other. go test cuts the fraction off a count of memory. So a count that prints as two
// neighbouring whole numbers is unchanged if both sides print it so, and undecided if one does.
package compare

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// Options say how to judge.
type Options struct {
	verdict.Rules
	IgnoreCPU bool // judge results from different CPUs like any others
}

// Read reads the results in a file, or in stdin if the file is "-". It is an error
// if there are none. Warnings go to log.
func Read(file string, stdin io.Reader, log io.Writer) (*format.Data, error) {
	if file == "-" {
		return read("standard input", stdin, log)
	}
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(file, f, log)
}

func read(name string, r io.Reader, log io.Writer) (*format.Data, error) {
	data, err := format.Read(name, r)
	if err != nil {
		return nil, err
	}
	for _, warning := range data.Warnings {
		fmt.Fprintln(log, "warning:", table.Plain(warning))
	}
	if len(data.Keys)+len(data.Remarks) == 0 { // the gate may have timed nothing
		return nil, fmt.Errorf("%s has no benchmark results; it should be the output of go test -bench", name)
	}
	return data, nil
}

// Rows compares the results. Warnings go to log.
func Rows(before, after *format.Data, o Options, log io.Writer) (report verdict.Report, err error) {
	report, ok := gate.Rejudge(before, after, o.Rules)
	if !ok {
		rows, err := compareUnpaired(before, after, o, log)
		return verdict.Report{Rows: rows}, err
	}
	addBenchstatFigures(report.Rows, before, after) // and the gate has warned of the rules that matched nothing
	report.Rows, err = checkSkipped(
		slices.DeleteFunc(report.Rows, func(row verdict.Row) bool { return o.Skips(row.Key) }),
	)
	return report, err
}

func checkSkipped(rows []verdict.Row) ([]verdict.Row, error) {
	if len(rows) == 0 {
		return nil, errors.New("every benchmark is skipped, by --skip or a rule")
	}
	return rows, nil
}

func compareUnpaired(before, after *format.Data, o Options, log io.Writer) ([]verdict.Row, error) {
	if len(before.Keys) == 0 || len(after.Keys) == 0 {
		return nil, errors.New("a file has no benchmark results, and the two are not old.txt and new.txt " +
			"of one run of tune gate")
	}
	before, after = alignNames(before, after, log)
	if sharedKeys(before, after) == 0 {
		return nil, fmt.Errorf("the two have no benchmark in common; the first of each is %s and %s",
			describe(before.Keys[0]), describe(after.Keys[0]))
	}
	fmt.Fprintln(log, "warning: saved runs are unpaired, so a change in the machine between them "+
		"looks like one in the code; tune gate pairs its runs")
	before, after, onOtherCPU := alignConfigs(before, after, log)

	for _, warning := range o.Unmatched(slices.Concat(before.Keys, after.Keys)) {
		fmt.Fprintln(log, "warning:", table.Plain(warning))
	}
	rows := unpairedRows(before, after, o.Rules, log)
	for i := range rows {
		if row := &rows[i]; onOtherCPU[row.Key] && !o.IgnoreCPU && row.Withhold() {
			row.Note = "different CPUs; --ignore-cpu judges anyway"
		}
	}
	return checkSkipped(rows)
}

func unpairedRows(before, after *format.Data, rules verdict.Rules, log io.Writer) []verdict.Row {
	declared := benchfmt.UnitMetadataMap{}
	maps.Copy(declared, before.Units)
	maps.Copy(declared, after.Units)

	var rows []verdict.Row
	var tests []test
	for _, key := range before.Keys {
		if rules.Skips(key) {
			continue
		}
		if after.Samples[key] == nil {
			rows = append(rows, missingRow(key, after, verdict.Removed, "new"))
			continue
		}
		t := test{row: len(rows), before: before.Samples[key], after: after.Samples[key]}
		row := summarise(key, t.before, t.after, declared.GetAssumption(key.Unit))
		row.Step = max(before.Steps[key], after.Steps[key])
		rows = append(rows, row)
		tests = append(tests, t)
	}
	judge(rows, tests, rules, declared, log)
	for _, t := range tests {
		t.allowForTruncation(&rows[t.row])
	}
	for _, key := range after.Keys {
		if before.Samples[key] == nil && !rules.Skips(key) {
			rows = append(rows, missingRow(key, before, verdict.Added, "old"))
		}
	}
	return rows
}

// missingRow returns the row of a series that one side lacks. If that side's run failed, nobody knows why.
func missingRow(key format.Key, lacking *format.Data, v verdict.Verdict, side string) verdict.Row {
	if lacking.Failed[key.Package] || lacking.Failed[""] || key.Package == "" && len(lacking.Failed) > 0 {
		return verdict.NewRow(key, verdict.Undecided, "the "+side+" run failed, and has no result for it")
	}
	return verdict.NewRow(key, v, "")
}

// addBenchstatFigures gives the gate's rows the medians, their intervals and the p-values.
func addBenchstatFigures(rows []verdict.Row, before, after *format.Data) {
	before, after = before.Rename(withoutConfig), after.Rename(withoutConfig)
	for i, row := range rows {
		if len(before.Samples[row.Key]) > 0 && len(after.Samples[row.Key]) > 0 && row.Old.Samples > 0 {
			assume := after.Units.GetAssumption(row.Unit)
			unpaired := summarise(row.Key, before.Samples[row.Key], after.Samples[row.Key], assume)
			rows[i].Old, rows[i].New, rows[i].P = unpaired.Old, unpaired.New, unpaired.P
		}
	}
}

func describe(key format.Key) string { return table.Plain(path.Join(key.Package, key.Name)) }
