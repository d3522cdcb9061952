// Package bisect finds the first commit that made a benchmark worse.
//
// [Run] first gates the bad commit against the good one, and takes the row that has regressed the most. That gives the
// size of the whole change. It then halves the line of first parents. A commit is bad if it has more than half
// of the whole, which is a far easier question than whether it has changed at all. If that ends at a merge, the
// branch is searched against its own fork, since it may lack what the line has gained meanwhile.
//
// A search that ends somewhere proves nothing: it ends as well in a range of many small steps, or after one wrong
// turn. So the commit then meets its parent, on new samples. If that leaves some of the change unexplained, the
// parts before and after it are measured too, and the search goes on in the one that holds an earlier step, or nearly
// all of the change.
package bisect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/table"
)

// Options say where to look. Their Budget is for the whole search, builds included.
type Options struct {
	gate.Options
	Good, Bad string // refs
}

// A timer is gate.Comparer, or a simulation of it.
type timer interface {
	Compare(ctx context.Context, before, after string, q gate.Question) ([]verdict.Row, error)
	Focus(verdict.Row)
}

// A graph is build.Commits, or a simulation of it.
type graph interface {
	Between(ctx context.Context, others []string, commit string) ([]string, error)
	Branch(ctx context.Context, commit string) (fork, tip string, ok bool)
	Parent(ctx context.Context, commit string) (string, error)
	Subject(ctx context.Context, commit string) string
}

// Run searches the commits after the good one, up to the bad one. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) (*Result, error) {
	until := race.After(child.NewClock(), o.Budget)
	var commits build.Commits
	good, bad, err := commits.Range(ctx, o.Good, o.Bad)
	if err != nil {
		return nil, err
	}
	comparer, err := gate.NewComparer(ctx, o.Options, log)
	if err != nil {
		return nil, err
	}
	defer comparer.Close()
	s := &search{timer: comparer, graph: commits, until: until, log: log}
	return s.run(ctx, good, bad)
}

func (s *search) run(ctx context.Context, good, bad string) (*Result, error) {
	const share = 0.3 // of the budget, since there may be many benchmarks to choose from
	s.say(fmt.Sprintf("timing %.12s against %.12s", bad, good))
	rows, err := s.timer.Compare(ctx, good, bad, gate.Question{Budget: s.until.Share(share).Left()})
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errors.New("every unit is skipped by a rule")
	}
	for _, row := range rows {
		if math.IsNaN(row.Ratio) && row.Note != "" {
			s.say(fmt.Sprintf("warning: %s.%s is left out: %s", row.Package, row.Name, row.Note))
		}
	}
	whole := part{from: good, to: bad, row: worstOf(rows)}
	if !whole.row.Fails() {
		status := Absent
		if slices.ContainsFunc(rows, verdict.Row.IsOpen) {
			status = Undecided
		}
		return s.result(ctx, status, whole, nil), nil
	}
	s.focusOn(whole.row)
	s.say(fmt.Sprintf("%s.%s has regressed: %s in %s", whole.row.Package, whole.row.Name,
		verdict.Percent(whole.row.Ratio), whole.row.Unit))
	parts, err := s.locate(ctx, whole)
	if err != nil && !errors.Is(err, race.ErrOutOfTime) {
		return nil, err
	}
	return s.result(ctx, s.statusOf(whole, parts), whole, parts), nil
}

// worstOf returns the greatest regression in time, or else in any unit, or else the row that is nearest to one.
func worstOf(rows []verdict.Row) verdict.Row {
	keeps := []func(verdict.Row) bool{
		func(r verdict.Row) bool { return r.Fails() && r.Unit == format.TimeUnit },
		verdict.Row.Fails,
		verdict.Row.IsOpen,
		func(r verdict.Row) bool { return r.Unit == format.TimeUnit },
	}
	for _, keep := range keeps {
		if kept := slices.DeleteFunc(slices.Clone(rows), func(r verdict.Row) bool { return !keep(r) }); len(kept) > 0 {
			return verdict.Benchmarks(kept)[0][0]
		}
	}
	return rows[0]
}

func (s *search) say(message string) { table.PlainLines(s.log, message) }
