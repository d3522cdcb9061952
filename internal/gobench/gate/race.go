package gate

import (
	"context"
	"errors"
	"fmt"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/present/progress"
)

// race times the benchmarks until each is closed or the budget ends.
func (g *gate) race(ctx context.Context) (*driver.Layouts, error) {
	cases := make([][]*driver.Benchmark, len(g.benchmarks))
	for c, b := range g.benchmarks {
		cases[c] = []*driver.Benchmark{&b.Benchmark}
	}
	layouts := driver.NewLayouts(g.Options.Options, cases)
	defer layouts.Close()
	display := progress.New(g.log)
	defer display.Close()

	source := shownSource{Layouts: layouts, gate: g, display: display}
	until := race.After(child.NewClock(), g.Budget)
	err := race.Run(ctx, driver.NewStage(len(cases)), source, g.rule(layouts.Declared), until)
	if errors.Is(err, race.ErrOutOfTime) {
		g.judge(layouts.Declared) // with the rounds of the pass that was cut short
		return layouts, nil
	}
	return layouts, err
}

// rule asks for a round of each benchmark that is still open. It reads the benchmarks' own
// runs, since the stage has only their times.
func (g *gate) rule(declared benchfmt.UnitMetadataMap) race.RuleFunc {
	return func(*samples.Stage) []race.Request {
		g.judge(declared)
		var pass []race.Request
		for c, b := range g.benchmarks {
			if !b.closed {
				pass = append(pass, race.Request{Case: c, Arms: []int{driver.Before, driver.After}})
			}
		}
		return pass
	}
}

// judge brings the rows of the open benchmarks up to date.
func (g *gate) judge(declared benchfmt.UnitMetadataMap) {
	tests := 0
	for _, b := range g.benchmarks {
		tests += b.tests()
	}
	for _, b := range g.benchmarks {
		switch {
		case b.closed:
		case b.Fault != nil:
			key := b.Key(format.TimeUnit)
			g.report(key, *b.Fault)
			b.rows = []verdict.Row{faultRow(key, *b.Fault)}
			b.closed = true
		default:
			b.judge(g.Rules, tests, declared)
		}
	}
}

// A shownSource shows the progress of the race before each round.
type shownSource struct {
	*driver.Layouts
	gate    *gate
	display *progress.Display
}

func (s shownSource) Round(
	ctx context.Context, stage *samples.Stage, r race.Request, until race.Deadline,
) (samples.Round, error) {
	closed := 0
	for _, b := range s.gate.benchmarks {
		if b.closed {
			closed++
		}
	}
	// A log gets a line for each new step, so a step is many layouts.
	const layoutsPerStep = 10
	upTo := (s.Count + layoutsPerStep - 1) / layoutsPerStep * layoutsPerStep
	step := fmt.Sprint("benchmarks, on layouts up to ", upTo)
	s.display.Show(step, closed, len(s.gate.benchmarks), until.Now(), s.gate.Budget)
	return s.Layouts.Round(ctx, stage, r, until)
}
