package tuner

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/tuner/config"
)

// What a check can find of a stored threshold.
const (
	Fresh     = "fresh"     // it was timed, and loses at most 2% to any other value
	Stale     = "stale"     // it surely loses to another, and by over 2% in the estimate
	Undecided = "undecided" // anything else
)

// A Check is a stored threshold against the best value on this machine.
type Check struct {
	Name    string       `json:"name"`
	Stored  result.Value `json:"stored"`
	Best    result.Value `json:"best"`
	Gain    result.Ratio `json:"gain"` // the time of Stored over that of Best
	Verdict string       `json:"verdict"`
}

// Verify tunes each threshold that the profile stores, and the config selects, with the stored
// value as the one to beat.
func Verify(ctx context.Context, path string, c *config.Config, log io.Writer) ([]Check, error) {
	values, err := activeValues(path, log)
	if err != nil {
		return nil, err
	}
	knobs, err := storedKnobs(path, c, log)
	if err != nil {
		return nil, err
	}
	var experiments []harness.Experiment
	byName := map[string]suite.Knob{}
	for _, k := range knobs {
		experiments = append(experiments, k.Challenge(values[k.Name]))
		byName[k.Name] = k
	}
	run, err := measure(ctx, harness.Options{Budget: c.Budget, Seed: c.Seed, Values: values}, experiments, log)
	if err != nil {
		return nil, err
	}
	var checks []Check
	for _, cutoff := range run.Cutoffs {
		checks = append(checks, Check{
			Name:    cutoff.Name,
			Stored:  cutoff.Default,
			Best:    cutoff.Tuned,
			Gain:    cutoff.Gain,
			Verdict: verdictOn(cutoff, byName[cutoff.Name].FindsSizes()),
		})
	}
	return checks, nil
}

func storedKnobs(path string, c *config.Config, log io.Writer) ([]suite.Knob, error) {
	file, err := profile.Read(profilePath(path))
	if err != nil {
		return nil, err
	}
	stored, _ := file.For(profile.Host())
	var knobs []suite.Knob
	for _, k := range c.Knobs() {
		if _, found := stored.Thresholds[k.Name]; found {
			knobs = append(knobs, k)
		}
	}
	knobs, err = runnable(knobs, log)
	if err == nil && len(knobs) == 0 {
		err = fmt.Errorf("%s stores none of the thresholds to verify", path)
	}
	return knobs, err
}

// staleMargin is twice the band, so that a value at the edge of its band does not flicker.
var staleMargin = race.Margin{Tolerance: math.Log(1.02)}

// verdictOn judges the default of a cutoff, which is the stored value. anySize says that the
// value must suit all sizes, and not only some that the user chose.
func verdictOn(c result.Cutoff, anySize bool) string {
	loss := staleMargin.JudgeBounds(math.Log(c.Gain.Estimate), math.Log(c.Gain.Low), math.Log(c.Gain.High))
	switch {
	case loss == race.Worse:
		return Stale
	case !c.HasBand():
		return Undecided
	case anySize && int(c.Default) > slices.Max(c.Sizes): // no call reached it
		return Undecided
	case loss == race.Same:
		return Fresh
	}
	return Undecided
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
