package param

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/stats"
	"github.com/crossover/crossover/internal/testkit"
)

// A cost is that of a simulated benchmark. A point at which it is 0 fails.
type cost func(p point) float64

// A model is a simulated benchmark.
type model struct {
	time  cost
	built cost // its time in real builds, if that is another
	bytes cost // may be nil

	size int // that it compares the first knob with, if it uses that in no other way; or -1 if it does not read it
}

// A simulation is a lab with a clock of its own, on a machine that drifts. Its trials are exact.
type simulation struct {
	*searcher
	models []model
	noise  float64
	rng    *rand.Rand

	now     time.Duration
	rounds  []int // by benchmark
	isBuilt bool
}

const simulatedRound, simulatedTrial = 70 * time.Millisecond, 6 * time.Second

func (s *simulation) calibrate(context.Context, int, []point) {}

func (s *simulation) nextPass()                   {}
func (s *simulation) cost(int, int) time.Duration { return simulatedRound }
func (s *simulation) hasThreads(int) bool         { return false }
func (s *simulation) buildsEach() bool            { return s.isBuilt }

func (s *simulation) buildEach(time.Duration) bool {
	defer func() { s.isBuilt = true }()
	return !s.isBuilt
}

func (s *simulation) trace(_ context.Context, b int, p point, _ bool) numbers.Spans {
	switch size := s.models[b].size; {
	case size < 0:
		return numbers.Spans{}
	case size == 0:
		return nil
	case size < p[0]:
		return numbers.Spans{0: {Lo: size + 1, Hi: search.Farthest}}
	default:
		return numbers.Spans{0: {Lo: 1, Hi: size}}
	}
}

func (m model) figures(p point, isBuilt bool) driver.Figures {
	figures := driver.Figures{format.TimeUnit: m.time(p)}
	if isBuilt && m.built != nil {
		figures[format.TimeUnit] = m.built(p)
	}
	if m.bytes != nil {
		figures[format.BytesUnit] = m.bytes(p)
	}
	return figures
}

func (s *simulation) time(_ context.Context, b int, points []point) (all []driver.Figures, _ error) {
	s.now += simulatedRound
	s.rounds[b]++
	drift := 1 + s.rng.Float64()
	for _, p := range points {
		figures := s.models[b].figures(p, s.isBuilt)
		if figures[format.TimeUnit] == 0 {
			return nil, drop{point: p, why: errors.New("fails")}
		}
		figures[format.TimeUnit] *= drift * math.Exp(s.noise*s.rng.NormFloat64())
		all = append(all, figures)
	}
	return all, nil
}

func (s *simulation) try(_ context.Context, tr *trial, until race.Deadline) error {
	if tr.gain.Radius = math.Inf(1); until.Left() < simulatedTrial {
		return nil
	}
	s.now += simulatedTrial
	tr.gain, tr.outcome = stats.Interval{Radius: 0.002}, samples.Lost
	var rejection string
	for b, m := range s.models {
		before, after := m.figures(s.start(), true), m.figures(tr.point, true)
		for unit := range before {
			loss := math.Log(after[unit] / before[unit])
			if unit == s.objective && slices.Contains(tr.weighed, b) {
				tr.gain.Estimate -= tr.weight * loss / float64(len(tr.weighed))
			}
			if loss > verdict.DefaultTolerance && s.rules.CanFail(format.Key{Unit: unit}) {
				rejection, tr.changed = "it is worse in "+unit, append(tr.changed, b)
				tr.failing = format.Key{Name: s.benchmarks[b].Name, Unit: unit}
			}
		}
	}
	if tr.gains = tr.gain.Low() > leastGain; tr.gains {
		if tr.rejection = rejection; rejection == "" {
			tr.outcome = samples.Won
		}
	}
	return nil
}

// knobAt returns a knob that is used as a divisor if it is folded.
func knobAt(t *testing.T, current int, values string, isFolded bool) *numbers.Knob {
	t.Helper()
	op := map[bool]string{false: "+", true: "%"}[isFolded]
	text := fmt.Sprintf("package p\nconst k = %d\nfunc f(n int) int { return n %s k }\n", current, op)
	source, err := numbers.Read("p", filepath.Dir(testkit.WriteFile(t, "p.go", text)), []string{"p.go"})
	if err != nil {
		t.Fatal(err)
	}
	k, err := source.Find("k", values)
	if err != nil {
		t.Fatal(err)
	}
	return k
}

func newSimulation(seed uint64, noise float64, knobs []*numbers.Knob, models ...model) *simulation {
	s := &simulation{models: models, noise: noise, rng: testkit.Rand(seed), rounds: make([]int, len(models))}
	s.searcher = &searcher{
		lab: s, tell: func(string) {}, knobs: knobs, objective: format.TimeUnit,
		rules: verdict.Rules{Tolerance: verdict.DefaultTolerance}, rng: testkit.Rand(seed),
	}
	for b := range models {
		s.benchmarks = append(s.benchmarks, &benchmark{Key: format.Key{Name: fmt.Sprint("Benchmark", b)}})
	}
	return s
}

// run searches for a budget, and checks what must hold of every result.
func (s *simulation) run(t *testing.T, budget time.Duration) *Result {
	t.Helper()
	if err := s.search(t.Context(), race.After(func() time.Duration { return s.now }, budget)); err != nil {
		t.Fatal(err)
	}
	r := s.result()
	for i, l := range s.finalLines() {
		p := r.Params[i]
		if best := p.Best.Count(); best < p.Band[0].Count() || best > p.Band[1].Count() {
			t.Errorf("the best, %d, lies outside its band, %v", best, p.Band)
		}
		if table := savedAndRead(t, l.Experiment); int(table.Tuned) != p.Best.Count() || table.Status != p.Status {
			t.Errorf("the saved run gives %v (%s), and the result %v (%s)", table.Tuned, table.Status, p.Best, p.Status)
		}
	}
	return r
}

func savedAndRead(t *testing.T, e *samples.Experiment) result.Cutoff {
	t.Helper()
	dir := t.TempDir()
	out, err := openOutput(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer out.close()
	e.Run = out.run
	if err := out.folder.Save(e); err != nil {
		t.Fatal(err)
	}
	all, err := samples.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return search.Results(search.Current(all)).Cutoffs[0]
}

func simulate(t *testing.T, noise float64, k *numbers.Knob, models ...model) *Result {
	t.Helper()
	return newSimulation(1, noise, []*numbers.Knob{k}, models...).run(t, time.Minute)
}

// bowl is least at the optimum, and 1% more at 0.868 and 1.152 times that.
func bowl(optimum float64) cost {
	return func(p point) float64 { return float64(p[0])/optimum + optimum/float64(p[0]) }
}

func constant(x float64) cost { return func(point) float64 { return x } }

// dispatch is a benchmark of one size, which takes the second time if that reaches the knob.
func dispatch(size int, below, from float64) model {
	return model{size: size, time: func(p point) float64 {
		if size < p[0] {
			return below
		}
		return from
	}}
}

func wantBest(t *testing.T, r *Result, lo, hi int, o outcome) {
	t.Helper()
	if best := r.Best.Count(); best < lo || best > hi || r.outcome != o {
		t.Errorf("got %d and %q; want %d to %d, and outcome %d", best, r.conclusion(), lo, hi, o)
	}
}

func TestTheBandIsFoundFromAnyStart(t *testing.T) {
	const optimum = 300
	for _, c := range []struct {
		name    string
		current int
		values  string
	}{
		{"far below", 2, ""}, {"far above", 100_000, ""}, {"at the best", optimum, ""}, {"in a range", 16, "8:4000"},
	} {
		t.Run(c.name, func(t *testing.T) {
			for seed := range uint64(5) {
				knobs := []*numbers.Knob{knobAt(t, c.current, c.values, false)}
				r := newSimulation(seed, 0.01, knobs, model{time: bowl(optimum)}).run(t, time.Minute)
				for i, want := range []float64{0.868 * optimum, 1.152 * optimum} {
					if math.Abs(float64(r.Band[i].Count())/want-1) > 0.15 || !r.Settled {
						t.Errorf("seed %d: got the band %v, settled %v; want an end near %.0f",
							seed, r.Band, r.Settled, want)
					}
				}
				wantBest(t, r, 260, 346, map[bool]outcome{false: improved, true: alreadyBest}[c.current == optimum])
			}
		})
	}
}

func TestABenchmarkThatDoesNotReadTheKnobIsNotRaced(t *testing.T) {
	knobs := []*numbers.Knob{knobAt(t, 100, "", false)}
	s := newSimulation(1, 0.005, knobs, model{time: constant(7), size: -1}, model{time: bowl(300)})
	if r := s.run(t, time.Minute); !slices.Equal(r.Unaffected, []string{"Benchmark0"}) || s.rounds[0] > 0 {
		t.Errorf("got the unaffected %v, after %d rounds of it", r.Unaffected, s.rounds[0])
	}
}

func TestOnlyAnIntervalCallsABenchmarkThatReadsItUnaffected(t *testing.T) {
	for noise, want := range map[float64]int{0.0005: 1, 0.03: 0} {
		r := simulate(t, noise, knobAt(t, 100, "", false), model{time: constant(7)}, model{time: bowl(300)})
		if len(r.Unaffected) != want {
			t.Errorf("with noise of %v: got the unaffected %v, want %d", noise, r.Unaffected, want)
		}
	}
}

func TestABenchmarkCountsOnceTheSearchReachesItsSize(t *testing.T) {
	r := simulate(t, 0.005, knobAt(t, 8, "", false),
		dispatch(25, 25, 103), dispatch(64, 64, 108), dispatch(200, 200, 125))
	wantBest(t, r, 65, 200, improved)
	if r.Band[0].Count() <= 64 || r.Band[1].Count() > 200 || r.Unaffected != nil {
		t.Errorf("got the band %v and the unaffected %v; want it within 65 to 200, and none", r.Band, r.Unaffected)
	}
}

func TestASwitchFarAboveTheCurrentValueIsFound(t *testing.T) {
	wantBest(t, simulate(t, 0.005, knobAt(t, 4, "", false), dispatch(5000, 1, 2)), 5001, search.Farthest, improved)
}

func TestARaceWithTooLittleTimeSpreadsOverTheBenchmarks(t *testing.T) {
	const count = 200
	models := slices.Repeat([]model{{time: bowl(300)}}, count)
	s := newSimulation(1, 0.005, []*numbers.Knob{knobAt(t, 100, "", false)}, models...)
	r := s.run(t, time.Minute)
	raced := s.finalLines()[0].raced()
	if len(raced) == count || raced[0] > count/10 || raced[len(raced)-1] < count*9/10 {
		t.Errorf("got the benchmarks %v, want some from end to end", raced)
	}
	if r.Settled || len(r.LeftOut) != count-len(raced) {
		t.Errorf("got settled %v, with %d left out; want it open, and %d", r.Settled, len(r.LeftOut), count-len(raced))
	}
}

func TestAValueThatTheGateWouldRejectIsPassedOver(t *testing.T) {
	step := func(p point) float64 { return 1 + 0.1*float64(min(p[0]/200, 1)) }
	for name, m := range map[string]model{
		"for time":               {time: step},
		"for memory":             {time: constant(1), bytes: func(p point) float64 { return 1000 * step(p) }},
		"only in a real build":   {time: constant(1), built: step},
		"where its trace is off": {time: step, size: -1},
	} {
		t.Run(name, func(t *testing.T) {
			least := map[bool]int{false: 70, true: 140}[m.built == nil] // a race that cannot see it stops halfway
			wantBest(t, simulate(t, 0.002, knobAt(t, 10, "", false), m, model{time: bowl(1000)}), least, 199, improved)
		})
	}
}

func TestALoneRivalThatTheGateRejectsIsInNoBand(t *testing.T) {
	r := simulate(t, 0.02, knobAt(t, 16, "64", false), model{time: bowl(300)}, model{time: bowl(20)})
	wantBest(t, r, 16, 16, rejected)
	if r.Band[1].Count() != 16 || r.Costs[1].Rejected == "" {
		t.Errorf("got the band %v and the costs %+v; want 16 alone, and a rival that is rejected", r.Band, r.Costs)
	}
}

func TestRealBuildsCheckAForecastThatBarsEveryRival(t *testing.T) {
	hurtOnlyInTheRace := model{time: bowl(20), built: constant(1)}
	for _, values := range []string{"64", "64,100,128"} {
		r := simulate(t, 0.002, knobAt(t, 16, values, false), model{time: bowl(300)}, hurtOnlyInTheRace)
		wantBest(t, r, 64, 128, improved)
	}
}

func TestTheCurveSaysWhomAValueHelpsAndHurts(t *testing.T) {
	r := simulate(t, 0.002, knobAt(t, 16, "64,100,128", false), model{time: bowl(300)}, model{time: bowl(20)})
	c := r.Costs[1]
	if !slices.Equal(c.Helps, []string{"Benchmark0"}) || !slices.Equal(c.Hurts, []string{"Benchmark1"}) {
		t.Errorf("got %+v; want one that helps the first and hurts the second", c)
	}
}

func TestMemoryCountsOnlyIfItCanFailTheGate(t *testing.T) {
	m := model{time: bowl(256), bytes: func(p point) float64 { return float64(p[0]) }}
	wantBest(t, simulate(t, 0.002, knobAt(t, 16, "pow2:8:1024", false), m), 16, 16, rejected)

	s := newSimulation(1, 0.002, []*numbers.Knob{knobAt(t, 16, "pow2:8:1024", false)}, m)
	s.rules.List = []verdict.Rule{{Units: []string{format.TimeUnit}}}
	r := s.run(t, time.Minute)
	wantBest(t, r, 256, 256, improved)
	if got := r.Costs[5].Others[format.BytesUnit]; math.Abs(got-16) > 0.01 {
		t.Errorf("got %v times the memory for %v, want 16", got, r.Costs[5].Value)
	}
}

func TestTheObjectiveMayBeMemory(t *testing.T) {
	s := newSimulation(1, 0.002, []*numbers.Knob{knobAt(t, 16, "", false)},
		model{time: constant(1), bytes: func(p point) float64 { return 1000 * bowl(300)(p) }})
	s.objective = format.BytesUnit
	wantBest(t, s.run(t, time.Minute), 260, 346, improved)
}

func TestRealBuildsOverruleTheRace(t *testing.T) {
	shifts := func(p point) float64 { return map[bool]float64{false: 3, true: 1}[p[0] == 64] }
	for name, c := range map[string]struct {
		knob *numbers.Knob
		model
		lo, hi int
		outcome
	}{
		"a listed rival":   {knobAt(t, 61, "61,64", false), model{time: constant(3), built: shifts}, 64, 64, improved},
		"a power of two":   {knobAt(t, 61, "", true), model{time: constant(3), built: shifts}, 64, 64, improved},
		"a gain is false":  {knobAt(t, 64, "", true), model{time: bowl(100), built: shifts}, 64, 64, alreadyBest},
		"the best is off":  {knobAt(t, 100, "", false), model{time: bowl(300), built: bowl(50)}, 43, 58, improved},
		"there is no gain": {knobAt(t, 61, "", true), model{time: constant(3)}, 61, 61, flat},
	} {
		t.Run(name, func(t *testing.T) {
			r := simulate(t, 0.001, c.knob, c.model)
			wantBest(t, r, c.lo, c.hi, c.outcome)
			if c.built != nil && c.lo == c.hi && r.Band != [2]numbers.Number{r.Best, r.Best} {
				t.Errorf("got the band %v, want only %v", r.Band, r.Best)
			}
		})
	}
}

func TestAPlateauEndsTheSearch(t *testing.T) {
	plateau := model{time: func(p point) float64 { return 1 + 50/float64(min(p[0], 64)) }}
	r := simulate(t, 0.002, knobAt(t, 8, "", false), plateau)
	if lo, hi := r.Band[0].Count(), r.Band[1].Count(); lo < 60 || lo > 80 || hi > 1<<13 {
		t.Errorf("got the band %v, want one from 64 that ends soon", r.Band)
	}
}

func TestValuesThatFailAreLeftOut(t *testing.T) {
	r := simulate(t, 0.005, knobAt(t, 16, "4:4096", false), model{time: func(p point) float64 {
		if p[0]&(p[0]-1) != 0 {
			return 0
		}
		return bowl(256)(p)
	}})
	wantBest(t, r, 256, 256, improved)
}

func TestADiagonalValleyIsFollowed(t *testing.T) {
	for name, slope := range map[string]float64{"the product is fixed": -1, "the quotient is": 1, "steep": 2} {
		t.Run(name, func(t *testing.T) {
			// From the start, at (32, 1000), either knob alone gains less than 0.5%.
			valley := func(p point) float64 {
				x, y := math.Log2(float64(p[0])/32), math.Log2(float64(p[1])/1000)
				across, along := y-slope*x, x-2
				return 1 + 2*across*across + 0.04*along*along
			}
			knobs := []*numbers.Knob{knobAt(t, 32, "", false), knobAt(t, 1000, "", false)}
			s := newSimulation(1, 0.005, knobs, model{time: valley})
			if s.run(t, time.Minute); valley(s.best()) > 1.02 {
				t.Errorf("got %v, which costs %.3f of the least; the start costs 1.16", s.best(), valley(s.best()))
			}
		})
	}
}

func TestAKnobThatDoesNothingKeepsItsValue(t *testing.T) {
	knobs := []*numbers.Knob{knobAt(t, 100, "", false), knobAt(t, 7, "", false)}
	r := newSimulation(1, 0.005, knobs, model{time: bowl(300)}).run(t, time.Minute)
	if wantBest(t, r, 260, 346, improved); r.Params[1].Best.Count() != 7 {
		t.Errorf("got %v for the other, want 7", r.Params[1].Best)
	}
}

func TestOnlyASettledSearchCallsTheCurrentValueBest(t *testing.T) {
	for name, c := range map[string]struct {
		noise  float64
		budget time.Duration
		want   bool
	}{
		"quiet":                 {0.002, time.Minute, true},
		"noisy":                 {0.3, time.Minute, false},
		"no time for its rival": {0.002, simulatedTrial, false},
	} {
		t.Run(name, func(t *testing.T) {
			knobs := []*numbers.Knob{knobAt(t, 300, "100,290,310", false)}
			r := newSimulation(2, c.noise, knobs, model{time: bowl(300)}).run(t, c.budget)
			if got := r.outcome == alreadyBest; got != c.want || r.Settled != c.want {
				t.Errorf("got settled %v and %q", r.Settled, r.conclusion())
			}
		})
	}
}
