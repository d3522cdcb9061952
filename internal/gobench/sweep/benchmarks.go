package sweep

import (
	"context"
	"fmt"
	"slices"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/names"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/search"
)

// benchmarks is the search.Runner of Go benchmarks.
type benchmarks struct {
	Options
	driver   *driver.Driver
	contests map[*search.Sweeper]*contest
}

func (o Options) sweepBenchmarks(ctx context.Context) ([]*search.Sweeper, error) {
	workspace, err := o.NewWorkspace(ctx)
	if err != nil {
		return nil, err
	}
	defer workspace.Close()
	programs, err := o.buildPrograms(ctx, workspace)
	if err != nil {
		return nil, err
	}
	limited, until, cancel := o.withBudget(ctx)
	defer cancel()
	const discoveryShare = 0.4
	tables, err := o.findTables(limited, programs, until.Share(discoveryShare))
	if err != nil {
		return nil, err
	}
	b := &benchmarks{Options: o, driver: driver.New(o.Options, workspace), contests: map[*search.Sweeper]*contest{}}
	var sweepers []*search.Sweeper
	for _, t := range tables {
		p := programs[slices.IndexFunc(programs, func(p *program) bool { return p.ImportPath == t.Group })]
		c := o.newContest(limited, p, t)
		b.contests[c.Sweeper], sweepers = c, append(sweepers, c.Sweeper)
	}
	return sweepers, unlessOutOfTime(ctx, limited, o.search(limited, sweepers, b, until))
}

// findTables runs each benchmark once, and arranges those that report the unit.
func (o Options) findTables(ctx context.Context, programs []*program, until race.Deadline) ([]*names.Table, error) {
	var all []names.Name
	var units, unseen []string
	for _, p := range programs {
		for _, top := range p.tops {
			if until.Allow(ctx, 0) != nil {
				unseen = append(unseen, top)
				continue
			}
			found, err := p.discover(ctx, o, top)
			if err != nil {
				return nil, err
			}
			if fault := found.Failure(top); ctx.Err() != nil {
				unseen = append(unseen, top)
			} else if fault != nil {
				o.warn(fmt.Sprintf("using only the sub-benchmarks that ran, since %s %v", top, fault))
			}
			for _, name := range found.Leaves {
				reported := found.First(name).Units
				if units = append(units, reported...); slices.Contains(reported, o.Unit) {
					all = append(all, names.Name{Text: name, Group: p.ImportPath})
				}
			}
		}
	}
	if len(unseen) > 0 {
		o.warn("there was no time for " + someOf(unseen) + "; see --bench and --budget")
	}
	if len(units) == 0 {
		return nil, fmt.Errorf("no benchmark that matches %q gave a result", o.Bench)
	}
	if err := o.checkUnit(units); err != nil {
		return nil, err
	}
	return o.arrange(names.Arrange(all, o.Hints))
}

// Take runs the candidates of each order side by side.
func (b *benchmarks) Take(ctx context.Context, orders []search.Order, until race.Deadline) ([]search.Outcome, error) {
	outcomes := make([]search.Outcome, len(orders))
	var requests []driver.GroupRequest
	var asked []int // the order of each request
	for i, order := range orders {
		c := b.contests[order.Sweeper]
		if until.Allow(ctx, 0) != nil {
			break
		}
		request := driver.GroupRequest{Group: c.group(order.Size), Whole: order.Whole}
		for _, arm := range order.Arms {
			if e, err := c.entry(ctx, order.Size, arm); err == nil {
				request.Members = append(request.Members, e.Member)
			} else if ctx.Err() == nil {
				outcomes[i].Dropped = append(outcomes[i].Dropped, c.drop(order.Size, arm, err))
			}
		}
		if len(request.Members) < len(order.Arms) {
			continue
		}
		var err error
		if request.Binary, err = c.program.binary(ctx, order.Index); err != nil {
			return outcomes, err
		}
		requests, asked = append(requests, request), append(asked, i)
	}
	for i, result := range b.driver.Compare(ctx, requests, until) {
		outcomes[asked[i]] = b.outcomeOf(orders[asked[i]], result)
	}
	return outcomes, ctx.Err()
}

func (b *benchmarks) outcomeOf(order search.Order, result driver.GroupResult) search.Outcome {
	c := b.contests[order.Sweeper]
	o := search.Outcome{Took: result.Took, Stale: result.Unshared}
	if result.Reason != nil {
		const apart = "At size %d the candidates ran apart, since beside the others one %s."
		note(c.Sweeper, fmt.Sprintf(apart, order.Size, inOneLine(result.Reason)))
	}
	for i, fault := range result.Faults {
		if fault != nil {
			o.Dropped = append(o.Dropped, c.drop(order.Size, order.Arms[i], fault))
		}
	}
	for i, run := range result.Runs {
		arm := order.Arms[i]
		value, isReported := run.Values[b.Unit]
		err := c.noteTime(order.Size, arm, run.Nanoseconds())
		if !isReported || value < 0 {
			err = fmt.Errorf("reports no %s, or less than none", b.Unit)
		}
		if err != nil {
			o.Dropped = append(o.Dropped, c.drop(order.Size, arm, err))
		}
		o.Round.Arms = append(o.Round.Arms, arm)
		o.Round.Calls = append(o.Round.Calls, run.Iterations)
		o.Round.Ns = append(o.Round.Ns, b.figureOf(value))
	}
	return o
}
