// Package tuner runs the kernels' suite, and keeps what it finds in a folder.
//
// [Run] takes the thresholds that a config selects, has package suite make their experiments,
// and hands those to package harness, which saves every timing in the folder. From the results
// it updates the folder's profile, and writes the tables, the report and the files for benchstat.
// The profile is also where the next run into that folder starts from.
//
// [Verify] makes the same experiments with a profile's values in the place of the defaults, and
// says which of them lose. [Bench] times the kernels for benchstat, [LoadRuns] computes results
// from saved samples, and [ReadProfiles] joins the profiles of several machines.
package tuner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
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
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/tuner/config"
)

// ErrInterrupted is the error of a run whose context ended.
var ErrInterrupted = errors.New("interrupted")

// Run tunes the thresholds that the config selects and updates the folder, which keeps what it
// has for the others. Progress and warnings go to log.
func Run(ctx context.Context, c *config.Config, dir string, log io.Writer) (*result.Run, error) {
	start := time.Now()
	knobs, err := runnable(c.Knobs(), log)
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
	profiles, err := readOwnProfiles(dir, log)
	if err != nil {
		return nil, err
	}
	host := profile.Host()
	earlier, _ := profiles.For(host)
	values := harness.Values{}
	for name, value := range earlier.Thresholds {
		values[name] = int(value)
	}

	run, err := measure(ctx, harness.Options{
		Budget: max(c.Budget-timeForFiles(c.Budget)-time.Since(start), 1),
		Seed:   c.Seed,
		Values: values,
		Dir:    dir,
		Resume: c.Resume,
	}, experiments, log)
	if err != nil && ctx.Err() != nil {
		return nil, fmt.Errorf("%w; the samples so far are in %s, the profile is as it was, and --resume goes on",
			ErrInterrupted, dir)
	}
	if err != nil {
		return nil, err
	}
	run.Folder = folderName(dir)
	tuned := profile.Profile{
		Machine:    host,
		Tuned:      run.Started.Truncate(time.Second),
		Thresholds: updated(earlier.Thresholds, run, knobs, log),
	}
	return run, writeFolder(dir, run, profiles.With(tuned))
}

// timeForFiles returns the part of a budget that is kept for writing the folder. Most of it
// goes to the report's plots, and some to the link that go run makes before the program starts.
func timeForFiles(budget time.Duration) time.Duration { return min(budget/16, 3*time.Second) }

func readOwnProfiles(dir string, log io.Writer) (profile.File, error) {
	path := filepath.Join(dir, ProfileName)
	profiles, err := profile.Read(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; repair the file, move it away, or choose another folder", err)
	}
	warnOfUnknown(log, path, profiles)
	return profiles, nil
}

// measure makes some experiments with a display of progress, and returns the results in the
// suite's order.
func measure(
	ctx context.Context, opts harness.Options, experiments []harness.Experiment, log io.Writer,
) (*result.Run, error) {
	display := progress.New(log)
	defer display.Close()
	opts.Progress = func(p harness.Progress) { display.Show(p.Experiment, p.Done, p.Total, p.Elapsed, p.Budget) }
	run, err := harness.Run(ctx, opts, experiments...)
	if err != nil {
		return nil, err
	}
	inTableOrder(run)
	return run, nil
}

// runnable returns the knobs as this machine can tune them, and says what it has changed.
func runnable(knobs []suite.Knob, log io.Writer) ([]suite.Knob, error) {
	knobs = slices.DeleteFunc(knobs, func(k suite.Knob) bool {
		why := whyIdle(k, runtime.GOMAXPROCS(0), cpu.Best())
		if why != "" {
			fmt.Fprintf(log, "notice: not tuning %s, since %s\n", k.Name, why)
		}
		return why != ""
	})
	return fitInMemory(knobs, float64(machine.Detect().Memory.Value)/2, log)
}

// whyIdle says why a knob does nothing with so many threads on a code path, if it does not.
func whyIdle(k suite.Knob, threads int, path cpu.Path) string {
	switch {
	case k.NeedsThreads() && threads == 1:
		return "GOMAXPROCS is 1"
	case k.NeedsVectors() && !path.Has(cpu.AVX2):
		return "the code path has no AVX2"
	}
	return ""
}

var (
	brandNoise = regexp.MustCompile(`\((r|tm)\)|@.*|\b(cpu|processor)\b`)
	nameWord   = regexp.MustCompile(`[a-z0-9]+`)
)

// DefaultDir returns the folder under results/ that is named for this machine.
func DefaultDir() string {
	m := profile.Host()
	brand := brandNoise.ReplaceAllString(strings.ToLower(m.CPU), "")
	name := fmt.Sprintf("%s %d %d %s %s", brand, m.Family, m.Model, m.Arch, m.Path)
	return filepath.Join("results", strings.Join(nameWord.FindAllString(name, -1), "-"))
}
