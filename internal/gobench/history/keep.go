package history

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// This file makes the entries of a filler.

// newEntry builds a commit, and returns its entry with no figures yet.
func (f *filler) newEntry(ctx context.Context, k kind, base, commit build.Commit) (e *entry, err error) {
	e = &entry{Kind: k, Commit: commit, Base: base, Selection: f.selection, Machine: f.machine}
	e.Tests, e.Settings, err = f.surveyor.Describe(ctx, commit.Hash)
	return e, err
}

// survey fills in an entry, and stores it unless there was no time for any of it.
func (f *filler) survey(ctx context.Context, e *entry, s gate.Survey, isEnd bool) error {
	if _, _, err := f.surveyor.Describe(ctx, e.Base.Hash); err != nil { // whose build takes some of the time
		return err
	}
	s.Budget = f.budgetFor(isEnd)
	readings, err := f.surveyor.Survey(ctx, e.Base.Hash, e.Commit.Hash, s)
	if err != nil {
		return err
	}
	for key, declared := range readings.Declared {
		if key.Key == "better" {
			if e.Better == nil {
				e.Better = map[string]string{}
			}
			e.Better[key.Unit] = declared.Value
		}
	}
	for _, r := range readings.Benchmarks {
		f.addReading(e, r)
	}
	if len(e.figures) == 0 && len(e.Missing) > 0 {
		f.say("warning: there was no time for any of its benchmarks; see --budget and --bench")
		return nil
	}
	return f.keep(e)
}

func (f *filler) addReading(e *entry, r gate.Reading) {
	switch {
	case r.Note != "":
		e.Notes = append(e.Notes, note{r.Name, r.Note, r.IsBroken})
	case len(r.Rows) == 0:
		e.Missing = append(e.Missing, r.Name)
	}
	hasTime := slices.ContainsFunc(r.Rows, func(row verdict.Row) bool { return row.Unit == format.TimeUnit })
	for _, row := range r.Rows {
		restatesTime := row.Unit == format.RateUnit && hasTime
		if restatesTime || math.IsNaN(row.Ratio+row.Low+row.High) || !(row.New.Median >= 0) {
			continue
		}
		// Without a figure, a step that seems to be one is asked for again, and is listed until then.
		seemsStep := math.Abs(math.Log(row.Ratio)) > math.Log1p(row.Tolerance)
		if e.Kind == stepKind && row.Verdict == verdict.Undecided && seemsStep && !isStep(row) {
			continue
		}
		e.set(f.series(row.Key), figure{
			logOf(row.Ratio), logOf(row.Low), logOf(row.High), float32(row.New.Median), f.version(r.Version),
		})
		if e.Kind == stepKind && isStep(row) {
			e.Steps = append(e.Steps, change{r.Name, row.Unit, row.Causes})
		}
	}
}

// isStep reports whether a row has surely changed. One whose unit has no known direction can have no such verdict.
func isStep(row verdict.Row) bool {
	isBeyond := row.Low > 1+row.Tolerance || row.High < 1/(1+row.Tolerance)
	return row.Verdict == verdict.Regression || row.Verdict == verdict.Improvement ||
		row.Verdict == verdict.Undecided && strings.Contains(row.Note, verdict.NoteNoDirection) && isBeyond
}

// keep stores an entry, and has the curve take it in.
func (f *filler) keep(e *entry) error {
	e.Time = time.Now().UTC()
	err := f.add(e)
	f.curve = newCurve(f.store, f.anchor)
	return err
}

func (f *filler) addSame(commit build.Commit, point *entry) error {
	return f.keep(&entry{Kind: sameKind, Commit: commit, Base: point.Commit, Selection: f.selection})
}

// share gives all the commits of a group the point that one of them has.
func (f *filler) share(g *group) error {
	points := f.ownPoints(f.known(g))
	for _, commit := range g.commits {
		if len(points) > 0 && len(f.ownPoints(commit.Hash)) == 0 {
			if err := f.addSame(commit, points[0]); err != nil {
				return err
			}
		}
	}
	return nil
}
