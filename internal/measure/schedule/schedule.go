// Package schedule shares a budget among experiments that depend on each other.
//
// There is one work list. A task on it is due if its experiment needs something, as
// search.Assess tells, or if a knob that it depends on has moved. [List.Run] takes the due task
// that has had fewest visits, gives it a share of the time that is left, and asks again. Most
// visits end long before their share is spent, and what they leave goes to the later ones. So
// every knob has a first answer before any has a second visit, and a knob's visits lie far
// apart in time, which is what shows a machine that changes.
//
// Crossovers wait until the knobs that they depend on are settled, and comparisons until those need
// no more. The knobs leave them time for that. Joint audits go first among them, since no value
// counts without them.
//
// A task may take twice its share for a first answer. When little time is left, the cheapest tasks go first. The
// thresholds of Karatsuba, Strassen and mergesort, and then their textbook crossovers, start a run of the kernels with
// time reserved. A knob that is still open gets its second visit before any other crossover or growth.
//
// For each audit that a value awaits, the knobs leave 1.3 times their own median first visit, or at least 300 ms, up
// to half of the budget. They also leave the time to repeat any audit that a late move would outdate.
package schedule

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// A Task is an experiment, and its place in a run.
type Task struct {
	Record samples.Experiment // what is known before any timing
	search.Plan

	// Bench returns the code under test, under some values of the knobs. The seed decides its inputs.
	Bench func(values map[string]int, seed uint64) search.Bench

	// CasesUnder, if set, returns the cases of a joint audit, given the values of the knobs.
	CasesUnder func(values map[string]int) []samples.Case

	After  []string // knobs that it depends on, and that go first
	Beside []string // knobs that it depends on, and that may depend on it in turn
	Weight float64  // its claim on the budget beside the others; positive

	// Reserve, if positive, puts it ahead of the others, with at least that much time.
	Reserve time.Duration

	// TimingsFrom names a switch whose rounds a crossover starts from.
	TimingsFrom string
}

func (t *Task) isKnob() bool { return t.Record.Kind == samples.Cutoff }

// A Host is the machine that a list runs on.
type Host struct {
	Now        func() time.Duration
	Resolution time.Duration
	Sleep      func(time.Duration)
	Pin        func() (release func()) // keeps the goroutine on one core
	Contended  func() bool             // whether other work holds some cores
}

// Options say how a list runs.
type Options struct {
	Host
	Info   *samples.Run
	Budget time.Duration
	Values map[string]int // of knobs that are not tuned, or not yet

	// Earlier has the records of the run's folder. Those of Info's run are resumed.
	Earlier []*samples.Experiment

	// Save and Progress are called between timings, about ten times a second.
	Save     func(*samples.Experiment) error
	Progress func(name string, done, total int)
}

// A List is the work list of one run.
type List struct {
	Options
	items   []*item
	knobs   map[string]*item
	records []*samples.Experiment // Earlier, and then those that this run has made
	end     race.Deadline

	contended bool
	probeDue  time.Duration // when contended is out of date
}

// An item is a task, and how far it has come.
type item struct {
	Task
	search *search.Search // nil before its first visit
	need   search.Need

	// Of a knob: the record that stands and its result, if they are this run's and rest on evidence.
	stands *samples.Experiment
	cutoff *result.Cutoff

	// Of an audit: how often it was lost with no value to blame, and whether it is due again for that.
	retries int
	stale   bool

	visits, restarts int
	firstVisit       time.Duration // what that took
	spent            time.Duration // on all its visits
	spentOnRecord    time.Duration // on those since it was last restarted
	visited          time.Duration // when the last one ended
	tooLow           time.Duration // a share of time in which it could do nothing
}

// New returns the list of some tasks, which are in the order that [Order] gives.
func New(tasks []Task, o Options) *List {
	l := &List{Options: o, knobs: map[string]*item{}, records: o.Earlier}
	for _, task := range tasks {
		it := &item{Task: task, need: search.Settle}
		it.Record.Joint = task.isKnob() && slices.ContainsFunc(tasks, func(t Task) bool { return t.audits(it) })
		l.items = append(l.items, it)
		if task.isKnob() {
			l.knobs[task.Record.Name] = it
		}
		for _, e := range o.Earlier {
			if task.Record.Repeats(e) && e.Run.Started.Equal(o.Info.Started) && e.Timed() {
				it.search = search.New(e, task.Plan)
			}
		}
		if it.search != nil {
			l.assess(it)
		}
	}
	return l
}

// Run works through the list until nothing is due or the budget is spent. It returns the
// records that stand.
func (l *List) Run(ctx context.Context) ([]*samples.Experiment, error) {
	l.end = race.After(l.Now, l.Budget)
	for {
		t, due := l.next()
		if !due {
			break
		}
		if l.untilMoment(t.item) > 0 && ctx.Err() == nil { // in a run of many tasks, the others fill that time
			const longestNap = 50 * time.Millisecond // after which it notices that ctx has ended
			l.Sleep(min(l.untilMoment(t.item), longestNap))
			continue
		}
		if err := l.visit(ctx, t); err != nil {
			return nil, fmt.Errorf("%s: %w", t.Record.Name, err)
		}
	}
	if err := l.clear(); err != nil {
		return nil, err
	}
	return search.Current(l.records), nil
}

// value returns the value that a knob has now.
func (l *List) value(name string) (value result.Value, known bool) {
	knob := l.knobs[name]
	given, isGiven := l.Values[name]
	switch {
	case knob != nil && knob.cutoff != nil:
		return knob.cutoff.Tuned, true
	case knob != nil && !isGiven:
		return knob.Record.Knob.Default, true
	}
	return result.Value(given), isGiven
}

// values returns the value that each knob has now.
func (l *List) values() map[string]int {
	values := map[string]int{}
	maps.Copy(values, l.Values)
	for name := range l.knobs {
		value, _ := l.value(name)
		values[name] = int(value)
	}
	return values
}

// visit gives an item some time.
func (l *List) visit(ctx context.Context, t turn) error {
	it, share := t.item, t.share
	start := l.Now()
	it.visits++
	crowded := it.togglesThreads() && share > 0 && l.isContended()
	switch {
	case it.search == nil || l.outdated(it) || it.search.Crowded && !crowded:
		l.restart(it, crowded)
	case crowded && !it.search.Crowded: // rounds taken now would spoil those that it has
		it.tooLow = share
		return nil
	}
	if !it.Threads {
		defer l.Pin()()
	}
	before := it.search.Rounds()
	err := it.search.Visit(ctx, l.env(t))
	if err := errors.Join(err, l.Save(it.search.Experiment)); err != nil {
		return err
	}
	took := l.Now() - start
	it.visited = l.Now()
	if it.visits == 1 {
		it.firstVisit = took
	}
	it.spent += took
	it.spentOnRecord += took
	if it.search.Rounds() == before {
		it.tooLow = share
	}
	l.assess(it)
	return l.withdrawCulprit(ctx, it)
}

// restart gives an item a new record, under the values that the knobs have now.
func (l *List) restart(it *item, crowded bool) {
	record := it.Record
	record.Run = l.Info
	record.Crowded = crowded
	record.Given = map[string]result.Value{}
	for _, name := range it.dependencies() {
		if value, known := l.value(name); known {
			record.Given[name] = value
		}
	}
	plan := it.Plan
	if it.CasesUnder != nil {
		plan.Cases = it.CasesUnder(l.values())
		plan.Unbounded = false
	}
	it.search = search.New(&record, plan)
	it.restarts++
	it.spentOnRecord = 0
	it.stale = false
	it.tooLow = 0
	l.records = append(l.records, &record)
	if from := l.knobs[it.TimingsFrom]; from != nil && from.search != nil && !l.outdated(from) {
		it.search.Borrow(from.search)
	}
}

// env returns what a visit runs in.
func (l *List) env(t turn) search.Env {
	it := t.item
	// All the rounds of a record answer one question, so the knobs that it depends on stay put.
	values := l.values()
	for name, value := range it.search.Given {
		values[name] = int(value)
	}
	// An experiment's inputs do not depend on which others are in the run.
	name := fnv.New64a()
	_, _ = io.WriteString(name, it.Record.ID()) // a hash takes any write
	rng := rand.New(rand.NewPCG(l.Info.Seed+uint64(it.visits)<<32, name.Sum64()))
	return search.Env{
		Bench:      it.Bench(values, rng.Uint64()),
		Share:      race.After(l.Now, t.share),
		Until:      race.After(l.Now, t.most),
		Resolution: l.Resolution,
		Rand:       rng,
		Tick:       l.ticker(it),
	}
}

// ticker returns the function that saves an item and reports progress, at most so often that
// neither takes time from the timings.
func (l *List) ticker(it *item) func() {
	const interval = 100 * time.Millisecond
	done := 0
	for _, other := range l.items {
		if other != it && other.search != nil {
			done++
		}
	}
	due := l.Now()
	return func() {
		if now := l.Now(); now >= due {
			due = now + interval
			_ = l.Save(it.search.Experiment) // an error shows again when the visit ends
			l.Progress(it.Record.ID(), done, len(l.items))
		}
	}
}

// assess notes what an item needs, and the value that a knob passes on to later tasks.
func (l *List) assess(it *item) {
	it.need = search.Assess(it.search.Experiment)
	if !it.isKnob() {
		return
	}
	var records []*samples.Experiment
	for _, e := range l.records {
		if it.Record.Repeats(e) {
			records = append(records, e)
		}
	}
	it.stands, it.cutoff = nil, nil
	if stands := search.Leading(records, l.Info); stands.Run.Started.Equal(l.Info.Started) {
		if cutoff := search.Cutoff(stands); cutoff.Conclusive() {
			it.stands, it.cutoff = stands, &cutoff
		}
	}
}

func (it *item) togglesThreads() bool { return it.isKnob() && it.Record.Knob.Threads }

// isContended probes the cores, unless it has just done so. A probe of busy cores is slow.
func (l *List) isContended() bool {
	const holdsFor = 3 * time.Second
	if l.probeDue == 0 || l.Now() >= l.probeDue {
		l.contended = l.Contended()
		l.probeDue = l.Now() + holdsFor
	}
	return l.contended
}
