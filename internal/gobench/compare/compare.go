// Package compare judges two saved outputs of Go benchmarks.
//
// [Read] loads each output. [Rows] first aligns their names, since one may have lost its
// packages or have another -N suffix. It then gives each shared series benchstat's medians
// and p-value, and an interval for their ratio. Holm's correction decides which p-values are
// significant among all the rows, and package verdict does the rest.
//
// Saved runs are not paired, so there is no race here: the samples are all that there is.
package compare

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/format"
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
	if len(data.Keys) == 0 {
		return nil, fmt.Errorf("%s has no benchmark results; it should be the output of go test -bench", name)
	}
	return data, nil
}

// Rows compares the results. Warnings go to log.
func Rows(before, after *format.Data, o Options, log io.Writer) ([]verdict.Row, error) {
	before, after = align(before, after, log)
	if sharedKeys(before, after) == 0 {
		return nil, fmt.Errorf("the two have no benchmark in common; the first of each is %s and %s",
			describe(before.Keys[0]), describe(after.Keys[0]))
	}
	fmt.Fprintln(log, "warning: saved runs are unpaired, so a change in the machine between them "+
		"looks like one in the code; tune gate pairs its runs")
	declared := benchfmt.UnitMetadataMap{}
	maps.Copy(declared, before.Units)
	maps.Copy(declared, after.Units)

	var rows []verdict.Row
	for _, key := range before.Keys {
		if after.Samples[key] == nil {
			rows = append(rows, verdict.NewRow(key, verdict.Removed, ""))
			continue
		}
		assume := declared.GetAssumption(key.Unit)
		rows = append(rows, summarise(key, before.Samples[key], after.Samples[key], assume))
	}
	judge(rows, o.Rules, declared, log)
	for _, key := range after.Keys {
		if before.Samples[key] == nil {
			rows = append(rows, verdict.NewRow(key, verdict.Added, ""))
		}
	}

	cpus := slices.Concat(before.CPUs, after.CPUs)
	slices.Sort(cpus)
	cpus = slices.Compact(cpus)
	if len(cpus) > 1 {
		fmt.Fprintf(log, "warning: the results are from different CPUs, %q\n", cpus)
		if !o.IgnoreCPU {
			withholdChanges(rows, "different CPUs; --ignore-cpu judges anyway")
		}
	}
	return rows, nil
}

func describe(key format.Key) string { return table.Plain(path.Join(key.Package, key.Name)) }

// withholdChanges makes each regression and improvement undecided.
func withholdChanges(rows []verdict.Row, note string) {
	for i, row := range rows {
		if row.Verdict == verdict.Regression || row.Verdict == verdict.Improvement {
			rows[i].Verdict = verdict.Undecided
			rows[i].Note = note
		}
	}
}
