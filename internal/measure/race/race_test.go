package race_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
	"github.com/crossover/crossover/internal/testkit"
)

var margin = race.Margin{Risk: 0.05, Tolerance: 0.01, MinRounds: 3}

// A source gives each arm a known cost with 2% of noise. A round takes a second of its clock.
type source struct {
	costs  []float64
	rng    *rand.Rand
	now    time.Duration
	rounds map[int]int // by arm
}

func newRace(costs ...float64) (*samples.Stage, *source) {
	stage := &samples.Stage{Cases: []samples.Case{{}}}
	for arm := range costs {
		stage.Values = append(stage.Values, result.Value(arm))
	}
	return stage, &source{costs: costs, rng: testkit.Rand(1), rounds: map[int]int{}}
}

func (s *source) Plan(_ *samples.Stage, pass []race.Request) []race.Request { return pass }

func (s *source) Round(_ context.Context, _ *samples.Stage, r race.Request, _ race.Deadline) (samples.Round, error) {
	s.now += time.Second
	round := samples.Round{Case: r.Case, Arms: r.Arms}
	for _, arm := range r.Arms {
		s.rounds[arm]++
		round.Ns = append(round.Ns, s.costs[arm]*math.Exp(0.02*s.rng.NormFloat64()))
	}
	return round, nil
}

func (s *source) after(d time.Duration) race.Deadline {
	return race.After(func() time.Duration { return s.now }, d)
}

func TestJudgeBounds(t *testing.T) {
	for name, test := range map[string]struct {
		estimate, low, high float64
		want                race.Outcome
	}{
		"a sure gain":                 {-0.05, -0.09, -0.001, race.Better},
		"a sure loss":                 {0.05, 0.001, 0.09, race.Worse},
		"a gain that is not sure":     {-0.05, -0.11, 0.01, race.Open},
		"sure, but too small":         {0.005, 0.001, 0.009, race.Same},
		"small, but perhaps not":      {0.005, -0.005, 0.015, race.Open},
		"exactly the tolerance":       {0.01, 0.01, 0.01, race.Same},
		"too few rounds for any idea": {0.5, math.Inf(-1), math.Inf(1), race.Open},
	} {
		t.Run(name, func(t *testing.T) {
			if got := margin.JudgeBounds(test.estimate, test.low, test.high); got != test.want {
				t.Errorf("got %v, want %v", got, test.want)
			}
		})
	}
}

func TestNothingIsSureBeforeMinRounds(t *testing.T) {
	loss := stats.Mean([]float64{1, 1.001, 0.999, 1, 1})
	for minRounds, want := range map[int]race.Outcome{5: race.Worse, 6: race.Open} {
		if got := (race.Margin{Risk: 0.05, MinRounds: minRounds}).Judge(loss); got != want {
			t.Errorf("5 rounds of %d give %v, want %v", minRounds, got, want)
		}
	}
	if got := margin.Judge(stats.Summary{}); got != race.Same {
		t.Errorf("an arm against itself is %v, want %v", got, race.Same)
	}
}

func TestDuel(t *testing.T) {
	for challenger, want := range map[float64]race.Outcome{90: race.Better, 100: race.Same, 110: race.Worse} {
		t.Run(want.String(), func(t *testing.T) {
			stage, src := newRace(100, challenger)
			rule := race.Duel{Margin: margin, Relative: 0.5}
			if err := race.Run(t.Context(), stage, src, rule, src.after(time.Hour)); err != nil {
				t.Fatal(err)
			}
			if got := rule.Judge(rule.Loss(stage)); got != want {
				t.Errorf("got %v after %d rounds", got, len(stage.Rounds))
			}
		})
	}
}

func TestBestGoesOnWithAStageInPlace(t *testing.T) {
	stage, src := newRace(150, 103, 100, 100.3, 104, 130)
	rule := race.Best{Margin: margin, Precision: 0.005}
	if err := race.Run(t.Context(), stage, src, rule, src.after(5*time.Second)); !errors.Is(err, race.ErrOutOfTime) {
		t.Fatalf("got the error %v, want %v", err, race.ErrOutOfTime)
	}
	if len(stage.Rounds) != 5 {
		t.Fatalf("it took %d rounds in 5 s, want 5", len(stage.Rounds))
	}
	if err := race.Run(t.Context(), stage, src, rule, src.after(time.Hour)); err != nil {
		t.Fatal(err)
	}
	ranking := race.Rank(stage, margin)
	if got, want := ranking.Band(), [2]result.Value{2, 3}; got != want {
		t.Errorf("the band is %v, want %v", got, want)
	}
	if got := ranking.Regret(ranking.Leader); got > margin.Tolerance {
		t.Errorf("the leader may lose %.4f", got)
	}
	if loser, leader := src.rounds[0], src.rounds[ranking.Leader]; 10*loser > leader {
		t.Errorf("a clear loser had %d rounds, and the leader %d", loser, leader)
	}
}

func TestArmsThatDoTheSameWorkAreNotTimed(t *testing.T) {
	stage, src := newRace(100, 100)
	stage.Same = [][]int{{0, 0}}
	if err := race.Run(t.Context(), stage, src, race.Duel{Margin: margin}, src.after(time.Hour)); err != nil {
		t.Fatal(err)
	}
	if len(stage.Rounds) > 0 {
		t.Errorf("it took %d rounds", len(stage.Rounds))
	}
}
