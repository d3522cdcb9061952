package tuner

import (
	"context"
	"fmt"
	"io"
	"path"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/param"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/profile"
)

// This file is verify for the thresholds of a library.

// StoredParams returns those that a profile file has for this machine, and whether it has any of the kernels' too. A
// file without params has only the kernels', whatever else may be wrong with it.
func StoredParams(path string) (stored []param.Stored, hasKernels bool, err error) {
	file, _ := profile.Read(profilePath(path)) // Verify reports what is wrong with it
	if !file.HasParams() {
		return nil, true, nil
	}
	p, fits := file.For(profile.Host())
	if !fits {
		return nil, false, fmt.Errorf("%s has no profile for this machine, which is %v", path, profile.Host())
	}
	stored = param.StoredIn(p)
	return stored, len(p.Thresholds) > len(stored) || len(stored) == 0, nil
}

// OnlyParams returns the stored thresholds that match any of some patterns, and the patterns that match none.
func OnlyParams(stored []param.Stored, patterns []string) (kept []param.Stored, unmatched []string) {
	matches := func(pattern string, s param.Stored) bool {
		ok, _ := path.Match(pattern, s.Name) // a bad pattern matches nothing
		return ok || pattern == s.Name
	}
	kept = slices.DeleteFunc(slices.Clone(stored), func(s param.Stored) bool {
		return !slices.ContainsFunc(patterns, func(pattern string) bool { return matches(pattern, s) })
	})
	return kept, slices.DeleteFunc(slices.Clone(patterns), func(pattern string) bool {
		return slices.ContainsFunc(stored, func(s param.Stored) bool { return matches(pattern, s) })
	})
}

// UnknownParam returns the error of a pattern that matches none of some stored thresholds.
func UnknownParam(pattern string, stored []param.Stored) error {
	var names []string
	for _, s := range stored {
		names = append(names, s.Name)
	}
	return suggest.Unknown("threshold", pattern, names)
}

// VerifyParams tunes some of the stored thresholds again, each with its stored value as the one to beat, and all the
// others at theirs. Without a budget, each has the one of tune param.
func VerifyParams(ctx context.Context, o param.Options, all, chosen []param.Stored, log io.Writer) ([]Check, error) {
	var jobs []param.Job
	for _, s := range all {
		job := param.JobOf(s)
		job.IsSettled = !slices.ContainsFunc(chosen, func(c param.Stored) bool { return c.Name == s.Name })
		jobs = append(jobs, job)
		o.Tags, o.SkipEverywhere = s.Tags, s.Skip
	}
	if o.Budget == 0 {
		o.Budget = time.Duration(len(chosen)) * param.DefaultBudget
	}
	results, err := param.Run(ctx, o, jobs, log)
	var checks []Check
	for _, r := range results {
		check := Check{
			Name: r.Name, Stored: result.Value(r.Current.Count()), Best: result.Value(r.Best.Count()), Gain: r.Gain,
			Verdict: Undecided,
		}
		switch {
		case judge(r.Gain) == race.Worse:
			check.Verdict = Stale
		case r.Settled && r.Gain.Estimate <= 1+staleMargin.Tolerance:
			check.Verdict = Fresh
		}
		checks = append(checks, check)
	}
	return checks, err
}
