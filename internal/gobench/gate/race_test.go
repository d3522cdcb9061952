package gate

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/testkit"
)

// A model is the truth about a simulated benchmark.
type model struct {
	ratio     float64 // of after over before
	alignment float64 // the share of time that half of all layouts add to a side
	noise     float64 // of one visit
	visit     time.Duration
	screen    screen
}

var plain = model{ratio: 1, noise: 0.03, visit: 50 * time.Millisecond}

func (m model) times(ratio float64) model {
	m.ratio = ratio
	return m
}

// A simulation is a visitor with a clock of its own. A link takes a second.
type simulation struct {
	rng     *rand.Rand
	models  map[string]model
	now     time.Duration
	linked  int
	aligned map[string][]float64 // the accident of each layout, by benchmark
	last    map[string]time.Duration
}

func (s *simulation) IsLinked(_ *driver.Origin, layout int) bool { return layout < s.linked }

func (s *simulation) Glance(_ context.Context, benchmarks []*driver.Benchmark, _ race.Deadline) error {
	for _, b := range benchmarks {
		m := s.models[b.Name]
		b.Hint = math.Log(m.ratio) + 3*m.noise*s.rng.NormFloat64()
		s.now += m.visit / 20
	}
	return nil
}

func (s *simulation) Visit(_ context.Context, b *driver.Benchmark, layout int, _ race.Deadline) error {
	m := s.models[b.Name]
	if layout == s.linked {
		s.linked++
		b.LinkTime = time.Second
		s.now += b.LinkTime
	}
	if layout == len(s.aligned[b.Name]) {
		side := func() float64 { return 1 + m.alignment*float64(s.rng.IntN(2)) }
		s.aligned[b.Name] = append(s.aligned[b.Name], side()/side())
	}
	ratio := m.ratio * s.aligned[b.Name][layout] * math.Exp(m.noise*s.rng.NormFloat64())
	b.Add(layout, []driver.Pair{{format.Timing(1, 100), format.Timing(1, 100*ratio)}})
	b.NoteVisit(m.visit)
	s.now += m.visit
	s.last[b.Name] = s.now
	return nil
}

// simulate gates some benchmarks. It returns their rows, and when each was last visited.
func simulate(t *testing.T, rng *rand.Rand, budget time.Duration, models ...model) (*gate, []time.Duration) {
	t.Helper()
	g := &gate{log: io.Discard}
	g.Tolerance, g.Budget = 0.02, budget
	s := &simulation{
		rng: rng, models: map[string]model{}, aligned: map[string][]float64{}, last: map[string]time.Duration{},
	}
	origin := &driver.Origin{Packages: driver.Packages{driver.After: &build.Package{}}}
	for i, m := range models {
		b := &benchmark{screen: m.screen}
		b.Benchmark = driver.Benchmark{Origin: origin, Name: fmt.Sprint(i), VisitTime: m.visit, Brief: m.screen != ""}
		s.models[b.Name] = m
		g.benchmarks = append(g.benchmarks, b)
	}
	if err := g.race(t.Context(), s, nil, race.After(func() time.Duration { return s.now }, budget)); err != nil {
		t.Fatal(err)
	}
	var last []time.Duration
	for _, b := range g.benchmarks {
		last = append(last, s.last[b.Name])
	}
	return g, last
}

func repeated(m model, count int) (models []model) {
	for range count {
		models = append(models, m)
	}
	return models
}

func TestRatesOfAlarms(t *testing.T) {
	const trials = 40
	unaligned := plain
	unaligned.alignment = 0.05
	screened := plain
	screened.screen = afterChangedSetUp
	for _, c := range []struct {
		name        string
		models      []model
		least, most int
	}{
		{"no change", repeated(plain, 4), 0, 1},
		{"no change, with accidents of alignment", repeated(unaligned, 2), 0, 1},
		{"just within the tolerance", repeated(plain.times(1.019), 4), 0, 1},
		{"5% slower", []model{plain, plain.times(1.05)}, trials - 1, trials},
		{"5% slower, with accidents of alignment", []model{unaligned.times(1.05)}, trials - 2, trials},
		{"8% slower after a changed set-up", []model{screened.times(1.08)}, trials - 1, trials},
	} {
		t.Run(c.name, func(t *testing.T) {
			rng, alarms := testkit.Rand(1), 0
			for range trials {
				g, _ := simulate(t, rng, 2*time.Minute, c.models...)
				alarms += min(verdict.Count(g.rows(), verdict.Regression), 1)
			}
			if alarms < c.least || alarms > c.most {
				t.Errorf("got %d alarms in %d runs, want %d to %d", alarms, trials, c.least, c.most)
			}
		})
	}
}

func TestTheWorstOfManyComeFirst(t *testing.T) {
	models := repeated(plain, 300)
	models[200].ratio, models[250].ratio = 3, 1.1
	g, last := simulate(t, testkit.Rand(1), time.Minute, models...)
	for i, within := range map[int]time.Duration{200: 25 * time.Second, 250: time.Minute} {
		if row := g.rows()[i]; row.Verdict != verdict.Regression || last[i] > within {
			t.Errorf("a ratio of %v is %s after %v, want a regression within %v",
				models[i].ratio, row.Verdict, last[i], within)
		}
	}
	if g.shortfall() == "" {
		t.Error("most rows are open, and the last line does not say so")
	}
}

func TestASlowOpStarvesNoOther(t *testing.T) {
	dear := plain.times(1.03)
	dear.visit = 10 * time.Second
	g, last := simulate(t, testkit.Rand(1), 2*time.Minute, dear, plain.times(0.8), plain.times(1.2))
	for i, want := range map[int]verdict.Verdict{1: verdict.Improvement, 2: verdict.Regression} {
		if got := g.rows()[i].Verdict; got != want || last[i] > 30*time.Second {
			t.Errorf("got %s after %v, want %s within 30s", got, last[i], want)
		}
	}
	if len(g.benchmarks[0].Layouts) < driver.MinLayouts {
		t.Errorf("the slow one has only %d layouts", len(g.benchmarks[0].Layouts))
	}
}

func TestAScreenIsBrief(t *testing.T) {
	screened := plain
	screened.screen = apartFromChange
	g, _ := simulate(t, testkit.Rand(1), time.Minute, repeated(screened, 50)...)
	visits := 0
	for i, row := range g.rows() {
		visits += g.benchmarks[i].Visits()
		if row.Verdict != verdict.Unchanged || row.Note != string(apartFromChange) {
			t.Errorf("got %s (%s)", row.Verdict, row.Note)
		}
	}
	if visits > 75 {
		t.Errorf("50 screens took %d visits", visits)
	}
}

func TestTheBudgetThatARowAsksForSettlesIt(t *testing.T) {
	noisy := plain
	noisy.noise = 0.12
	note := regexp.MustCompile(`^out of time: (?:at most [\d.]+%|no) slower; about --budget (\w+) would settle it$`)
	rng := testkit.Rand(1)
	asked, settled := 0, 0
	for range 30 {
		g, _ := simulate(t, rng, 20*time.Second, noisy)
		m := note.FindStringSubmatch(g.rows()[0].Note)
		if m == nil {
			continue
		}
		budget, err := time.ParseDuration(m[1])
		if err != nil {
			t.Fatal(err)
		}
		g, _ = simulate(t, rng, budget, noisy)
		asked++
		settled += verdict.Count(g.rows(), verdict.Unchanged)
	}
	if asked < 15 || 2*settled < asked {
		t.Errorf("%d of 30 runs asked for a budget, and it settled %d; want most of each", asked, settled)
	}
}
