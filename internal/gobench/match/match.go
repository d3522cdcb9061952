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
// The tuner has a schedule of its own, since its problem is another: few experiments, which depend on each other.
package match

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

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

	Fault  *driver.Fault // that ended its runs, if any
	Reason *driver.Fault // why it cannot share a core, if it was found that it cannot

	hasShortTrace bool
	isAnnounced   bool
	finding       verdict.Finding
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
}

// SideNames are those in the note of a benchmark that a side cannot run.
var SideNames = [2]string{record.Before: "the base", record.After: "the working tree"}

// Run adds observations to the record until no benchmark wants any, or none that is wanted fits before the deadline.
func (m *Match) Run(ctx context.Context, until race.Deadline) error {
	budget := until.Left()
	display := progress.New(m.Log)
	defer func() { display.Close() }()
	for {
		m.assess()
		for _, e := range m.Entries {
			// The other rows may take minutes, so a regression is told at once.
			if !e.isAnnounced && slices.ContainsFunc(e.finding.Rows, verdict.Row.Fails) {
				e.isAnnounced = true
				display.Close()
				table.PlainLines(m.Log, fmt.Sprintf("%s.%s has regressed", e.Record.Package, e.Record.Name))
				display = progress.New(m.Log)
			}
		}
		pass := m.nextPass(until.Left())
		if len(pass) == 0 {
			m.forecastBudgets(budget, until.Left())
			return ctx.Err()
		}
		display.Show("benchmarks", len(m.Entries)-m.Open(), len(m.Entries), budget-until.Left(), budget)
		if err := m.take(ctx, pass, until); err != nil {
			return err
		}
	}
}

func (m *Match) assess() {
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
		if err == nil || !slices.ContainsFunc(results[:pass[i].runs], hasFault) { // an interruption kills the runs
			m.add(pass[i], results[:pass[i].runs])
		}
		results = results[pass[i].runs:]
	}
	return err
}

func hasFault(r driver.Result) bool { return r.Fault != nil }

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
			e.addTrace(*r.Trace)
		case r.Observation != nil:
			observations = append(observations, *r.Observation)
		}
	}
	switch {
	case len(observations) < s.runs: // a layout with fewer runs than the rest would be noisier than they
	case b.Prescan == nil:
		b.Prescan = &observations[0]
		short, whole := s.request, s.request
		whole.Whole = true
		b.WholeOnly = b.Prescan.Whole || verdict.ShortRuns*m.Sampler.Cost(short) >= m.Sampler.Cost(whole)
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
func FaultNote(fault driver.Fault) string {
	what, _, _ := strings.Cut(fault.Err.Error(), ":")
	return what + " in " + SideNames[fault.Side]
}

func (e *Entry) addTrace(t driver.Trace) {
	e.hasShortTrace = true
	switch {
	case t.ReachesChange():
		e.MayBeSpared = false
	case t.IsWhole && e.Record.Status == record.Measured:
		e.Record.Status = record.Spared
	}
}
