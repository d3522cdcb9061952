package param

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// A lab builds and runs the benchmarks, or simulates that. A benchmark is an index into the searcher's.
type lab interface {
	// trace returns the spans of a benchmark at a point, or nil if they cannot be had. Several may run at once.
	trace(ctx context.Context, b int, p point, isWhole bool) numbers.Spans

	// time takes a round. It returns no figures if that is void, and a drop as the error of a point that fails.
	time(ctx context.Context, b int, points []point) ([]driver.Figures, error)
	nextPass()
	calibrate(ctx context.Context, b int, points []point)
	cost(b, arms int) time.Duration // of a round; only a guess until the benchmark is calibrated
	hasThreads(b int) bool

	// try holds a trial, and returns a drop likewise.
	try(ctx context.Context, tr *trial, until race.Deadline) error

	buildsEach() bool // value that is raced
	buildEach(left time.Duration) bool
}

// A searcher decides which points to race and to try. It knows nothing of builds or processes.
type searcher struct {
	lab  lab
	tell func(message string)
	rng  *rand.Rand // orders the rounds

	knobs      []*numbers.Knob
	benchmarks []*benchmark
	objective  string
	rules      verdict.Rules
	declared   benchfmt.UnitMetadataMap

	lines   []*line
	trials  []*trial // that have been held
	dropped []drop
}

// A point has a value for each knob.
type point []int

// with returns the point with another value for one knob.
func (p point) with(knob, value int) point {
	moved := slices.Clone(p)
	moved[knob] = value
	return moved
}

// start returns the point to beat.
func (s *searcher) start() (p point) {
	for _, k := range s.knobs {
		p = append(p, k.Current)
	}
	return p
}

// describe returns text such as "rows = 8, columns = 32".
func (s *searcher) describe(p point) string {
	var parts []string
	for i, k := range s.knobs {
		parts = append(parts, fmt.Sprintf("%s = %v", k.Name, k.Number(p[i])))
	}
	return strings.Join(parts, ", ")
}

// A drop is a point that does not compile, fails or hangs.
type drop struct {
	point point
	why   error

	inTrial bool // and not in a race
}

func (d drop) Error() string { return d.why.Error() }

func (d drop) failsTests() bool { return errors.Is(d.why, errFailsTests) }

// drop takes a point out of every line.
func (s *searcher) drop(d drop) {
	s.dropped = append(s.dropped, d)
	reason := d.why.Error()
	if lines := strings.Split(reason, "\n"); len(s.dropped) > 1 { // a stack trace for each would bury the rest
		const cause = 2 // lines: what failed, and its first words
		reason = strings.Join(lines[:min(len(lines), cause)], "\n")
	}
	s.tell(fmt.Sprintf("warning: dropping %s: %s", s.describe(d.point), reason))
	for _, l := range s.lines {
		l.barDropped(d)
	}
}

// isAllDropped reports whether there was nothing to race the current point against.
func (s *searcher) isAllDropped() bool {
	return len(s.dropped) > 0 && !slices.ContainsFunc(s.lines, func(l *line) bool { return len(l.rounds) > 0 })
}

// worse returns the sign of a change for the worse in a unit, or 0 if that is not known.
func (s *searcher) worse(unit string) int { return s.rules.Worse(unit, s.declared) }

// costOf returns a figure as a positive number of which less is better.
func (s *searcher) costOf(figures driver.Figures, unit string) float64 {
	const tiny = 1e-15
	return math.Pow(max(figures[unit], verdict.FloorOf(unit), tiny), float64(s.worse(unit)))
}

// The plan of the budget. Each share is of the time that is then left.
const (
	descentShare = 0.45
	raceShare    = 0.4
)

func (s *searcher) search(ctx context.Context, until race.Deadline) error {
	if len(s.knobs) > 1 {
		if err := s.moveTogether(ctx, until); err != nil {
			return err
		}
	}
	for knob := 0; knob < len(s.knobs) && s.winner() == nil; knob++ {
		l := s.lineThrough(s.start(), knob)
		if err := l.settle(ctx, until.Share(1/float64(len(s.knobs)-knob))); err != nil {
			return err
		}
	}
	for knob := range s.knobs { // each band is that with the other knobs at their best
		if l := s.lineThrough(s.best(), knob); !search.IsRaced(l.Experiment) {
			if err := l.race(ctx, until.Share(1/float64(len(s.knobs)-knob))); err != nil {
				return err
			}
		}
	}
	return nil
}

// moveTogether holds a trial of the point that a descent ends at, if several knobs have moved.
func (s *searcher) moveTogether(ctx context.Context, until race.Deadline) error {
	p, err := s.descend(ctx, until.Share(descentShare))
	var raced []int
	var moved []*line
	for knob, k := range s.knobs {
		if p[knob] != k.Current {
			moved = append(moved, s.lineThrough(p, knob))
		}
	}
	switch {
	case err != nil || len(moved) == 0:
		return err
	case len(moved) == 1:
		return moved[0].settle(ctx, until)
	}
	for _, l := range s.lines {
		raced = append(raced, l.raced()...)
	}
	slices.Sort(raced)
	_, err = s.hold(ctx, p, slices.Compact(raced), true, until)
	return err
}

// winner returns the trial of the best point, or nil if that is the current one.
func (s *searcher) winner() *trial {
	for _, tr := range s.trials {
		if tr.outcome == samples.Won && (tr.line == nil || tr.line.cutoff().Tuned == tr.valueOn(tr.line)) {
			return tr
		}
	}
	return nil
}

// best returns the point to use.
func (s *searcher) best() point {
	if won := s.winner(); won != nil {
		return won.point
	}
	return s.start()
}

// settle races a line through the current point, and holds the trials that its answer needs.
func (l *line) settle(ctx context.Context, until race.Deadline) error {
	err := l.race(ctx, until.Share(raceShare))
	for err == nil && until.Left() > 0 {
		rounds := len(l.rounds)
		value, needsTrial := search.NextTrial(l.Experiment)
		switch {
		case needsTrial:
			err = l.try(ctx, value, until)
		case l.cutoff().Note == search.NoteContradicted && l.lab.buildEach(until.Left()):
			l.tell("real builds contradict the race, so each value now gets a build")
			err = l.raceAgain(ctx, until.Share(descentShare))
		case search.IsRaced(l.Experiment):
			return nil
		default:
			if err = l.race(ctx, until.Share(descentShare)); len(l.rounds) == rounds {
				return err
			}
		}
	}
	return err
}

// try holds the trial of a value, and gives the line its outcome.
func (l *line) try(ctx context.Context, value result.Value, until race.Deadline) error {
	const shareAfterBar = 0.2
	tr, err := l.hold(ctx, l.pointOf(value), l.raced(), value == l.cutoff().Best, until)
	if tr != nil {
		tr.line = l
		l.record(tr)
	}
	switch {
	case err != nil:
		return err
	case tr != nil && l.learnFrom(tr):
		return l.raceAgain(ctx, until.Share(raceShare))
	case l.Builds.IsBarred(value): // so another leads now
		return l.race(ctx, until.Share(shareAfterBar))
	}
	return nil
}

// hold returns the trial of a point on the benchmarks of a race, or nil if the point fails.
func (s *searcher) hold(ctx context.Context, p point, raced []int, isLeader bool, until race.Deadline) (*trial, error) {
	tr := &trial{point: p, number: len(s.trials) + 1, isLeader: isLeader, outcome: samples.Undecided}
	for b := range s.benchmarks {
		if s.benchmarks[b].isAlike(s.start(), p) {
			continue
		}
		if tr.affected = append(tr.affected, b); slices.Contains(raced, b) {
			tr.weighed = append(tr.weighed, b)
		}
	}
	tr.weight = float64(len(tr.weighed)) / float64(max(len(raced), 1))
	err := s.lab.try(ctx, tr, until)
	if d, failed := errors.AsType[drop](err); failed {
		d.inTrial = true
		s.drop(d)
		return nil, nil
	}
	s.trials = append(s.trials, tr)
	return tr, err
}
