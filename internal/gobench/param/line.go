package param

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// A line is the points that differ from one in only one knob. It is the search.Source of its own experiment.
type line struct {
	*searcher
	*samples.Experiment
	knob    int
	through point

	chosen        []int         // of the benchmarks that its windows affect
	need          time.Duration // for a race on all that the last one does
	traces        []int         // taken of each benchmark
	isTracedWhole bool

	rounds  []round // in every unit, with the values that have been barred since
	planned int     // the values that the stage had when its pass was planned
}

// A round is the figures of one benchmark under some values.
type round struct {
	benchmark int
	figures   map[result.Value]driver.Figures
}

// lineThrough returns a knob's line through a point, which may have had races already.
func (s *searcher) lineThrough(p point, knob int) *line {
	for _, l := range s.lines {
		if l.knob == knob && l.has(p) {
			return l
		}
	}
	k := s.knobs[knob]
	l := &line{searcher: s, knob: knob, through: p, traces: make([]int, len(s.benchmarks))}
	l.Experiment = &samples.Experiment{
		Kind: samples.Cutoff, Name: k.Name, Unit: "benchmarks", Run: &samples.Run{}, End: &samples.End{},
		Builds: &samples.Builds{Objective: s.objective, Folded: k.IsFolded()},
		Knob: &samples.Knob{
			Default:   result.Value(k.Current),
			Min:       result.Value(k.Domain.Lo),
			Max:       result.Value(k.Domain.Hi),
			Unit:      k.Scale.Unit(),
			Unbounded: k.Domain.Open,
		},
	}
	for _, d := range s.dropped {
		l.barDropped(d)
	}
	s.lines = append(s.lines, l)
	return l
}

func (l *line) pointOf(value result.Value) point { return l.through.with(l.knob, int(value)) }

func (l *line) pointsOf(values []result.Value) (points []point) {
	for _, value := range values {
		points = append(points, l.pointOf(value))
	}
	return points
}

func (l *line) has(p point) bool { return slices.Equal(p, l.through.with(l.knob, p[l.knob])) }

func (l *line) cutoff() result.Cutoff { return search.Cutoff(l.Experiment) }

// raced returns the benchmarks that the line's cost is the mean of. A bar takes a value's rounds out of the race, so a
// race whose rivals are all barred has none left, though a trial of one still needs its benchmarks.
func (l *line) raced() (benchmarks []int) {
	if ranking, ok := search.Race(l.Experiment); ok && (len(ranking.Rounds) > 0 || len(ranking.Values) == 1) {
		for _, c := range ranking.Cases {
			benchmarks = append(benchmarks, benchmarkOf(c))
		}
	}
	return benchmarks
}

// race is one visit of the search.
func (l *line) race(ctx context.Context, until race.Deadline) error {
	if until.Left() <= 0 {
		return ctx.Err()
	}
	plan := search.Plan{
		Cases: l.casesOf(l.withObjective()),
		Grid:  l.grid,
		Raced: []result.Value{result.Value(l.through[l.knob])},
		Work:  func(size, value int) int { return l.work(ctx, benchmarkOf(samples.Case{Size: size}), value) },
	}
	if k := l.knobs[l.knob]; k.Written() != k.Current {
		plan.Raced = append(plan.Raced, result.Value(k.Written()))
	}
	for _, tr := range l.Builds.Trials {
		plan.Raced = append(plan.Raced, tr.Value)
	}
	defer func() { l.End = &samples.End{} }()
	err := search.New(l.Experiment, plan).Visit(ctx, search.Env{Source: l, Share: until, Until: until})
	l.foresee()
	return err
}

// raceAgain forgets the races so far, unless the new ones have too little time. The trials stand.
func (l *line) raceAgain(ctx context.Context, until race.Deadline) error {
	stages, rounds, bars := l.Stages, l.rounds, slices.Clone(l.Builds.Bars)
	l.Stages, l.rounds = nil, nil
	l.Builds.Bars = slices.DeleteFunc(l.Builds.Bars, func(b samples.Bar) bool { return b.Foreseen })
	err := l.race(ctx, until)
	if !search.IsRaced(l.Experiment) {
		l.Stages, l.rounds = stages, rounds
		for _, bar := range slices.Concat(bars, l.Builds.Bars) {
			if !bar.Foreseen || slices.Contains(bars, bar) {
				l.Bar(bar)
			}
		}
	}
	return err
}

func (l *line) grid(lo, hi, n int) []int {
	// Where so many values fail, most new ones would too.
	const valuesOfBuilds, mostDropped = 5, 24
	if l.lab.buildsEach() {
		n = min(n, valuesOfBuilds)
	}
	if len(l.dropped) >= mostDropped {
		n = 2
	}
	return l.knobs[l.knob].Grid(lo, hi, n)
}

// Cost returns about what a pass will take.
func (l *line) Cost(stage *samples.Stage, pass []race.Request) (total time.Duration) {
	for _, r := range pass {
		total += l.lab.cost(benchmarkOf(stage.Cases[r.Case]), len(r.Arms))
	}
	return total
}

// Plan shuffles a pass, unless its values are no longer those to race.
func (l *line) Plan(stage *samples.Stage, pass []race.Request) []race.Request {
	l.planned = len(stage.Values)
	if l.foresee(); len(stage.Values) != l.planned {
		return nil
	}
	if len(l.rounds) > 0 {
		l.lab.nextPass()
	}
	l.rng.Shuffle(len(pass), func(i, j int) { pass[i], pass[j] = pass[j], pass[i] })
	return pass
}

// Round bars a value that fails. That gives the arms other numbers, so the rest of the pass is void.
func (l *line) Round(
	ctx context.Context, stage *samples.Stage, r race.Request, _ race.Deadline,
) (samples.Round, error) {
	if len(stage.Values) != l.planned {
		return samples.Round{}, nil
	}
	var points []point
	for _, arm := range r.Arms {
		points = append(points, l.pointOf(stage.Values[arm]))
	}
	b := benchmarkOf(stage.Cases[r.Case])
	figures, err := l.lab.time(ctx, b, points)
	if d, failed := errors.AsType[drop](err); failed {
		l.drop(d)
		return samples.Round{}, nil
	}
	if figures == nil {
		return samples.Round{}, err
	}
	all := round{b, map[result.Value]driver.Figures{}}
	for arm, value := range stage.Values {
		if i := slices.Index(r.Arms, stage.Timed(r.Case, arm)); i >= 0 {
			all.figures[value] = figures[i]
		}
	}
	l.rounds = append(l.rounds, all)
	return l.roundOf(r, figures), nil
}

// roundOf returns the round that has the objective's figures. A time is in nanoseconds, as in all samples.
func (s *searcher) roundOf(r race.Request, figures []driver.Figures) samples.Round {
	taken := samples.Round{Case: r.Case, Arms: r.Arms, Calls: slices.Repeat([]int{1}, len(r.Arms))}
	scale := 1.0
	if s.objective == format.TimeUnit {
		scale = float64(time.Second)
	}
	for _, f := range figures {
		taken.Ns = append(taken.Ns, scale*s.costOf(f, s.objective))
	}
	return taken
}

func (l *line) barDropped(d drop) {
	if l.has(d.point) {
		l.Bar(samples.Bar{Value: result.Value(d.point[l.knob]), Reason: d.why.Error()})
	}
}

// record gives the experiment the outcome of a trial on the line.
func (l *line) record(tr *trial) {
	value, speedup := tr.valueOn(l), tr.gain.Ratio()
	if tr.rejection != "" {
		l.Bar(samples.Bar{Value: value, Reason: tr.rejection, Speedup: &speedup})
		return
	}
	held := samples.Trial{Value: value, Speedup: speedup, Outcome: tr.outcome, Joint: tr.line != l}
	l.Builds.Trials = append(l.Builds.Trials, held)
}

// foresee bars the values that gain, but that the rounds so far show the gate would reject. The search then looks for
// the best of the others.
func (l *line) foresee() {
	ranking, ok := search.Race(l.Experiment)
	if !ok {
		return
	}
	def := slices.Index(ranking.Values, l.Knob.Default)
	for arm, value := range ranking.Values {
		if def < 0 || slices.ContainsFunc(l.Builds.Trials, func(t samples.Trial) bool { return t.Value == value }) {
			continue
		}
		gain := usual.Interval(ranking.Loss(def, arm))
		if gain.Estimate <= 0 {
			continue
		}
		if reason := l.objectionTo(value); reason != "" {
			l.Bar(samples.Bar{Value: value, Reason: reason, Speedup: new(gain.Ratio()), Foreseen: true})
		}
	}
}
