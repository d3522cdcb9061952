package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// Commands are programs to compare, as the user gives them.
type Commands struct {
	Lines   []string // each with {n} where the size goes
	Labels  []string // for the first so many
	Sizes   []string // LO:HI or A,B,C, after NAME= for another name than n
	Prepare string   // runs before each, and is not timed
	Check   bool     // their outputs must agree
	Shell   bool
}

// commands is the search.Runner of commands.
type commands struct {
	Options
	templates []template
	prepare   *template
	rows      map[*search.Sweeper]*commandRow
}

// A commandRow is the state of one sweep.
type commandRow struct {
	fixed setting                 // the other dimension, if any
	times []map[int]time.Duration // by arm, and then by size: the least so far
}

func (o Options) sweepCommands(ctx context.Context) ([]*search.Sweeper, error) {
	c := &commands{Options: o, rows: map[*search.Sweeper]*commandRow{}}
	dimensions, err := c.parse()
	if err != nil {
		return nil, err
	}
	sweepers := c.start(dimensions)
	limited, until, cancel := o.withBudget(ctx)
	defer cancel()
	return sweepers, unlessOutOfTime(ctx, limited, o.search(limited, sweepers, c, until))
}

// parse returns the dimensions, with the one to sweep first.
func (c *commands) parse() (dimensions []dimension, err error) {
	switch {
	case len(c.Lines) < 2:
		return nil, errors.New("a sweep needs at least two of --command")
	case len(c.Labels) > len(c.Lines):
		return nil, errors.New("there are more of --label than of --command")
	case len(c.Sizes) == 0 || len(c.Sizes) > 2:
		return nil, errors.New("--command needs --sizes, such as 1:1000000, for each of one or two dimensions")
	case c.Unit != format.TimeUnit:
		return nil, fmt.Errorf("commands are compared by their time, and not by %s", c.Unit)
	}
	for _, line := range append(slices.Clone(c.Lines), c.Prepare) {
		if !c.Shell && hasOperator(line) {
			c.warn(fmt.Sprintf("no shell runs %q, so each of its words is an argument; see --shell", line))
		}
	}
	for _, line := range c.Lines {
		t, err := parseTemplate(line, c.Shell)
		if err != nil {
			return nil, err
		}
		c.templates = append(c.templates, t)
	}
	if c.Prepare != "" {
		t, err := parseTemplate(c.Prepare, c.Shell)
		if err != nil {
			return nil, err
		}
		c.prepare = &t
	}
	for _, text := range c.Sizes {
		d, err := parseDimension(text)
		switch {
		case err != nil:
			return nil, err
		case len(dimensions) > 0 && dimensions[0].name == d.name:
			return nil, fmt.Errorf("--sizes gives %s twice; name the other dimension, as in --sizes m=1:100", d.name)
		case !slices.ContainsFunc(c.templates, func(t template) bool { return t.has(d.name) }) &&
			(c.prepare == nil || !c.prepare.has(d.name)):
			return nil, fmt.Errorf("no command has {%s}, where the size goes", d.name)
		}
		dimensions = append(dimensions, d)
	}
	swept := slices.IndexFunc(dimensions, func(d dimension) bool { return d.name == cmp.Or(c.Size, "n") })
	if swept < 0 && c.Size != "" {
		return nil, fmt.Errorf("--size %s names none of --sizes", c.Size)
	}
	if swept > 0 {
		slices.Reverse(dimensions)
	}
	return dimensions, nil
}

// start returns a sweep for each value of the second dimension.
func (c *commands) start(dimensions []dimension) (sweepers []*search.Sweeper) {
	const factor, fewestSizes, mostSizes, fewestRows, mostRows = 3, 6, 30, 4, 6
	labels := slices.Concat(c.Labels, c.Lines[len(c.Labels):])
	for i, label := range labels {
		if slices.Contains(labels[:i], label) {
			labels[i] = fmt.Sprintf("%s #%d", label, i+1)
		}
	}
	arms := map[int][]int{}
	for _, size := range dimensions[0].steps(factor, fewestSizes, mostSizes) {
		for arm := range labels {
			arms[size] = append(arms[size], arm)
		}
	}
	add := func(name string, fixed setting, slice *result.Slice) {
		field := &samples.Field{
			Candidates: labels, Origin: samples.Commands, Metric: c.Unit, SizeName: dimensions[0].name, Slice: slice,
		}
		s := search.NewSweeper(&samples.Experiment{Kind: samples.Sweep, Name: name, Field: field}, arms)
		if dimensions[0].isRange {
			s.Reach = [2]int(dimensions[0].sizes)
		}
		c.rows[s] = &commandRow{fixed: fixed}
		for range labels {
			c.rows[s].times = append(c.rows[s].times, map[int]time.Duration{})
		}
		sweepers = append(sweepers, s)
	}
	name := strings.Join(labels, " or ")
	if len(dimensions) == 1 {
		add(name, setting{}, nil)
		return sweepers
	}
	other := dimensions[1]
	for _, value := range other.steps(factor, fewestRows, mostRows) {
		slice := &result.Slice{Map: name, Name: other.name, Value: value}
		add(fmt.Sprintf("%s, %s=%d", name, other.name, value), setting{other.name: value}, slice)
	}
	return sweepers
}

// Take runs one command at a time, since any may wait or use several cores.
func (c *commands) Take(ctx context.Context, orders []search.Order, until race.Deadline) ([]search.Outcome, error) {
	outcomes := make([]search.Outcome, len(orders))
	for i, order := range orders {
		if until.Allow(ctx, 0) != nil {
			break
		}
		var err error
		if outcomes[i], err = c.round(ctx, order, until); err != nil {
			return outcomes, err
		}
	}
	return outcomes, ctx.Err()
}

func (c *commands) round(ctx context.Context, order search.Order, until race.Deadline) (o search.Outcome, _ error) {
	row, start := c.rows[order.Sweeper], until.Now()
	at := setting{order.Sweeper.Field.SizeName: order.Size}
	maps.Copy(at, row.fixed)
	arms := slices.Clone(order.Arms)
	if _, isWarm := row.times[arms[0]][order.Size]; !isWarm {
		arms, o.Dropped = c.affordable(order)
		if len(arms) < 2 {
			return search.Outcome{Dropped: order.Arms}, nil
		}
		if err := c.warmUp(ctx, order.Sweeper, arms, at); err != nil {
			return search.Outcome{}, err
		}
	}
	rand.Shuffle(len(arms), func(i, j int) { arms[i], arms[j] = arms[j], arms[i] })
	o.Round.Arms = arms
	for _, arm := range arms {
		took, err := c.time(ctx, c.templates[arm], at, nil)
		if err != nil {
			return search.Outcome{}, err
		}
		row.times[arm][order.Size] = min(cmp.Or(row.times[arm][order.Size], took), took)
		o.Round.Calls, o.Round.Ns = append(o.Round.Calls, 1), append(o.Round.Ns, float64(took))
	}
	o.Took = until.Now() - start
	return o, nil
}

// affordable divides the arms of a new size by whether their growth so far leaves time for it. The sizes of a first
// pass come in ascending order.
func (c *commands) affordable(order search.Order) (kept, dropped []int) {
	for _, arm := range order.Arms {
		times := c.rows[order.Sweeper].times[arm]
		largest := slices.Max(append(slices.Collect(maps.Keys(times)), -1))
		if largest > order.Size || forecast(times, order.Size) <= c.longestCall() {
			kept = append(kept, arm)
			continue
		}
		dropped = append(dropped, arm)
		label := order.Sweeper.Field.Candidates[arm]
		note(order.Sweeper, fmt.Sprintf("Above %d, %s would be too slow for the budget.", largest, label))
	}
	return kept, dropped
}
