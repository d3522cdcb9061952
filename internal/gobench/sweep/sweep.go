// Package sweep makes crossover tables of other people's code.
//
// It only connects three origins to the search of package search: Go benchmarks, which package driver runs and to which
// package loops adds sizes; commands; and saved files. Package names tells which benchmarks are rivals.
//
// The rounds of benchmarks go through twelve link layouts, so that an interval covers accidents of alignment. Whole
// runs confirm the winner at each written size and at the ends of each crossing. The winner meets the next best and
// all within half as much again, and every candidate has at least one whole run. On a shared core, whole runs take
// turns of a few milliseconds, so that sharing the caches costs little.
//
// After an added size has failed, only multiples of the written sizes' common divisor are tried, and then only powers
// of two if the written sizes are. Commands climb through their range in steps of three.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/names"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/profile"
)

// Options say what to sweep: a file if From is set, or else Commands if there are any, or else benchmarks.
type Options struct {
	driver.Options
	names.Hints
	Commands

	From  string // a path, or - for Stdin
	Stdin io.Reader

	Unit       string        // tidied
	Directions verdict.Rules // of units

	Out string    // a folder for the samples, if any
	Log io.Writer // for progress and warnings
}

// Run returns the sweeps. If a command fails or ctx ends, it returns those that there are, and an error too.
func Run(ctx context.Context, o Options) (*result.Run, error) {
	machine, measure := profile.Host(), o.sweepBenchmarks
	switch {
	case o.From != "":
		file, err := o.readSaved()
		if err != nil {
			return nil, err
		}
		machine = profile.Machine{CPU: file.machine}
		measure = func(context.Context) ([]*search.Sweeper, error) { return o.sweepSaved(file) }
	case len(o.Lines) > 0:
		measure = o.sweepCommands
	}
	run := samples.NewRun(machine)
	folder, err := samples.OpenFolder(o.Out, machine)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	sweepers, err := measure(ctx)
	var experiments []*samples.Experiment
	for _, s := range sweepers {
		s.Run = run
		experiments = append(experiments, s.Experiment)
	}
	if !slices.ContainsFunc(experiments, (*samples.Experiment).Timed) {
		return nil, cmp.Or(err, nothingMeasured(experiments))
	}
	return search.Results(experiments), errors.Join(err, folder.Save(experiments...))
}

func nothingMeasured(experiments []*samples.Experiment) error {
	lines := []string{"no size has figures for two candidates; see --budget"}
	for _, e := range experiments {
		lines = append(lines, e.Field.Notes...)
	}
	return errors.New(strings.Join(lines, "\n"))
}

// arrange sorts names into tables. It fails if there is none, and else warns of the names that are in none.
func (o Options) arrange(a names.Arrangement) ([]*names.Table, error) {
	var leftOut []string
	for _, name := range a.LeftOut {
		leftOut = append(leftOut, name.Text)
	}
	switch {
	case len(a.Tables) > 0:
	case len(a.Doubts) > 0:
		return nil, errors.Join(a.Doubts...)
	case o.Hints != names.Hints{}:
		return nil, fmt.Errorf("with %s, no two candidates have a size in common among %s; "+
			"name a part by its key, by one of its values, or by the number of slashes before it",
			o.hintFlags(), someOf(leftOut))
	default:
		return nil, fmt.Errorf("no two candidates have a size in common among %s; "+
			"a sweep needs names such as BenchmarkSort/quick/1000 and BenchmarkSort/merge/1000, at several sizes",
			someOf(leftOut))
	}
	for _, doubt := range a.Doubts {
		o.warn(doubt.Error())
	}
	if len(leftOut) > 0 {
		o.warn("leaving out what has no rival or no size: " + someOf(leftOut))
	}
	return a.Tables, nil
}

func (o Options) hintFlags() string {
	var flags []string
	if o.By != "" {
		flags = append(flags, "--by "+o.By)
	}
	if o.Size != "" {
		flags = append(flags, "--size "+o.Size)
	}
	return strings.Join(flags, " and ")
}

func someOf(all []string) string {
	const listed = 3
	if len(all) <= listed+1 {
		return strings.Join(all, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(all[:listed], ", "), len(all)-listed)
}

// checkUnit fails unless the chosen unit is among those that the benchmarks report.
func (o Options) checkUnit(reported []string) error {
	if slices.Contains(reported, o.Unit) {
		return nil
	}
	return suggest.Unknown("unit", o.Unit, slices.Compact(slices.Sorted(slices.Values(reported))))
}

// newSweeper starts the sweep of a table.
func (o Options) newSweeper(t *names.Table, origin samples.Origin, declared benchfmt.UnitMetadataMap) *search.Sweeper {
	field := &samples.Field{
		Candidates: t.Candidates,
		Origin:     origin,
		Metric:     o.Unit,
		Counts:     o.Unit == format.BytesUnit || o.Unit == format.AllocsUnit,
		SizeName:   t.SizeName,
		Slice:      t.Slice,
		Assumed:    t.Assumed(),
	}
	var isKnown bool
	if field.Higher, isKnown = o.Directions.IsHigherBetter(o.Unit, declared); !isKnown {
		field.Assumed += fmt.Sprintf(" Taking less %s to be better; see --higher.", o.Unit)
	}
	arms := map[int][]int{}
	for _, cell := range t.Cells {
		arms[cell.Size(t.K)] = append(arms[cell.Size(t.K)], cell.Candidate)
	}
	return search.NewSweeper(&samples.Experiment{Kind: samples.Sweep, Name: t.Name, Unit: t.Unit, Field: field}, arms)
}

// figureOf returns a value as a round holds it.
func (o Options) figureOf(value float64) float64 {
	if o.Unit == format.TimeUnit {
		return 1e9 * value
	}
	return value
}

// note adds a sentence to a sweep, once.
func note(s *search.Sweeper, sentence string) {
	if !slices.Contains(s.Field.Notes, sentence) {
		s.Field.Notes = append(s.Field.Notes, sentence)
	}
}

// longestCall returns the time of a call that leaves the budget room for the rounds of all sizes.
func (o Options) longestCall() time.Duration {
	const callsInBudget = 60
	return o.Budget / callsInBudget
}

// forecast extrapolates some times, by size, to a size above them all. It assumes no growth that it has not seen, since
// a process's start may be all that they hold. A timeout ends what it lets through.
func forecast(times map[int]time.Duration, size int) time.Duration {
	const leastRatio, mostExponent = 1.9, 3 // closer sizes would show only noise
	last := slices.Max(append(slices.Collect(maps.Keys(times)), 0))
	exponent := 0.0
	for _, from := range slices.Sorted(maps.Keys(times)) {
		if ratio := float64(last) / float64(from); from > 0 && ratio >= leastRatio && times[from] > 0 {
			exponent = min(max(math.Log(float64(times[last])/float64(times[from]))/math.Log(ratio), 0), mostExponent)
		}
	}
	growth := math.Pow(float64(size)/float64(max(last, 1)), exponent)
	return time.Duration(min(float64(times[last])*growth, math.MaxInt64/2))
}

// withBudget starts the budget. Its context ends what is still running when that is over.
func (o Options) withBudget(ctx context.Context) (context.Context, race.Deadline, func()) {
	limited, _, cancel := child.WithTimeout(ctx, o.Budget)
	return limited, race.After(child.NewClock(), o.Budget), cancel
}

// search runs the sweeps, and shows their progress.
func (o Options) search(ctx context.Context, all []*search.Sweeper, r search.Runner, until race.Deadline) error {
	display := progress.New(o.Log)
	defer display.Close()
	return search.RunSweeps(ctx, all, r, until, func(step search.Step, done int) {
		display.Show(step.String(), done, len(all), until.Now(), o.Budget)
	})
}

// unlessOutOfTime returns the error of a search that had a context from withBudget.
func unlessOutOfTime(ctx, limited context.Context, err error) error {
	if limited.Err() != nil {
		return ctx.Err()
	}
	return err
}

func (o Options) say(message string) { table.PlainLines(o.Log, message) }

func (o Options) warn(message string) { o.say("warning: " + message) }
