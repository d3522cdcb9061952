package tuner

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/tuner/config"
	"github.com/crossover/crossover/kernels"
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

	// Withdrawn has the values that beat Stored near the crossover, and lost to it on other sizes.
	Withdrawn []result.Withdrawal `json:"withdrawn,omitzero"`
}

// A KernelCheck is a kernel under all the stored thresholds, against itself under the defaults.
type KernelCheck struct {
	Name    string            `json:"name"`
	Speedup result.Ratio      `json:"speedup"`
	Slower  []result.Slowdown `json:"slower,omitzero"`
	Verdict string            `json:"verdict"`
}

// A Verification is what [Verify] finds.
type Verification struct {
	Thresholds []Check       `json:"thresholds"`
	Kernels    []KernelCheck `json:"kernels"`
}

// Has reports whether any threshold or kernel has that verdict.
func (v Verification) Has(verdict string) bool {
	return slices.ContainsFunc(v.Thresholds, func(c Check) bool { return c.Verdict == verdict }) ||
		slices.ContainsFunc(v.Kernels, func(c KernelCheck) bool { return c.Verdict == verdict })
}

// Verify checks each threshold that the profile stores, and the config selects. First the stored values meet the
// defaults, as a run's values do in its audits. Then each is tuned, with the stored value as the one to beat.
func Verify(ctx context.Context, path string, c *config.Config, log io.Writer) (Verification, error) {
	start := time.Now()
	values, err := activeValues(path, log)
	if err != nil {
		return Verification{}, err
	}
	knobs, err := storedKnobs(path, c, log)
	if err != nil {
		return Verification{}, err
	}
	options := harness.Options{Budget: max(c.Budget/3, 1), Seed: c.Seed, Values: values}
	audits, err := measure(ctx, options, auditsOf(knobs, values), log)
	if err != nil {
		return Verification{}, err
	}
	var challenges []harness.Experiment
	for _, k := range knobs {
		challenges = append(challenges, k.Challenge(values[k.Name]))
	}
	options.Budget = max(c.Budget-time.Since(start), 1)
	run, err := measure(ctx, options, challenges, log)
	if err != nil {
		return Verification{}, err
	}
	return verificationOf(knobs, run.Cutoffs, audits.Comparisons), nil
}

// auditsOf returns the audit of each stored value that is not the default, and of each kernel that those can affect.
func auditsOf(knobs []suite.Knob, values harness.Values) []harness.Experiment {
	var audits []harness.Experiment
	var moved []suite.Knob
	for _, k := range knobs {
		if audit, differs := k.Audit(values[k.Name]); differs {
			audits = append(audits, audit)
			moved = append(moved, k)
		}
	}
	return append(audits, suite.Audits(moved)...)
}

func verificationOf(knobs []suite.Knob, cutoffs []result.Cutoff, audits []result.Comparison) Verification {
	v := Verification{Kernels: []KernelCheck{}}
	for _, cutoff := range cutoffs {
		knob := knobs[slices.IndexFunc(knobs, func(k suite.Knob) bool { return k.Name == cutoff.Name })]
		v.Thresholds = append(v.Thresholds, Check{
			Name:      cutoff.Name,
			Stored:    cutoff.Default,
			Best:      cutoff.Tuned,
			Gain:      cutoff.Gain,
			Verdict:   verdictOn(cutoff, knob.FindsSizes()),
			Withdrawn: cutoff.Withdrawn,
		})
	}
	for _, audit := range audits {
		verdict := verdictOfAudit(audit)
		at := slices.IndexFunc(v.Thresholds, func(c Check) bool { return c.Name == audit.Name })
		if at < 0 {
			v.Kernels = append(v.Kernels, KernelCheck{audit.Name, audit.Speedup, audit.Slower, verdict})
			continue
		}
		switch check := &v.Thresholds[at]; {
		case verdict == Stale && check.Verdict != Stale:
			def, _ := kernels.Thresholds{}.Get(check.Name)
			check.Best, check.Gain, check.Verdict = result.Value(def), audit.Speedup.Inverse(), Stale
		case verdict == Undecided && check.Verdict == Fresh:
			check.Verdict = Undecided
		}
	}
	return v
}

// verdictOfAudit judges stored values, which are B, against the defaults.
func verdictOfAudit(audit result.Comparison) string {
	loss := audit.Speedup.Inverse()
	switch {
	case judge(loss) == race.Worse:
		return Stale
	case math.Log(loss.High) <= staleMargin.Tolerance:
		return Fresh
	}
	return Undecided
}

func judge(loss result.Ratio) race.Outcome {
	return staleMargin.JudgeBounds(math.Log(loss.Estimate), math.Log(loss.Low), math.Log(loss.High))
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
	loss := judge(c.Gain)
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

// Print writes a row for each threshold, and then a sentence on each thing that the rows cannot say.
func (v Verification) Print(w io.Writer) error {
	t := &table.Table{Header: []string{"threshold", "stored", "best", "gain", "verdict"}}
	var remarks []string
	for _, c := range v.Thresholds {
		gain := "-"
		if c.Best != c.Stored {
			gain = c.Gain.String()
		}
		t.Add(c.Name, c.Stored.String(), c.Best.String(), gain, c.Verdict)
		for _, withdrawal := range c.Withdrawn {
			remarks = append(remarks, fmt.Sprintf("%s: %v.", c.Name, withdrawal))
		}
	}
	for _, k := range v.Kernels {
		if k.Verdict != Fresh {
			remarks = append(remarks, fmt.Sprintf("With the stored values, %s is %v as fast as by default: %s.",
				k.Name, k.Speedup, k.Verdict))
		}
		for _, slowdown := range k.Slower {
			remarks = append(remarks, fmt.Sprintf("With the stored values, %s is %v.", k.Name, slowdown))
		}
	}
	if err := t.Text(w); err != nil || len(remarks) == 0 {
		return err
	}
	_, err := fmt.Fprintf(w, "\n%s\n", strings.Join(remarks, "\n"))
	return err
}
