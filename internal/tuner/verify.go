package tuner

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/tuner/config"
)

// What a check can find of a stored threshold.
const (
	Fresh     = "fresh"
	Stale     = "stale"
	Undecided = "undecided"
)

// A Check is a stored threshold against its neighbours.
type Check struct {
	Name    string       `json:"name"`
	Stored  result.Value `json:"stored"`
	Best    result.Value `json:"best"`
	Gain    result.Ratio `json:"gain"` // the time of Stored over that of Best
	Verdict string       `json:"verdict"`
}

// Verify races each threshold that the profile stores, and the config selects,
// against its neighbours.
func Verify(ctx context.Context, path string, c *config.Config, log io.Writer) (checks []Check, _ error) {
	values, err := activeValues(path, log)
	if err != nil {
		return nil, err
	}
	file, err := profile.Read(profilePath(path))
	if err != nil {
		return nil, err
	}
	stored, _ := file.For(profile.Host())
	var experiments []harness.Experiment
	for _, k := range withoutIdle(slices.DeleteFunc(c.Knobs(), func(k suite.Knob) bool { _, ok := stored.Thresholds[k.Name]; return !ok }), log) {
		experiments = append(experiments, k.Challenge(values[k.Name]))
	}
	if len(experiments) == 0 {
		return nil, fmt.Errorf("%s stores none of the thresholds to verify", path)
	}
	display := progress.New(log)
	defer display.Close()
	run, err := harness.Run(ctx, harness.Options{Budget: c.Budget, Seed: c.Seed, Values: values, Progress: show(display)}, experiments...)
	if err != nil {
		return nil, err
	}
	inTableOrder(run)
	for _, k := range run.Cutoffs {
		checks = append(checks, check(k))
	}
	return checks, nil
}

// check calls a value stale if a neighbour is confidently faster, and by twice the
// band in the estimate: a value at the edge of its band must not flicker.
func check(k result.Cutoff) Check {
	c := Check{k.Name, k.Default, k.Tuned, k.Gain, Fresh}
	switch {
	case k.Gain.Low > 1.01 && k.Gain.Estimate > 1.02:
		c.Verdict = Stale
	case k.Status == result.OutOfTime || k.Status == result.Crowded:
		c.Verdict = Undecided
	}
	return c
}

// Checks returns a row for each check.
func Checks(checks []Check) *table.Table {
	t := &table.Table{Header: []string{"threshold", "stored", "best", "gain", "verdict"}}
	for _, c := range checks {
		gain := "-"
		if c.Best != c.Stored {
			gain = c.Gain.String()
		}
		t.Add(c.Name, c.Stored.String(), c.Best.String(), gain, c.Verdict)
	}
	return t
}
