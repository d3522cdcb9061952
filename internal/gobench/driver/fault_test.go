package driver

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/record"
)

func TestEarlierBenchmarksRunOnlyIfTheBaseMayNeedThem(t *testing.T) {
	crash := errors.New("fails")
	for name, c := range map[string]struct {
		errs          [2]error
		isTrace, want bool
	}{
		"both sides fail":            {errs: [2]error{crash, crash}, want: true},
		"only the working tree does": {errs: [2]error{record.After: crash}},
		"a trace has no base":        {errs: [2]error{record.After: crash}, isTrace: true, want: true},
	} {
		t.Run(name, func(t *testing.T) {
			b := &Benchmark{Name: "BenchmarkLast", Earlier: []string{"BenchmarkFirst"}}
			failed := &task{Request: Request{Benchmark: b, Trace: c.isTrace}, failure: &failure{}}
			failed.failure.errs = c.errs
			remedies := (&Driver{options: Options{Bench: "."}}).remedies(failed)
			got := slices.ContainsFunc(remedies, func(r remedy) bool { return strings.Contains(r.company, "First") })
			if got != c.want {
				t.Errorf("got the remedies %+v; want the earlier benchmark among them: %v", remedies, c.want)
			}
		})
	}
}
