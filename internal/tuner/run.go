// Package tuner is one run of the tuner, from a config to a folder of results.
package tuner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/machine"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/tuner/config"
	"github.com/crossover/crossover/kernels"
)

// DefaultDir returns the folder under results/ that is named for this machine.
func DefaultDir() string {
	m := profile.Host()
	name := regexp.MustCompile(`\((r|tm)\)|@.*|\b(cpu|processor)\b`).ReplaceAllString(strings.ToLower(m.CPU), "")
	name = fmt.Sprintf("%s %d %d %s %s", name, m.Family, m.Model, m.Arch, m.Path)
	return filepath.Join("results", strings.Join(regexp.MustCompile(`[a-z0-9]+`).FindAllString(name, -1), "-"))
}

// Run tunes the thresholds that the config selects and updates the folder, which
// keeps what it has for the others. Progress and warnings go to log.
func Run(ctx context.Context, c *config.Config, dir string, log io.Writer) (*result.Run, error) {
	start := time.Now()
	knobs, err := fitInMemory(withoutIdle(c.Knobs(), log), float64(machine.Detect().Memory.Value)/2, log)
	if err != nil {
		return nil, err
	}
	experiments, err := suite.Experiments(knobs)
	if err != nil {
		return nil, err
	}
	unlock, err := samples.Lock(dir)
	if err != nil {
		return nil, err
	}
	defer unlock()
	if err := checkReplaceable(dir); err != nil {
		return nil, err
	}
	profiles, err := profile.Read(filepath.Join(dir, ProfileName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; mend the file, move it away, or choose another folder", err)
	}
	WarnOfUnknown(log, filepath.Join(dir, ProfileName), profiles)
	host := profile.Host()
	earlier, _ := profiles.For(host)
	values := harness.Values{}
	for name, value := range earlier.Thresholds {
		values[name] = int(value)
	}

	display := progress.New(log)
	run, err := harness.Run(ctx, harness.Options{
		Budget: max(c.Budget-min(c.Budget/12, 2*time.Second)-time.Since(start), 1), // the rest is for writing the files
		Seed:   c.Seed, Values: values, Dir: dir, Resume: c.Resume, Progress: show(display),
	}, experiments...)
	display.Close()
	if ctx.Err() != nil && err != nil {
		return nil, fmt.Errorf("%w; the samples so far are in %s, the profile is as it was, and --resume goes on", ErrInterrupted, dir)
	}
	if err != nil {
		return nil, err
	}
	inTableOrder(run)
	tuned := profile.Profile{Machine: host, Tuned: run.Started.Truncate(time.Second), Thresholds: updated(earlier.Thresholds, run, knobs, log)}
	return run, writeFolder(dir, run, profiles.With(tuned))
}

func show(display *progress.Display) func(harness.Progress) {
	return func(p harness.Progress) { display.Show(p.Experiment, p.Done, p.Total, p.Elapsed, p.Budget) }
}

// withoutIdle drops the knobs that can make no difference on one thread, if that
// is all there is.
func withoutIdle(knobs []suite.Knob, log io.Writer) []suite.Knob {
	return slices.DeleteFunc(knobs, func(k suite.Knob) bool {
		idle := k.NeedsThreads() && runtime.GOMAXPROCS(0) == 1
		if idle {
			fmt.Fprintf(log, "notice: not tuning %s, since GOMAXPROCS is 1\n", k.Name)
		}
		return idle
	})
}

// ErrInterrupted is the error of a run whose context ended.
var ErrInterrupted = errors.New("interrupted")

// updated returns the earlier thresholds with what this run concluded, and with
// results in the folder that they lack. It says where that is not what the table
// would lead one to expect.
func updated(earlier map[string]profile.Value, run *result.Run, knobs []suite.Knob, log io.Writer) map[string]profile.Value {
	values := map[string]profile.Value{}
	maps.Copy(values, earlier)
	for _, c := range run.Cutoffs {
		fresh := c.Started.Equal(run.Started)
		if _, stored := values[c.Name]; c.Conclusive() && (fresh || !stored) {
			values[c.Name] = c.Tuned
		}
		if !fresh && slices.ContainsFunc(knobs, func(k suite.Knob) bool { return k.Name == c.Name }) {
			fmt.Fprintf(log, "notice: %s: an earlier run got further than this one, so its result stands\n", c.Name)
		}
		if value, stored := values[c.Name]; stored && value != c.Tuned {
			fmt.Fprintf(log, "notice: %s: the profile keeps its value, %v\n", c.Name, value)
		}
	}
	return values
}

// inTableOrder sorts the results as the suite lists them, not as they were made.
func inTableOrder(run *result.Run) {
	knobs := suite.Knobs()
	order := func(a, b string) int {
		place := func(name string) int {
			return slices.IndexFunc(knobs, func(k suite.Knob) bool { return strings.HasPrefix(name+"/", k.Name+"/") })
		}
		if d := place(a) - place(b); d != 0 {
			return d
		}
		return strings.Compare(a, b)
	}
	slices.SortFunc(run.Comparisons, func(a, b result.Comparison) int { return strings.Compare(a.Name, b.Name) })
	slices.SortFunc(run.Cutoffs, func(a, b result.Cutoff) int { return order(a.Name, b.Name) })
	slices.SortFunc(run.Crossovers, func(a, b result.Crossover) int { return order(a.Name, b.Name) })
}

// WarnOfUnknown reports each threshold in a profile file that this build lacks.
func WarnOfUnknown(log io.Writer, path string, file profile.File) {
	known := kernels.Thresholds{}.Names()
	for _, p := range file {
		for _, name := range slices.Sorted(maps.Keys(p.Thresholds)) {
			if !slices.Contains(known, name) {
				fmt.Fprintf(log, "warning: %s: keeping %v\n", path, suggest.Unknown("threshold", name, known))
			}
		}
	}
}
