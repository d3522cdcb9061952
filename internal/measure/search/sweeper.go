package search

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A Sweeper decides which rounds a Sweep experiment needs.
type Sweeper struct {
	*samples.Experiment

	// Reach has the least and the greatest size that may be added. None may if it is zero.
	Reach [2]int

	entered map[int][]int // by size: the arms that have not been dropped there
	spent   map[int]time.Duration
}

// NewSweeper starts an experiment, given the arms that have each of its sizes.
func NewSweeper(e *samples.Experiment, arms map[int][]int) *Sweeper {
	values := make([]result.Value, len(e.Field.Candidates))
	for arm := range values {
		values[arm] = result.Value(arm)
	}
	e.Stages = []*samples.Stage{{Name: stageShort, Values: values}}
	if e.Field.Origin == samples.Benchmarks {
		e.Stages = append(e.Stages, &samples.Stage{Name: stageWhole, Values: values})
	}
	s := &Sweeper{Experiment: e, entered: map[int][]int{}, spent: map[int]time.Duration{}}
	e.Field.Sizes = slices.Sorted(maps.Keys(arms))
	for _, size := range e.Field.Sizes {
		s.enter(size, slices.Clone(arms[size]))
	}
	return s
}

func (s *Sweeper) enter(size int, arms []int) {
	s.entered[size] = arms
	for _, stage := range s.Stages {
		stage.Cases = append(stage.Cases, samples.Case{Size: size})
	}
}

// An Order asks for one round.
type Order struct {
	Sweeper *Sweeper
	Size    int
	Arms    []int
	Whole   bool
	Index   int // among the rounds of its size and length
}

// An Outcome answers an order. It is empty if there was no time for that.
type Outcome struct {
	Round   samples.Round // but for its case
	Took    time.Duration
	Dropped []int // the arms that cannot run at the size

	// Stale says that the earlier rounds of the size were taken in a way that has turned out not to suit it.
	Stale bool
}

// A Runner takes the rounds of sweeps, several at once if it can. It starts none after the deadline.
type Runner interface {
	Take(ctx context.Context, orders []Order, until race.Deadline) ([]Outcome, error)
}

// A Step is a kind of work for a sweep. The steps are in the order of their urgency.
type Step int

// The steps.
const (
	FirstRounds Step = iota
	MoreRounds
	Confirming
	Refining
	ConfirmingEnds
	Done
)

func (s Step) String() string {
	return [...]string{"first runs", "more runs", "whole runs", "more sizes", "whole runs at the crossings", "done"}[s]
}

// RunSweeps takes rounds until no sweep needs more, or the time is up. All sweeps finish a step before any takes the
// next, so a short budget leaves each with a rough answer. starts is told of each step, and of how many sweeps are
// done.
func RunSweeps(ctx context.Context, all []*Sweeper, r Runner, until race.Deadline, starts func(Step, int)) error {
	for {
		step, done := Done, 0
		var wants []want
		for _, s := range all {
			w := s.next()
			if wants, step = append(wants, w), min(step, w.step); w.step == Done {
				s.End = &samples.End{}
				done++
			}
		}
		if err := until.Allow(ctx, 0); step == Done || err != nil {
			return unlessOutOfTime(err)
		}
		starts(step, done)
		var orders []Order
		for i, w := range wants {
			if w.step == step {
				orders = append(orders, all[i].begin(w)...)
			}
		}
		// The rounds of one size should not share a passing state of the machine.
		slices.SortStableFunc(orders, func(a, b Order) int { return cmp.Compare(a.Index, b.Index) })
		outcomes, err := r.Take(ctx, orders, until)
		record(orders, outcomes)
		isEmpty := func(o Outcome) bool { return len(o.Round.Arms)+len(o.Dropped) == 0 && !o.Stale }
		if err != nil || len(slices.DeleteFunc(outcomes, isEmpty)) == 0 {
			return err
		}
	}
}

func record(orders []Order, outcomes []Outcome) {
	for i, o := range outcomes {
		orders[i].Sweeper.Add(orders[i].Size, orders[i].Whole, o)
	}
	for i, o := range outcomes { // last, since it is true of the other rounds of its batch too
		if o.Stale {
			orders[i].Sweeper.dropRounds(orders[i].Size, func(samples.Round) bool { return true })
		}
	}
}

// Add takes in a round.
func (s *Sweeper) Add(size int, whole bool, o Outcome) {
	s.spent[size] += o.Took
	stage := s.Stages[0]
	if whole {
		stage = s.Stages[1]
	}
	if len(o.Round.Arms) > 0 {
		o.Round.Case = slices.Index(stage.Cases, samples.Case{Size: size})
		stage.Rounds = append(stage.Rounds, o.Round)
	}
	s.entered[size] = slices.DeleteFunc(s.entered[size], func(arm int) bool { return slices.Contains(o.Dropped, arm) })
	isDropped := func(arm int) bool { return !slices.Contains(s.entered[size], arm) }
	if slices.ContainsFunc(slices.Concat(o.Dropped, o.Round.Arms), isDropped) {
		s.dropRounds(size, func(r samples.Round) bool { return slices.ContainsFunc(r.Arms, isDropped) })
	}
}

func (s *Sweeper) dropRounds(size int, drops func(samples.Round) bool) {
	for _, stage := range s.Stages {
		stage.Rounds = slices.DeleteFunc(stage.Rounds, func(r samples.Round) bool {
			return stage.Cases[r.Case].Size == size && drops(r)
		})
	}
}

// A want is the next step of a sweep: some rounds, or some sizes to add with their arms.
type want struct {
	step   Step
	orders []Order
	sizes  map[int][]int
}

// begin returns the orders for a step that is due.
func (s *Sweeper) begin(w want) []Order {
	for _, size := range slices.Sorted(maps.Keys(w.sizes)) {
		s.enter(size, w.sizes[size])
		w.orders = append(w.orders, Order{Sweeper: s, Size: size, Arms: slices.Clone(w.sizes[size])})
	}
	return w.orders
}

func (s *Sweeper) next() want {
	sheet := sheetOf(s.Experiment)
	if orders := s.firstRounds(sheet); len(orders) > 0 {
		return want{step: FirstRounds, orders: orders}
	}
	if orders := s.moreRounds(sheet); len(orders) > 0 {
		return want{step: MoreRounds, orders: orders}
	}
	guidesSizes := func(size int) bool { return sheet.isGiven(size) || sheet.bias > 0 }
	if orders := s.wholeRounds(sheet, guidesSizes); len(orders) > 0 {
		return want{step: Confirming, orders: orders}
	}
	if sizes := s.moreSizes(sheet); len(sizes) > 0 {
		return want{step: Refining, sizes: sizes}
	}
	if orders := s.wholeRounds(sheet, sheet.restsOn()); len(orders) > 0 {
		return want{step: ConfirmingEnds, orders: orders}
	}
	return want{step: Done}
}

// firstRounds is the fewest that give a bounded interval among a handful of candidates.
const firstRounds = 5

func (s *Sweeper) firstRounds(sheet *sheet) (orders []Order) {
	for _, size := range slices.Sorted(maps.Keys(s.entered)) {
		taken, wanted := len(sheet.short[size]), firstRounds
		if taken == 0 { // which may drop some arms
			wanted = 1
		}
		if len(s.entered[size]) > 1 {
			orders = append(orders, s.orders(size, s.entered[size], taken, wanted-taken)...)
		}
	}
	return orders
}

func (s *Sweeper) orders(size int, arms []int, taken, count int) (orders []Order) {
	for i := range max(count, 0) {
		orders = append(orders, Order{Sweeper: s, Size: size, Arms: slices.Clone(arms), Index: taken + i})
	}
	return orders
}

// mostRounds returns those after which two candidates count as level. A command may take a millisecond, with much
// noise.
func (s *Sweeper) mostRounds() int {
	const ofBenchmarks, ofCommands = 24, 200
	if s.Field.Origin == samples.Commands {
		return ofCommands
	}
	return ofBenchmarks
}

// moreRounds sets each leader against those that it may yet beat.
func (s *Sweeper) moreRounds(sheet *sheet) (orders []Order) {
	const enoughToTell, mostTime, growth = 10, 10 * time.Second, 4
	for _, at := range sheet.contested() {
		taken := len(sheet.short[at.size])
		if taken >= s.mostRounds() || taken >= enoughToTell && s.spent[at.size] > mostTime {
			continue
		}
		arms := []int{at.leader()}
		for _, arm := range at.arms[1:] {
			loss := at.losses[arm]
			interval := sheet.margin.Interval(loss.short)
			lastRadius := interval.Radius * math.Sqrt(float64(loss.rounds)/float64(s.mostRounds()))
			isHopeless := loss.rounds >= enoughToTell && math.Abs(interval.Estimate) < lastRadius/2
			if sheet.margin.Judge(loss.short) == race.Open && !isHopeless && loss.bias == 0 {
				arms = append(arms, arm)
			}
		}
		if len(arms) > 1 {
			orders = append(orders, s.orders(at.size, arms, taken, max(2, taken/growth))...)
		}
	}
	return orders
}

// wholeRounds confirms the leaders of some sizes. Each meets the next best, and all that are near. A candidate that is
// always far behind still has one whole run, at its best size, since its short runs may be all warm-up.
func (s *Sweeper) wholeRounds(sheet *sheet, matters func(size int) bool) (orders []Order) {
	const near, mostWholeRounds = 0.4, 4
	if s.Field.Origin != samples.Benchmarks {
		return nil
	}
	for _, at := range sheet.contested() {
		arms, isDue := []int{at.leader()}, false
		for i, arm := range at.arms[1:] {
			loss := at.losses[arm]
			isNear := i == 0 || !at.isBeaten(arm) || loss.estimate-sheet.bias < near
			isUnchecked := loss.wholeRounds == 0 && (isNear || sheet.bestSize(arm) == at.size)
			if isUnchecked || loss.isDisputed {
				arms = append(arms, arm)
				isDue = isDue || isUnchecked || loss.wholeRounds < mostWholeRounds
			}
		}
		if isDue && matters(at.size) {
			order := Order{Sweeper: s, Size: at.size, Arms: arms, Whole: true, Index: len(sheet.whole[at.size])}
			orders = append(orders, order)
		}
	}
	return orders
}

// bestSize returns the given size at which a candidate loses least.
func (s *sheet) bestSize(arm int) int {
	size, least := -1, math.Inf(1)
	for _, at := range s.contested() {
		if s.isGiven(at.size) && at.has(arm) && at.losses[arm].estimate < least {
			size, least = at.size, at.losses[arm].estimate
		}
	}
	return size
}
