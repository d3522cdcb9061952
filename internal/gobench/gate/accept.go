package gate

import (
	"context"
	"errors"
	"fmt"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// acceptTrailer is the key of the trailer by which a commit lets some regressions pass.
const acceptTrailer = "Accept-Regression"

// Acceptance returns the rule by which someone lets the benchmarks that match a pattern pass. origin says where.
func Acceptance(text, who, origin string) (verdict.Rule, error) {
	bench, err := pattern.ParseBench(text)
	if text == "" {
		err = errors.New("it is empty; give a pattern of benchmarks, or . for all")
	}
	if err != nil {
		return verdict.Rule{}, fmt.Errorf("%s: %w", origin, err)
	}
	return verdict.Rule{Bench: bench, AcceptedBy: who, Origin: origin}, nil
}

// acceptances returns a rule for each such trailer in the commits of the change.
func acceptances(ctx context.Context, base string) (rules []verdict.Rule, err error) {
	trailers, err := build.Commits{}.Trailers(ctx, base, acceptTrailer)
	if err != nil {
		return nil, fmt.Errorf("cannot read the commits of the change: %w", err)
	}
	for _, t := range trailers {
		origin := fmt.Sprintf("the trailer %q of %.12s", acceptTrailer+": "+t.Value, t.Commit)
		rule, err := Acceptance(t.Value, fmt.Sprintf("%s in %.12s", t.Author, t.Commit), origin)
		if err != nil {
			return nil, err
		}
		rules = append(rules, rule)
	}
	return rules, nil
}
