package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/present/progress"
)

// A visitor is driver.Layouts, or a simulation of it.
type visitor interface {
	Visit(ctx context.Context, b *driver.Benchmark, layout int, until race.Deadline) error
	Glance(ctx context.Context, benchmarks []*driver.Benchmark, until race.Deadline) error
	IsLinked(o *driver.Origin, layout int) bool
}

// A racer is the rule and the source of the gate's race. A round is one visit to one benchmark, and its pairs
// stay with the benchmark, since a stage has room only for times.
type racer struct {
	*gate
	visitor  visitor
	declared benchfmt.UnitMetadataMap
	until    race.Deadline
	display  *progress.Display

	schedule schedule
	caseOf   map[*benchmark]int
	pending  map[*benchmark][]int // the layouts of its visits in this pass
}

// race times the benchmarks until each is closed, or the budget can decide no more.
func (g *gate) race(ctx context.Context, v visitor, declared benchfmt.UnitMetadataMap, until race.Deadline) error {
	r := &racer{gate: g, visitor: v, declared: declared, until: until, display: progress.New(g.log)}
	defer func() { r.display.Close() }()
	r.schedule.isLinked = v.IsLinked
	r.caseOf = map[*benchmark]int{}
	for c, b := range g.benchmarks {
		r.caseOf[b] = c
		b.stale = true
	}
	err := r.glance(ctx)
	if err == nil {
		err = race.Run(ctx, driver.NewStage(len(g.benchmarks)), r, r, until)
	}
	if err != nil && !errors.Is(err, race.ErrOutOfTime) {
		return err
	}
	r.judge() // with the rounds of a pass that was cut short
	r.estimateBudgets()
	return nil
}

// glance puts the benchmarks in order, if there are so many that the last would wait long for its first visit.
func (r *racer) glance(ctx context.Context) error {
	const many, quick = 100, 40 * time.Millisecond
	var origins []*driver.Origin
	members := map[*driver.Origin][]*driver.Benchmark{}
	for _, b := range r.benchmarks {
		if len(r.benchmarks) < many || b.Apart || b.Procs > 0 || b.VisitTime > quick+driver.GuessVisit(0, 0) {
			continue
		}
		if members[b.Origin] == nil {
			origins = append(origins, b.Origin)
		}
		members[b.Origin] = append(members[b.Origin], &b.Benchmark)
	}
	for _, o := range origins {
		if err := r.visitor.Glance(ctx, members[o], r.until); err != nil {
			return err
		}
	}
	return nil
}

// Next asks for the visits of a pass. Each layout comes in turn, and on it each benchmark in turn and in go
// test's order, so that one process can serve them all if its set-up is dear.
func (r *racer) Next(*samples.Stage) []race.Request {
	r.judge()
	type visit struct {
		race.Request
		pkg            string
		layout, repeat int
	}
	var visits []visit
	r.pending = map[*benchmark][]int{}
	for _, b := range r.schedule.next(r.benchmarks, r.until.Left()) {
		layouts := r.schedule.layoutsFor(b)
		r.pending[b] = layouts
		request := race.Request{Case: r.caseOf[b], Arms: []int{driver.Before, driver.After}}
		for i, layout := range layouts {
			visits = append(visits, visit{request, b.Key("").Package, layout, i - slices.Index(layouts, layout)})
		}
	}
	slices.SortFunc(visits, func(a, b visit) int {
		return cmp.Or(cmp.Compare(a.pkg, b.pkg), a.layout-b.layout, a.repeat-b.repeat, a.Case-b.Case)
	})
	pass := make([]race.Request, len(visits))
	for i, v := range visits {
		pass[i] = v.Request
	}
	r.showProgress()
	return pass
}

// Plan keeps the pass as it is.
func (r *racer) Plan(_ *samples.Stage, pass []race.Request) []race.Request { return pass }

// Round makes a visit.
func (r *racer) Round(
	ctx context.Context, _ *samples.Stage, q race.Request, until race.Deadline,
) (samples.Round, error) {
	b := r.benchmarks[q.Case]
	if len(r.pending[b]) == 0 {
		return samples.Round{}, nil
	}
	layout := r.pending[b][0]
	r.pending[b] = r.pending[b][1:]
	start, before := until.Now(), b.Visits()
	err := r.visitor.Visit(ctx, &b.Benchmark, layout, until)
	r.schedule.charge(until.Now() - start)
	b.stale = true
	if b.Visits() > before {
		b.visits = append(b.visits, make([]int, len(b.Layouts)-len(b.visits))...)
		b.visits[layout]++
	} else { // it has failed, or it starts afresh
		b.visits = b.visits[:len(b.Layouts)]
		delete(r.pending, b)
	}
	return samples.Round{}, err
}

// judge brings the rows of the open benchmarks up to date.
func (r *racer) judge() {
	tests := 0
	for _, b := range r.benchmarks {
		if b.stale {
			b.tests = b.countTests(r.Rules)
		}
		if !b.spared { // one that is can raise no alarm
			tests += b.tests
		}
	}
	for _, b := range r.benchmarks {
		switch {
		case b.closed || !b.stale:
		case b.Fault != nil:
			key := b.Key(format.TimeUnit)
			r.report(key, *b.Fault)
			b.rows = []verdict.Row{faultRow(key, *b.Fault)}
			b.closed = true
		default:
			known := slices.ContainsFunc(b.rows, verdict.Row.Fails)
			b.judge(r.Rules, tests, r.declared)
			if b.passesScreen() {
				b.spare()
			}
			if r.enough != nil && len(b.rows) == 1 && r.enough(b.rows[0]) && !b.mayHideCost() {
				b.closed = true
			}
			if !known && slices.ContainsFunc(b.rows, verdict.Row.Fails) {
				r.announce(b)
			}
		}
		b.stale = false
	}
}

// announce tells of a regression at once, since the other rows may take minutes.
func (r *racer) announce(b *benchmark) {
	r.display.Close()
	r.say(fmt.Sprintf("%s.%s has regressed", b.Key("").Package, b.Key("").Name))
	r.display = progress.New(r.log)
}

// estimateBudgets says in each open row what budget would settle it. Those nearest a verdict would come first.
func (r *racer) estimateBudgets() {
	open := slices.DeleteFunc(slices.Clone(r.benchmarks), func(b *benchmark) bool {
		return b.closed || b.outlook.likely == 0
	})
	need := func(b *benchmark) time.Duration { return b.timeFor(b.outlook.likely) }
	slices.SortFunc(open, func(a, b *benchmark) int { return cmp.Compare(need(a), need(b)) })
	total := r.Budget - r.until.Left()
	for _, b := range open {
		total = min(total+need(b), farBeyond)
		b.wanted = max(total+b.linksFor(b.outlook.likely), r.Budget+1)
		b.judge(r.Rules, b.among, r.declared)
	}
}

func (r *racer) showProgress() {
	closed := 0
	for _, b := range r.benchmarks {
		if b.closed {
			closed++
		}
	}
	if closed == len(r.benchmarks) {
		return
	}
	elapsed := r.Budget - r.until.Left()
	r.display.Show("benchmarks", closed, len(r.benchmarks), elapsed, r.Budget)
}
