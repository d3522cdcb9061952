package tuner

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/kernels"
)

// activeValues loads a profile, unless path is "", and returns the thresholds in use.
func activeValues(path string, log io.Writer) (harness.Values, error) {
	if path != "" {
		if err := kernels.LoadProfile(profilePath(path)); err != nil {
			return nil, err
		}
	}
	active, source := kernels.Active()
	for _, name := range source.Unknown {
		unknown := suggest.Unknown("threshold", name, active.Names())
		fmt.Fprintf(log, "warning: %s: ignoring %v\n", source.Path, unknown)
	}
	values := harness.Values{}
	for _, name := range active.Names() {
		values[name], _ = active.Get(name)
	}
	return values, nil
}

// Bench prints the kernels' timings under a profile, or the active one, in Go's
// benchmark format. It goes through them all count times, so that the lines of one
// benchmark are far enough apart to show how the machine wanders.
func Bench(
	ctx context.Context, w io.Writer, path string, knobs []suite.Knob, count int, log io.Writer,
) error {
	values, err := activeValues(path, log)
	if err != nil {
		return err
	}
	experiments := suite.Benchmarks(knobs)
	for i := range experiments {
		experiments[i].Precision = 1 // the fewest rounds will do
	}
	// The seed is fixed so that each pass has the same inputs. The budget is only a limit.
	options := harness.Options{Budget: time.Minute, Seed: 1, Values: values}
	out := format.NewWriter(w)
	for range count {
		run, err := harness.Run(ctx, options, experiments...)
		if err != nil {
			return err
		}
		for _, c := range run.Comparisons {
			for _, p := range c.Points {
				name := benchmarkName(c.Name, samples.Case{Size: p.Size, Input: p.Input})
				if err := out.Write(kernelsPackage, name, format.Timing(p.Calls, p.B)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
