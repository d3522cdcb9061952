package param

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/testkit"
)

// A cost is that of a simulated benchmark. A point at which it is 0 fails.
type cost func(p point) float64

// A simulation is a source with a clock of its own, on a machine that drifts.
type simulation struct {
	*searcher
	costs  []cost
	noise  float64
	rng    *rand.Rand
	now    time.Duration
	rounds []int // by case
}

func (s *simulation) Plan(_ *samples.Stage, pass []race.Request) []race.Request { return pass }

func (s *simulation) Round(
	_ context.Context, _ *samples.Stage, r race.Request, _ race.Deadline,
) (samples.Round, error) {
	s.now += 70 * time.Millisecond
	s.rounds[r.Case]++
	round := samples.Round{Case: r.Case, Arms: r.Arms, Calls: make([]int, len(r.Arms))}
	drift := 1 + s.rng.Float64()
	for _, arm := range r.Arms {
		ns := s.costs[r.Case](s.points[arm])
		if ns == 0 {
			if !s.isDropped(arm) {
				s.dropped = append(s.dropped, drop{arm, errors.New("fails")})
			}
			return samples.Round{}, nil
		}
		round.Ns = append(round.Ns, drift*ns*math.Exp(s.noise*s.rng.NormFloat64()))
	}
	return round, nil
}

func (s *simulation) after(d time.Duration) race.Deadline {
	return race.After(func() time.Duration { return s.now }, d)
}

func knobAt(t *testing.T, current int, values string) *knob {
	t.Helper()
	k := &knob{current: current, domain: domain{lo: 1, hi: 1 << 30, step: 1, open: true}}
	if values != "" {
		var err error
		if k.domain, err = parseDomain(values, scale{}); err != nil {
			t.Fatal(err)
		}
	}
	return k
}

// simulate searches as a run does, for about half a minute.
func simulate(t *testing.T, seed uint64, noise float64, knobs []*knob, costs ...cost) *simulation {
	t.Helper()
	s := &simulation{costs: costs, noise: noise, rng: testkit.Rand(seed), rounds: make([]int, len(costs))}
	s.searcher = &searcher{timings: newTimings(currentPoint(knobs)), knobs: knobs, source: s}
	var cases []int
	for c := range costs {
		cases = append(cases, c)
		s.stage.Cases = append(s.stage.Cases, samples.Case{Size: c})
	}
	ctx := t.Context()
	err := s.survey(ctx, cases, s.after(8*time.Second))
	if len(knobs) > 1 {
		err = errors.Join(err, s.descend(ctx, s.after(25*time.Second)))
	}
	err = errors.Join(err, s.sharpen(ctx, s.after(10*time.Second)), s.resurvey(ctx, s.after(3*time.Second)))
	if err := errors.Join(err, s.sharpen(ctx, s.after(10*time.Second))); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *simulation) curve() curve { return s.curveOf(line{0, s.points[s.best]}) }

// bowl is least at the optimum, and 1% more at 0.868 and 1.152 times that.
func bowl(optimum float64) cost {
	return func(p point) float64 { return float64(p[0])/optimum + optimum/float64(p[0]) }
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
				s := simulate(t, seed, 0.01, []*knob{knobAt(t, c.current, c.values)}, bowl(optimum))
				band := s.curve().Band()
				for i, want := range []float64{0.868 * optimum, 1.152 * optimum} {
					if math.Abs(float64(band[i])/want-1) > 0.1 {
						t.Errorf("seed %d: got the band %v, want an end near %.0f", seed, band, want)
					}
				}
				if got := len(s.finalists()) > 0; got != (c.current != optimum) {
					t.Errorf("seed %d: got the finalists %v", seed, s.finalists())
				}
			}
		})
	}
}

func TestAnUnaffectedBenchmarkGetsNoWeightAndLittleTime(t *testing.T) {
	s := simulate(t, 1, 0.005, []*knob{knobAt(t, 100, "")}, func(point) float64 { return 7 }, bowl(300))
	if !slices.Equal(s.unaffected(), []int{0}) || !slices.Equal(s.cases, []int{1}) {
		t.Errorf("got the unaffected %v and the weighed %v, want [0] and [1]", s.unaffected(), s.cases)
	}
	if s.rounds[0] > 30 {
		t.Errorf("it had %d rounds", s.rounds[0])
	}
}

func TestABenchmarkThatOnlyTheWinnerHurtsCounts(t *testing.T) {
	cliff := func(p point) float64 { return 1 + float64(min(p[0]/200, 1)) }
	s := simulate(t, 1, 0.005, []*knob{knobAt(t, 10, "")}, cliff, bowl(300))
	if got := s.points[s.finalists()[0]][0]; got < 170 || got >= 200 {
		t.Errorf("got %d, want a value just below the cliff at 200", got)
	}
}

func TestAPlateauEndsTheSearch(t *testing.T) {
	s := simulate(t, 1, 0.002, []*knob{knobAt(t, 8, "")}, func(p point) float64 {
		return 1 + 50/float64(min(p[0], 64))
	})
	if band := s.curve().Band(); band[0] < 60 || band[0] > 66 || band[1] > 64*plateau*8 {
		t.Errorf("got the band %v, want one from 64 that ends soon after %d", band, 64*plateau)
	}
}

func TestValuesThatFailAreLeftOut(t *testing.T) {
	s := simulate(t, 1, 0.005, []*knob{knobAt(t, 16, "4:4096")}, func(p point) float64 {
		if p[0]&(p[0]-1) != 0 {
			return 0
		}
		return bowl(256)(p)
	})
	if got := s.points[s.finalists()[0]][0]; got != 256 {
		t.Errorf("got %d, want 256", got)
	}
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
			s := simulate(t, 1, 0.005, []*knob{knobAt(t, 32, ""), knobAt(t, 1000, "")}, valley)
			if best := s.points[s.finalists()[0]]; valley(best) > 1.02 {
				t.Errorf("got %v, which costs %.3f of the least; the start costs 1.16", best, valley(best))
			}
		})
	}
}

func TestAKnobThatDoesNothingKeepsItsValue(t *testing.T) {
	s := simulate(t, 1, 0.005, []*knob{knobAt(t, 100, ""), knobAt(t, 7, "")}, bowl(300))
	if best := s.points[s.finalists()[0]]; best[1] != 7 {
		t.Errorf("got %v", best)
	}
}

func TestOnlyASettledRaceCallsTheCurrentValueBest(t *testing.T) {
	for noise, want := range map[float64]outcome{0.002: alreadyBest, 0.3: unsettled} {
		s := simulate(t, 2, noise, []*knob{knobAt(t, 300, "100,290,310")}, bowl(300))
		tu := &tuner{searcher: *s.searcher}
		got, _ := tu.outcome(s.curve().isSettled())
		if (got == alreadyBest) != (want == alreadyBest) {
			t.Errorf("with noise of %v: got outcome %d, want %d", noise, got, want)
		}
	}
}
