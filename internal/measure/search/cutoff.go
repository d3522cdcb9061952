package search

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

const (
	// The values of a race. In a first window they are a factor of 1.4 apart, and after a
	// fine race a few percent.
	coarseValues = 9
	fineValues   = 9

	// Where most values do the same work as others, a fine race can afford many more.
	denseValues = 48

	// cutoffPasses is about what tuning a knob costs, in passes of the coarse race: a few
	// with every value, and many more with the last two.
	cutoffPasses = 10

	// roughLoss is what the leader of a coarse race may still lose to another value.
	roughLoss = 3 * tolerance

	// The share of the remaining time that each kind of race may take. The rest is for the
	// stages that follow it.
	roughShare  = 0.3
	repeatShare = 0.5
	settleShare = 0.7
)

// tune is a visit to a knob.
func (v *visit) tune(ctx context.Context) error {
	if len(v.Named(stageJoint)) > 0 {
		return nil
	}
	if err := v.openWindow(ctx); err != nil {
		return err
	}
	if v.last(stageCoarse) == nil {
		if err := v.revisit(ctx); err != nil {
			return err
		}
	}
	for v.last(stageCoarse) != nil || needsAnotherRace(v.Experiment) {
		if err := v.firstAnswer(ctx); err != nil {
			return err
		}
	}
	return nil
}

// firstAnswer takes a coarse race as far as a value, and begins another if the last looked in
// the wrong place. Other experiments may not have had their turn yet, so it asks for no more.
func (v *visit) firstAnswer(ctx context.Context) error {
	if v.last(stageCoarse) == nil {
		c := choose(v.Experiment)
		w := v.centredOn(c.Values[c.best])
		switch lo := v.lastWindow().lo; {
		case c.missedSizes(v.Experiment):
			w = v.windowAround(v.legal(min(v.Knob.Default, result.Value(lastOf(lostCases(v.Experiment)).Size))))
		case !v.Knob.Switch && c.Band()[0] <= lo && lo > v.Knob.Min:
			w = v.centredOn(lo)
		}
		if err := v.beginCoarse(ctx, w, c.Values); err != nil {
			return err
		}
	}
	if err := v.narrow(ctx); err != nil {
		return err
	}
	return v.settle(ctx, MostLoss, v.Until)
}

// revisit races a knob that has an answer again, at another moment.
func (v *visit) revisit(ctx context.Context) error {
	if needsAnotherRace(v.Experiment) || needOfRace(v.Experiment) == Nothing {
		return nil
	}
	if ranking := race.Rank(pooled(v.Experiment), usual); v.isTooCoarse(ranking) {
		if err := v.refine(ctx, ranking, v.Share); err != nil {
			return err
		}
	}
	if err := v.repeat(ctx); err != nil {
		return err
	}
	return v.settle(ctx, tolerance, v.Share)
}

// stage returns a race of some values, in which those that do the same work share their timings.
func (s *Search) stage(name string, values []result.Value, cases []samples.Case) *samples.Stage {
	stage := &samples.Stage{Name: name, Values: values, Cases: cases}
	if s.Work == nil {
		return stage
	}
	for _, c := range cases {
		same := make([]int, len(values))
		timedFor := map[int]int{}
		for arm, value := range values {
			if s.estimates[call{value, c}] != nil { // its answer has been checked already
				timedFor[s.Work(c.Size, int(value))] = arm
			}
		}
		if arm := slices.Index(values, s.Knob.Default); arm >= 0 {
			timedFor[s.Work(c.Size, int(s.Knob.Default))] = arm // a confirmation needs it anyway
		}
		for arm, value := range values {
			work := s.Work(c.Size, int(value))
			if _, seen := timedFor[work]; !seen {
				timedFor[work] = arm
			}
			same[arm] = timedFor[work]
		}
		stage.Same = append(stage.Same, same)
	}
	return stage
}

// timedOn returns those of the values that a race times on a case.
func (s *Search) timedOn(c samples.Case, values []result.Value) []result.Value {
	stage := s.stage("", values, []samples.Case{c})
	var timed []result.Value
	for arm := range values {
		timed = insert(timed, values[stage.Timed(0, arm)])
	}
	return timed
}

// narrow goes on with the coarse race, moves its window until the best lies within it, and then
// refines that.
func (v *visit) narrow(ctx context.Context) error {
	for {
		stage := v.last(stageCoarse)
		if err := v.rankRoughly(ctx, stage, v.Until); err != nil {
			return err
		}
		ranking := race.Rank(v.withEarlier(stage), usual)
		w, moved := v.nextWindow(v.lastWindow(), ranking)
		if !moved {
			if err := v.proveLevel(ctx, stage); err != nil {
				return err
			}
			return v.refine(ctx, race.Rank(v.withEarlier(stage), usual), v.Until)
		}
		if err := v.beginCoarse(ctx, w, ranking.Values); err != nil {
			return err
		}
	}
}

func (v *visit) beginCoarse(ctx context.Context, w window, before []result.Value) error {
	stage, err := v.coarse(ctx, w, before)
	if err == nil {
		v.begin(stage)
	}
	return err
}

// coarse returns the race of a window. It keeps the values of the race before that lie in it,
// since their rounds still count, and adds values in the gaps. It also has the sizes of lost audits.
func (v *visit) coarse(ctx context.Context, w window, before []result.Value) (*samples.Stage, error) {
	grid := v.grid(w.lo, w.hi, coarseValues)
	values := slices.Clone(grid[:1])
	for _, value := range before {
		if value >= w.lo && value <= w.hi {
			values = insert(values, value)
		}
	}
	for i := 1; i < len(grid); i++ {
		inStep := func(value result.Value) bool { return value > grid[i-1] && value <= grid[i] }
		if i == len(grid)-1 || !slices.ContainsFunc(values, inStep) {
			values = insert(values, grid[i])
		}
	}
	for _, value := range append([]result.Value{v.Knob.Default, Cutoff(v.Experiment).Tuned}, v.Raced...) {
		values = insert(values, value)
	}
	if v.TryNever && !lacksCores(v.Experiment) {
		values = insert(values, result.Never)
	}
	if v.choosesSizes() {
		for _, c := range lostCases(v.Experiment) {
			w = v.withSizes(w, c.Size)
		}
	}
	values = slices.DeleteFunc(values, v.Builds.IsBarred)
	cases, err := v.casesFor(ctx, w, values)
	if err != nil {
		return nil, err
	}
	stage := v.stage(stageCoarse, values, cases)
	stage.Window = [2]result.Value{w.lo, w.hi}
	return stage, nil
}

// casesFor returns those that a coarse race of some values is timed on.
func (v *visit) casesFor(ctx context.Context, w window, values []result.Value) ([]samples.Case, error) {
	if v.Source != nil {
		return v.Source.Cases(ctx, values, v.Until)
	}
	return v.affordable(ctx, w.cases, cutoffPasses, func(c samples.Case) []result.Value { return v.timedOn(c, values) })
}

// withEarlier returns a race with the rounds that all the knob's races have on its values and cases.
func (s *Search) withEarlier(stage *samples.Stage) *samples.Stage {
	return samples.Pool(stage, s.Named(stageCoarse, stageFine))
}

// rankRoughly races until it is plain where a finer race should look, or for a part of the visit.
// Even past that, each value gets a few rounds, since nothing can be narrowed without them.
func (v *visit) rankRoughly(ctx context.Context, stage *samples.Stage, until race.Deadline) error {
	enough := v.Share.Share(roughShare)
	return race.Run(ctx, stage, v.source, race.RuleFunc(func(*samples.Stage) []race.Request {
		ranking := race.Rank(v.withEarlier(stage), usual)
		if enough.Left() > 0 {
			return roughPass(ranking)
		}
		untimed := []int{ranking.Leader}
		for arm := range ranking.Values {
			if !ranking.Loss(arm, ranking.Leader).HasAtLeast(minRounds) {
				untimed = append(untimed, arm)
			}
		}
		return race.Pass(stage, untimed...)
	}), until)
}

func roughPass(ranking race.Ranking) []race.Request {
	return race.Pass(ranking.Stage, append(ranking.Unresolved(ranking.Leader, roughLoss), ranking.Leader)...)
}

// refine runs fine races, each among the contenders of the last, until there is no step beside
// them that could hide a better value. Only the first may go past the visit's share.
func (v *visit) refine(ctx context.Context, ranking race.Ranking, until race.Deadline) error {
	for {
		fine := v.begin(v.stage(stageFine, v.finer(ranking), v.affected(ranking)))
		// If its time runs out, the values that it has ranked may still be confirmed.
		if err := unlessOutOfTime(v.rankRoughly(ctx, fine, until.Share(settleShare))); err != nil {
			return err
		}
		ranking = race.Rank(v.withEarlier(fine), usual)
		until = v.Share
		if until.Left() <= 0 || !v.isTooCoarse(ranking) {
			return nil
		}
	}
}

// isTooCoarse reports whether a race has few contenders, and room for more values beside them.
func (s *Search) isTooCoarse(ranking race.Ranking) bool {
	const (
		mostValues = coarseValues + denseValues + 2*fineValues
		fineEnough = 1.15 // from the loser below the contenders to the loser above
	)
	lo, hi := s.roundContenders(s.lastWindow(), ranking)
	if len(likely(ranking)) > fineValues/2 || float64(hi) <= fineEnough*float64(lo) {
		return false
	}
	return len(ranking.Values) < mostValues && len(s.finer(ranking)) > len(ranking.Values)
}

func (s *Search) lastWindow() window {
	stage := lastOf(s.Named(stageCoarse))
	return window{stage.Window[0], stage.Window[1], stage.Cases}
}

// finer returns the values of a race, and as many more as cost little to time: across the whole
// window if they only turn an algorithm on or off, and else among the contenders.
func (s *Search) finer(ranking race.Ranking) []result.Value {
	const onAndOff = 2
	w := s.lastWindow()
	timesAtMost := func(values []result.Value, most int) bool {
		return !slices.ContainsFunc(w.cases, func(c samples.Case) bool { return len(s.timedOn(c, values)) > most })
	}
	lo, hi := s.roundContenders(w, ranking)
	more := s.grid(w.lo, w.hi, denseValues)
	if !timesAtMost(more, onAndOff) {
		more = s.grid(lo, hi, denseValues)
	}
	if !timesAtMost(more, fineValues) {
		more = s.grid(lo, hi, fineValues)
	}
	values := slices.Clone(ranking.Values)
	for _, value := range more {
		values = insert(values, value)
	}
	return slices.DeleteFunc(values, s.Builds.IsBarred)
}

// repeat runs the fine race again, judged by its own rounds alone, if there is time for all
// its values. A neighbour on the core or the cache changes which value is best, for seconds
// at a time, and only races at several moments can show that.
func (v *visit) repeat(ctx context.Context) error {
	stage := v.again(stageRepeat)
	until := v.Share.Share(repeatShare)
	const passes = 2 * minRounds // after which most values have been dropped
	if passes*v.costOfPass(stage) > until.Left() {
		return nil
	}
	v.begin(stage)
	sharp, patience := race.Best{Margin: usual, Precision: precision}, v.patience()
	return unlessOutOfTime(race.Run(ctx, stage, v.source, race.RuleFunc(func(*samples.Stage) []race.Request {
		if patience.Left() > 0 {
			return sharp.Next(stage)
		}
		return roughPass(race.Rank(stage, usual))
	}), until))
}

// costOfPass returns about what a round of all the values on each case will cost.
func (v *visit) costOfPass(stage *samples.Stage) time.Duration {
	pass := race.Pass(stage, allArms(stage)...)
	if v.Source != nil {
		return v.Source.Cost(stage, pass)
	}
	return v.costOf(stage, pass)
}

// again returns a stage like the race that the choice is made from, with no rounds yet.
func (s *Search) again(name string) *samples.Stage {
	final, _ := races(s.Experiment)
	return &samples.Stage{Name: name, Values: final.Values, Cases: final.Cases, Same: final.Same}
}

// settle races until the leader may lose no more than bound, and confirms the best value. Each
// confirmation adds evidence, which may reopen the race. A default that loses much is replaced
// first, by the deadline for that.
func (v *visit) settle(ctx context.Context, bound float64, replaceBy race.Deadline) error {
	if v.Builds != nil { // whose values are confirmed by trials
		return v.raceOn(ctx, bound, v.Share)
	}
	if c := choose(v.Experiment); c.defaultLoses() {
		if err := v.challenge(ctx, c.Values[c.best], bound, replaceBy); err != nil {
			return err
		}
	}
	for _, share := range []float64{settleShare, 1} {
		if err := v.raceOn(ctx, bound, v.Share.Share(share)); err != nil {
			return err
		}
		for c := choose(v.Experiment); c.worthConfirming() && !c.isGoodEnough(bound); c = choose(v.Experiment) {
			if err := v.Share.Allow(ctx, 0); err != nil {
				return err
			}
			if err := v.challenge(ctx, c.Values[c.best], bound, v.Share); err != nil {
				return err
			}
		}
	}
	return nil
}

// raceOn adds the rounds that all the evidence together still lacks.
func (v *visit) raceOn(ctx context.Context, bound float64, until race.Deadline) error {
	rule := race.RuleFunc(func(*samples.Stage) []race.Request { return choose(v.Experiment).next(bound) })
	if until.Left() <= 0 || len(rule.Next(nil)) == 0 {
		return nil
	}
	last, next := cmp.Or(v.last(stageFine), v.last(stageRepeat)), v.again(stageFine)
	if last == nil || !slices.Equal(last.Values, next.Values) || !slices.Equal(last.Cases, next.Cases) {
		v.begin(next)
	}
	return unlessOutOfTime(race.Run(ctx, lastOf(v.Stages), v.source, rule, until))
}
