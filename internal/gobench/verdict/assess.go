package verdict

import (
	"math"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A Finding is what a record shows of one benchmark.
type Finding struct {
	Rows   []Row // one for each unit
	Traits Traits

	// Wants has the observations that would help to decide its open rows. It is empty once none would.
	Wants []Want

	// Excess is by how much it seems to have changed beyond the tolerance and beyond its noise, as a logarithm.
	Excess float64

	// Urgent has the wants of the row with that excess, if it is more than the tolerance once again.
	Urgent []Want

	// CanWait says that no open row could be a regression, or seems to be more than a small gain.
	CanWait bool

	// IsBacked says that whole runs give the figures of every row, or do not contradict them.
	IsBacked bool
}

// Assess returns the finding for each benchmark of a record. It depends on nothing but its arguments.
func Assess(r *record.Record, rules Rules) []Finding {
	findings := make([]Finding, len(r.Benchmarks))
	tests := 0
	for i, b := range r.Benchmarks {
		findings[i].Traits = TraitsOf(b)
		tests += rules.countTests(b, findings[i].Traits)
	}
	if r.Shard != nil { // whose verdicts must still stand once the risk is divided among all the shards
		const mostOfBenchmark = 5 // package testing's four units, and the elapsed time
		tests += mostOfBenchmark * len(r.Shard.Elsewhere)
	}
	for i, b := range r.Benchmarks {
		a := assessor{rules, r.Units, r.EmptyLoop, runMargin.Among(tests), b, &findings[i]}
		a.assess()
	}
	return findings
}

// Rows returns those of all the findings.
func Rows(r *record.Record, rules Rules) (rows []Row) {
	for _, f := range Assess(r, rules) {
		rows = append(rows, f.Rows...)
	}
	return rows
}

// countTests counts the series of a benchmark that could raise a false alarm. One that has not yet run has its time.
func (r Rules) countTests(b *record.Benchmark, t Traits) int {
	if b.Status != record.Measured {
		return 0
	}
	count := 0
	for _, unit := range b.Units() {
		if r.CanFail(b.Key(unit)) && !r.Skips(b.Key(unit)) && seriesOf(b, unit, t.methodOf(unit)).varies() {
			count++
		}
	}
	if t.HasElapsed() {
		count++
	}
	return max(count, 1)
}

// An assessor makes the finding for one benchmark.
type assessor struct {
	Rules
	declared  benchfmt.UnitMetadataMap
	emptyLoop float64
	strict    race.Margin
	benchmark *record.Benchmark
	*Finding
}

// The notes that a status gives.
const (
	noteSpared = "it runs no changed code"

	// NoteEdited is that of a benchmark whose two sides measure different things.
	NoteEdited = "the benchmark or its input was edited, and each side ran its own"
)

func (a assessor) assess() {
	b := a.benchmark
	row := NewRow(b.Key(format.TimeUnit), Undecided, b.Note)
	switch {
	case b.Status == record.Added:
		row.Verdict = Added
	case b.Status == record.Removed:
		row.Verdict = Removed
	case b.Status == record.Identical:
		row.Verdict, row.Spared = Unchanged, true
		row.Ratio, row.Low, row.High = 1, 1, 1
	case b.Status == record.Unusable:
	case b.Status == record.Spared && len(b.Units()) == 0:
		row.Verdict, row.Spared, row.Note = Unchanged, true, record.JoinNotes(noteSpared, b.Note)
	case len(b.Units()) == 0:
		row.Note = record.JoinNotes(outOfTime+seeBudget, b.Note)
		a.accept(&row)
	default:
		a.IsBacked, a.CanWait = true, true
		for _, unit := range b.Units() {
			if !a.Skips(b.Key(unit)) {
				a.Rows = append(a.Rows, a.rowOf(unit))
			}
		}
		return
	}
	a.Rows = []Row{row}
}

func (a assessor) rowOf(unit string) Row {
	b := a.benchmark
	row := NewRow(b.Key(unit), Undecided, "")
	a.apply(&row)
	setMedians(&row, b.All())
	s := seriesOf(b, unit, a.Traits.methodOf(unit))
	switch {
	case b.Status == record.Spared:
		row.Verdict, row.Spared, row.Note = Unchanged, true, noteSpared
	case row.Old.Samples == 0:
		row.Verdict = Added
	case row.New.Samples == 0:
		row.Verdict = Removed
	case slices.ContainsFunc(s.all(), math.IsNaN):
		row.Note = "a change in a negative value has no ratio"
	default:
		a.judge(&row, s)
	}
	row.AddNote(b.Note)
	if b.Edited {
		row.Withhold()
		row.NoWorse = false
		row.AddNote(NoteEdited)
	}
	if row.Verdict == Regression { // earlier releases stored the functions that had become cheaper too
		row.Causes = slices.DeleteFunc(slices.Clone(b.Causes[unit]), func(c record.Cause) bool { return c.Extra <= 0 })
	}
	a.accept(&row)
	if unit == format.TimeUnit && len(b.Observations) > 0 {
		a.addDoubts(&row)
	}
	return row
}

func (a assessor) decide(s series, tolerance float64) decision {
	j := standard{math.Log1p(tolerance), a.Worse(s.unit, a.declared), a.strict}
	d := j.decide(s, s.method != record.Sliced && !a.benchmark.WholeOnly)
	d.change = s.withoutMixing(d.change)
	if prescan := a.benchmark.Prescan; prescan != nil && len(s.all()) <= 1 {
		isHint := prescan.Method == s.method || prescan.Method == record.Alone
		if change, ok := changeIn(*prescan, s.unit); ok && isHint && !math.IsNaN(change) {
			d.excess = j.excessOf(series{unit: s.unit, method: prescan.Method}, change, 1)
		}
	}
	return d
}

// judge gives a row its figures and its verdict, and notes what it still wants.
func (a assessor) judge(row *Row, s series) {
	var d decision
	row.Method = s.method
	if isTime(row.Unit) && s.method == record.Shared && (a.Traits.HasElapsed() || a.Only == OnlyElapsed) {
		d = a.decideBothParts(row, s)
	} else {
		d = a.decide(s, row.Tolerance)
	}
	row.Ratio, row.Low, row.High = d.ratios()
	row.FromWhole = d.isWhole
	observations := slices.DeleteFunc(slices.Clone(a.benchmark.Observations), func(o record.Observation) bool {
		return o.Method != row.Method || d.isWhole && !o.Whole
	})
	setMedians(row, observations)
	row.allowForNothing()
	if !d.isBacked { // so that rounding cannot decide it
		row.Step = 0
	}
	parts := row.Note
	row.Note = ""
	isOpen := a.setVerdict(row, d.outcome, a.declared) == race.Open
	row.NoWorse = isOpen && d.noWorse
	switch {
	case isOpen && row.Advisory:
		row.Note = "this unit cannot fail the gate, so it got no more time"
	case isOpen && len(d.wants) > 0:
		row.Note = openNote(*row, d.isBacked, a.Worse(row.Unit, a.declared), a.benchmark.Budget)
		a.addWants(d.wants)
		if d.excess > max(a.Excess, math.Log1p(row.Tolerance)) {
			a.Urgent = d.wants
		}
		a.Excess = max(a.Excess, d.excess)
		a.CanWait = a.CanWait && d.noWorse && d.excess <= math.Log1p(row.Tolerance)
	case !isOpen:
		a.addWants(d.wants) // for a better figure, which can wait
	}
	row.AddNote(parts)
	a.IsBacked = a.IsBacked && d.isBacked
}

// allowForNothing gives a change in memory from or to nothing its true ratio, in the place of that to the floor.
func (r *Row) allowForNothing() {
	switch floor := FloorOf(r.Unit); {
	case r.Old.Median < floor && r.New.Median >= floor && r.Ratio > 1:
		r.Ratio, r.High = math.Inf(1), math.Inf(1)
		if r.Low > 1 {
			r.Low = r.Ratio
		}
	case r.Old.Median >= floor && r.New.Median == 0 && r.Ratio < 1:
		r.Ratio, r.Low = 0, 0
		if r.High < 1 {
			r.High = r.Ratio
		}
	}
}

// ratios gives none for an open change that rests on a single layout, which may be anything.
func (d decision) ratios() (ratio, low, high float64) {
	change := d.change
	if d.outcome == race.Open && d.count < 2 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	if math.Abs(change.Estimate) >= UnboundedChange && change.Bounded() { // no noise makes that finite
		change.Radius = 0
	}
	return ratioOf(change.Estimate), ratioOf(change.Low()), ratioOf(change.High())
}

// addWants keeps the greater of two wants of one kind.
func (a assessor) addWants(wants []Want) {
	for _, w := range wants {
		i := slices.IndexFunc(a.Wants, func(held Want) bool { return held.Kind == w.Kind })
		if i < 0 {
			a.Wants = append(a.Wants, w)
			continue
		}
		a.Wants[i].Likely, a.Wants[i].Least = max(a.Wants[i].Likely, w.Likely), max(a.Wants[i].Least, w.Least)
	}
}

// setMedians gives a row the median of each side in some observations, if they have any.
func setMedians(row *Row, observations []record.Observation) {
	for side, summary := range []*Summary{record.Before: &row.Old, record.After: &row.New} {
		var values []float64
		for _, o := range observations {
			if value, ok := o.Runs[side].Values[row.Unit]; ok {
				values = append(values, value)
				row.Step = max(row.Step, o.Runs[side].Steps[row.Unit])
			}
		}
		if len(values) > 0 {
			summary.Median, summary.Samples = stats.Median(values), len(values)
		}
	}
}
