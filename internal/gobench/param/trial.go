package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/stats"
)

// leastGain is what is worth an edit, as a logarithm.
const leastGain = 0.005

// A trial sets a point against the current one, in real builds, with the gate's runs and by the gate's judge. The point
// must gain on the benchmarks of its race, pass the tests, and then pass the gate on every selected benchmark.
type trial struct {
	point    point
	line     *line // or nil, if several knobs have moved
	number   int   // counting from 1
	isLeader bool  // it is expected to win

	affected []int   // the benchmarks that may do other work than at the current point
	weighed  []int   // those of them that the race has
	weight   float64 // their share of its benchmarks

	outcome   samples.Outcome
	gain      stats.Interval
	gains     bool       // surely
	rejection string     // why the gate fails it, if it does
	failing   format.Key // the row that does

	rows     []verdict.Row
	changed  []int    // the benchmarks that have a regression or an improvement
	unjudged []string // those that keep it from winning, for want of time
	tests    testRun
}

func (tr *trial) valueOn(l *line) result.Value { return result.Value(tr.point[l.knob]) }

// A court is a trial under way.
type court struct {
	*tuner
	*trial
	*match.Match
	tree    build.Tree
	entries []*match.Entry // for each benchmark
}

func (t *tuner) try(ctx context.Context, tr *trial, until race.Deadline) error {
	tr.gain.Radius = math.Inf(1)
	c := &court{tuner: t, trial: tr}
	defer t.workspace.RemoveLayouts(0)
	if err := c.open(ctx); err != nil {
		return err
	}
	// A value that skips work wins by much, and the tests mostly show that sooner than the trial would end.
	const firstTestShare = 0.2
	if tr.isLeader {
		if err := c.test(ctx, until.Share(firstTestShare)); err != nil {
			return err
		}
	}
	t.say("confirming " + t.describe(tr.point) + " in real builds")
	var err error
	if tr.gains, err = c.weigh(ctx, until); err == nil && tr.gains {
		err = c.judgeAll(ctx, until)
	}
	if err = cmp.Or(c.fault(), err); err != nil || tr.outcome != samples.Won {
		return err
	}
	return c.finishTests(ctx, until) // if the time ends first, the value has still won, and the result says so
}

// open builds both sides, and enters every benchmark.
func (c *court) open(ctx context.Context) (err error) {
	for i, k := range c.knobs {
		if err := k.Check(c.point[i]); err != nil {
			return drop{point: c.point, why: compileError{err}}
		}
	}
	if c.tree, err = c.treeAt(c.point); err != nil {
		return err
	}
	c.Match = &match.Match{
		Record: &record.Record{}, Rules: c.tuner.Rules, Sampler: driver.New(c.options(), c.workspace), Log: io.Discard,
	}
	pairs, tracers := make([]*build.Pair, len(c.packages)), make([]*driver.Tracer, len(c.packages))
	for b, l := range c.leaves {
		if pairs[l.pkg] == nil {
			if pairs[l.pkg], tracers[l.pkg], err = c.pairOf(ctx, l.pkg); err != nil {
				return err
			}
		}
		e := &match.Entry{
			Record: &record.Benchmark{Package: c.benchmarks[b].Package, Name: l.name},
			Benchmark: &driver.Benchmark{
				Pair: pairs[l.pkg], Name: l.name, Earlier: l.earlier, Took: l.took, Tracer: tracers[l.pkg],
			},
		}
		e.MayBeSpared = tracers[l.pkg] != nil && !slices.Contains(c.weighed, b)
		e.Record.AloneOnly = e.Benchmark.IsAloneOnly()
		c.entries, c.Record.Benchmarks = append(c.entries, e), append(c.Record.Benchmarks, e.Record)
	}
	return nil
}

func (t *tuner) treeAt(p point) (build.Tree, error) {
	return t.base.Edited("the source with "+t.describe(p), t.source.With(t.knobs, p))
}

// pairOf returns the two sides of a package, and a tracer if that can spare any benchmark.
func (c *court) pairOf(ctx context.Context, pkg int) (*build.Pair, *driver.Tracer, error) {
	if c.current == nil {
		c.current = make([]*build.Variant, len(c.packages))
	}
	if c.current[pkg] == nil {
		tree, err := c.treeAt(c.start())
		if err != nil {
			return nil, nil, err
		}
		if c.current[pkg], err = tree.Build(ctx, c.packages[pkg]); err != nil {
			return nil, nil, cmp.Or(ctx.Err(), tree.BuildError(err))
		}
	}
	moved, err := c.tree.Build(ctx, c.packages[pkg])
	if _, isOwn := errors.AsType[compileError](asCompileError(ctx, err)); isOwn {
		return nil, nil, drop{point: c.point, why: compileError{err}}
	} else if err != nil {
		return nil, nil, err
	}
	defer moved.Remove()
	pair := build.NewPair(c.current[pkg], moved)
	var tracer *driver.Tracer
	if len(c.weighed) < len(c.leaves) {
		tracer = c.SparingTracer(ctx, pair)
	}
	pair.Pad(func(why error) { c.warn(why.Error()) })
	return pair, tracer, nil
}

func (c *court) entriesOf(benchmarks []int) (entries []*match.Entry) {
	for _, b := range benchmarks {
		entries = append(entries, c.entries[b])
	}
	return entries
}

// weigh takes layouts until it is known whether the point gains. The trials share the risk, since each is another
// chance for a wrong value to win.
func (c *court) weigh(ctx context.Context, until race.Deadline) (gains bool, err error) {
	claim := verdict.Claim{
		Unit: c.objective, Worse: c.worse(c.objective), Weight: c.weight,
		Least: leastGain, Most: search.MostLoss, Risk: usual.Risk * 2 / float64(c.number*(c.number+1)),
	}
	c.Entries = c.entriesOf(c.weighed)
	var records []*record.Benchmark
	for _, e := range c.Entries {
		records = append(records, e.Record)
	}
	if len(records) == 0 { // it does the same work on all of them
		c.outcome, c.gain = samples.Lost, stats.Interval{}
		return false, nil
	}
	for wasInTime := true; wasInTime && err == nil && c.fault() == nil; {
		overall := claim.Judge(records)
		c.gain = overall.Gain
		c.read()
		switch {
		case overall.IsRuledOut:
			c.outcome, c.rejection = samples.Lost, ""
			return false, nil
		case c.rejection != "" && overall.Gain.Estimate > leastGain:
			return false, nil
		case overall.IsGain:
			return true, nil
		}
		c.rejection = ""
		// Short runs go first, since they may show that it fails the gate before any whole run is needed.
		var orders []match.Order
		for _, e := range c.Entries {
			kind := verdict.TraitsOf(e.Record).KindFor(c.objective, !overall.WantsShort)
			orders = append(orders, match.Order{Entry: e, Kind: kind})
		}
		wasInTime, err = c.Level(ctx, orders, until)
	}
	return false, err
}

// judgeAll is the gate. The benchmarks that are known to do other work go first, and only they must have their say.
func (c *court) judgeAll(ctx context.Context, until race.Deadline) error {
	c.Enough = func(rows []verdict.Row) bool { return !slices.ContainsFunc(rows, verdict.Row.IsOpen) }
	c.IsOver = func(rows []verdict.Row) bool { return slices.ContainsFunc(rows, verdict.Row.Fails) }
	first := until
	if len(c.affected) < len(c.entries) {
		const shareOfAffected = 0.7
		first = until.Share(shareOfAffected)
	}
	c.Entries = c.entriesOf(c.affected)
	err := c.Run(ctx, first)
	if c.read(); err == nil && c.rejection == "" && c.fault() == nil {
		c.Entries = c.entries
		err = c.Run(ctx, until)
	}
	if c.read(); c.rejection == "" && len(c.unjudged) == 0 {
		c.outcome = samples.Won
	}
	return err
}

// read gives the trial what the record shows so far.
func (c *court) read() {
	c.rows, c.changed, c.rejection = nil, nil, ""
	c.unjudged = slices.Clone(c.unseen)
	for b, finding := range verdict.Assess(c.Record, c.tuner.Rules) {
		e := c.entries[b]
		hasWhole := slices.ContainsFunc(e.Record.Observations, func(o record.Observation) bool { return o.Whole })
		isUnknown := slices.Contains(c.affected, b) && e.Record.Status == record.Measured && !hasWhole
		if isUnknown && !c.tuner.Rules.Skips(e.Record.Key("")) || slices.ContainsFunc(finding.Rows, c.mayFail) {
			c.unjudged = append(c.unjudged, e.Record.Name)
		}
		for _, row := range finding.Rows {
			c.rows = append(c.rows, row)
			hasChanged := row.Verdict == verdict.Regression || row.Verdict == verdict.Improvement
			if hasChanged && !slices.Contains(c.changed, b) {
				c.changed = append(c.changed, b)
			}
			if row.Fails() && c.rejection == "" {
				c.failing = row.Key
				c.rejection = describeChange(row.Key, row.Ratio)
			}
		}
	}
}

// mayFail reports whether a row is open, and beyond its tolerance in the estimate. More time would likely fail it.
func (c *court) mayFail(row verdict.Row) bool {
	isBeyond := func(ratio, tolerance float64) bool {
		return float64(c.worse(row.Unit))*math.Log(ratio) > math.Log1p(tolerance)
	}
	if row.Elapsed != nil { // more work is the price of threads, if they end sooner
		isSooner := isBeyond(1/row.Elapsed.Ratio, row.Elapsed.Tolerance)
		return row.IsOpen() && (isBeyond(row.Elapsed.Ratio, row.Elapsed.Tolerance) ||
			isBeyond(row.Work.Ratio, row.Work.Tolerance) && !isSooner)
	}
	return row.IsOpen() && isBeyond(row.Ratio, row.Tolerance)
}

// fault returns the error of a benchmark that either side cannot run, or nil.
func (c *court) fault() error {
	for _, e := range c.entries {
		if e.Fault == nil || errors.Is(e.Fault.Err, driver.ErrUndiagnosed) {
			continue
		}
		why := fmt.Errorf("%s %w", e.Record.Name, e.Fault.Err)
		if e.Fault.Side == record.Before {
			return currentFault(why)
		}
		return drop{point: c.point, why: why}
	}
	return nil
}
