// Package match decides which observations to take between two variants, and in which order.
//
// A [Match] is a loop of passes. Package verdict says what each benchmark still wants, the schedule picks the most
// urgent of that, package driver takes it, and the record gains it. A benchmark goes through these stages:
//
//	pre-scan     one short observation finds the length of a run, and gives a first hint of a change
//	short trace  if it reaches nothing that the change affects, it goes on to a whole trace, and else is measured
//	whole trace  likewise; if it still reaches nothing, it is spared
//	measure      short and whole runs on ever more layouts, until no row is open
//
// The run that found a benchmark may have done the work of the first stages. One that is measured gets a whole trace
// too, last of all, for as long as some changed function has not been seen to run.
//
// The tuner has a schedule of its own, since its problem is another: few experiments, which depend on each other.
package match

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/present/table"
)

// A Sampler is a driver.Driver, or a simulation of one.
type Sampler interface {
	Sample(ctx context.Context, requests []driver.Request, until race.Deadline) ([]driver.Result, error)
	Cost(driver.Request) time.Duration
	Cores() int
	LinkTime() time.Duration
	Declared() benchfmt.UnitMetadataMap
}

// An Entry is a benchmark to be measured.
type Entry struct {
	Benchmark *driver.Benchmark
	Record    *record.Benchmark // which the match's record must hold

	// MayBeSpared says that it has a tracer, and has not been seen to reach the change.
	MayBeSpared bool

	// IsRemote says that a run of it, though no whole one, has reached nothing that the change affects.
	IsRemote bool

	Fault  *driver.Fault // that ended its runs, if any
	Reason *driver.Fault // why it cannot share a core, if it was found that it cannot

	isAnnounced bool
	finding     verdict.Finding
}

// A Match measures some benchmarks.
type Match struct {
	Record  *record.Record
	Entries []*Entry
	Rules   verdict.Rules
	Sampler Sampler
	Log     io.Writer

	// Enough, if it is set, ends a benchmark's runs before its verdict. It is asked only of rows that whole runs back.
	Enough func([]verdict.Row) bool

	// IsOver, if it is set, ends the whole match once it holds for the rows of any benchmark.
	IsOver func([]verdict.Row) bool

	Coverage Coverage // may be nil

	// Reserve is the time before the deadline that is left unused once there is a regression, for its profiles.
	Reserve time.Duration

	// Yield, if it is set, says that other benchmarks are waiting to be found. From then on, only those that seem to
	// have changed get more time.
	Yield *race.Deadline

	pairs map[*build.Pair]pairUse
}

// A Coverage follows which of the changed functions have run.
type Coverage interface {
	Note(b *build.Trapped, entered []string)
	MayGrow(b *build.Trapped) bool
}

// SideNames are those in the note of a benchmark that a side cannot run.
var SideNames = [2]string{record.Before: "the base", record.After: "the working tree"}

// Run adds observations to the record until no benchmark wants any, or none that is wanted fits before the deadline.
// That must be on a clock which read 0 when the budget began.
func (m *Match) Run(ctx context.Context, until race.Deadline) error {
	display := progress.New(m.Log)
	defer func() { display.Close() }()
	for err := ctx.Err(); ; {
		m.assess()
		end := m.LessReserve(until)
		for _, e := range m.Entries {
			// The other rows may take minutes, so a regression is told at once.
			if !e.isAnnounced && slices.ContainsFunc(e.finding.Rows, verdict.Row.Fails) {
				e.isAnnounced = true
				display.Close()
				table.PlainLines(m.Log, fmt.Sprintf("%s.%s has regressed", e.Record.Package, e.Record.Name))
				display = progress.New(m.Log)
			}
		}
		pass := m.nextPass(end)
		isOver := func(e *Entry) bool { return m.IsOver != nil && m.IsOver(e.finding.Rows) }
		if len(pass) == 0 || err != nil || slices.ContainsFunc(m.Entries, isOver) {
			m.forecastBudgets(until.At, until.Left())
			return cmp.Or(err, ctx.Err())
		}
		display.Show(m.describe(pass), len(m.Entries)-max(m.Open(), 1), len(m.Entries), until.Now(), until.At)
		err = m.take(ctx, pass, end)
	}
}

// LessReserve returns a deadline that leaves the reserve, if a regression has been found.
func (m *Match) LessReserve(until race.Deadline) race.Deadline {
	hasRegressed := func(e *Entry) bool { return verdict.Count(e.finding.Rows, verdict.Regression) > 0 }
	if slices.ContainsFunc(m.Entries, hasRegressed) {
		until.At -= m.Reserve
	}
	return until
}

// describe names the phase of a pass, and the benchmark that holds it up, if one does.
func (m *Match) describe(pass []step) string {
	longest := slices.MaxFunc(pass, func(a, b step) int {
		return cmp.Compare(m.Sampler.Cost(a.request), m.Sampler.Cost(b.request))
	})
	text := "benchmarks, measuring"
	if longest.request.Trace {
		text = "benchmarks, tracing"
	}
	if cost := m.Sampler.Cost(longest.request); cost > 2*passLength {
		text += fmt.Sprintf("; %s takes %v", longest.entry.Record.Name, cost.Round(time.Second))
	}
	return text
}

func (m *Match) assess() {
	for _, e := range m.Entries {
		if b := e.Record; len(b.Observations) == 0 && b.Prescan != nil {
			short := e.stepOf(record.Kind{Method: record.Shared}).request
			whole := e.stepOf(record.Kind{Method: record.Shared, Whole: true}).request
			b.WholeOnly = b.Prescan.Whole || verdict.ShortRuns*m.Sampler.Cost(short) >= m.Sampler.Cost(whole)
		}
	}
	findings := map[*record.Benchmark]verdict.Finding{}
	for i, f := range verdict.Assess(m.Record, m.Rules) {
		findings[m.Record.Benchmarks[i]] = f
	}
	for _, e := range m.Entries {
		e.finding = findings[e.Record]
		if m.Enough != nil && e.finding.IsBacked && m.Enough(e.finding.Rows) {
			e.finding.Wants = nil
		}
	}
}

func (e *Entry) isOpen() bool {
	return e.Record.Status == record.Measured && (e.Record.Prescan == nil || len(e.finding.Wants) > 0)
}

// Open counts the benchmarks that still want observations.
func (m *Match) Open() (count int) {
	for _, e := range m.Entries {
		if e.isOpen() {
			count++
		}
	}
	return count
}

// take has the sampler take a pass, and adds the results to the record. Those before an error are kept too.
func (m *Match) take(ctx context.Context, pass []step, until race.Deadline) error {
	var requests []driver.Request
	for _, s := range pass {
		requests = append(requests, slices.Repeat([]driver.Request{s.request}, s.runs)...)
	}
	results, err := m.Sampler.Sample(ctx, requests, until)
	m.Record.Units = m.Sampler.Declared()
	for i := 0; len(results) > 0; i++ {
		m.add(pass[i], results[:pass[i].runs])
		results = results[pass[i].runs:]
	}
	return err
}

// add takes in the results of one step.
func (m *Match) add(s step, results []driver.Result) {
	e, b := s.entry, s.entry.Record
	var observations []record.Observation
	for _, r := range results {
		switch {
		case r.Fault != nil:
			e.addFault(r.Fault)
		case r.Remedy != "":
			b.AddNote(r.Remedy)
			b.AloneOnly = b.AloneOnly || r.Reason != nil
			e.MayBeSpared = e.MayBeSpared && r.Reason == nil
			e.Reason = r.Reason
		case r.Trace != nil:
			e.addTrace(*r.Trace, s.request)
			if m.Coverage != nil {
				m.Coverage.Note(e.Benchmark.Tracer.Binary, r.Trace.Functions)
			}
		case r.Observation != nil:
			observations = append(observations, *r.Observation)
		}
	}
	switch {
	case len(observations) < s.runs: // a layout with fewer runs than the rest would be noisier than they
	case b.Prescan == nil:
		b.Prescan = &observations[0]
	case s.request.Layout == b.Layouts(s.request.Kind): // or else the layout before it is missing
		for _, o := range observations {
			o.Kind = s.request.Kind
			b.Observations = append(b.Observations, o)
		}
	}
}

// addFault ends a benchmark's runs. A fault after the change is never replaced.
func (e *Entry) addFault(fault *driver.Fault) {
	if e.Fault == nil || e.Fault.Side == record.Before {
		e.Fault = fault
		e.Record.Status, e.Record.Note = record.Unusable, FaultNote(*fault)
	}
}

// FaultNote returns the note of a benchmark that one side cannot run, such as "fails in the base".
func FaultNote(fault driver.Fault) string { return FaultWord(fault) + " in " + SideNames[fault.Side] }

// FaultWord returns the start of that, such as "fails".
func FaultWord(fault driver.Fault) string {
	what, _, _ := strings.Cut(fault.Err.Error(), ":")
	return what
}

func (e *Entry) addTrace(t driver.Trace, r driver.Request) {
	e.Record.IsTraced = e.Record.IsTraced || t.IsWhole || r.ToEnd
	if !e.MayBeSpared {
		return
	}
	e.IsRemote = !t.ReachesChange()
	switch {
	case t.ReachesChange():
		e.MayBeSpared = false
	case t.IsWhole && e.Record.Status == record.Measured:
		e.Record.Status = record.Spared
	}
}

// WantsTrace reports whether a whole trace of a benchmark could show that one more changed function runs.
func (m *Match) WantsTrace(e *Entry) bool {
	return m.Coverage != nil && e.Benchmark.Tracer != nil && e.Record.Status == record.Measured &&
		!e.Record.IsTraced && m.Coverage.MayGrow(e.Benchmark.Tracer.Binary)
}
