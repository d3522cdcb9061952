package search

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/testkit"
)

// A track is a Runner on a simulated machine.
type track struct {
	costs   []func(n float64) float64
	whole   map[int]float64 // the factor by which an arm's cost differs in a whole run
	refuses func(size int) bool
	noise   float64
	sizes   []int
	limits  map[int]int // the largest size of an arm
	isFixed bool        // no size may be added
	budget  time.Duration

	rng *rand.Rand
	now time.Duration
}

func (k *track) Take(_ context.Context, orders []Order, until race.Deadline) ([]Outcome, error) {
	outcomes := make([]Outcome, len(orders))
	for i, order := range orders {
		if until.Left() <= 0 {
			break
		}
		if k.refuses != nil && k.refuses(order.Size) {
			outcomes[i].Dropped = order.Arms
			continue
		}
		speed, r := math.Exp(0.3*k.rng.NormFloat64()), &outcomes[i].Round
		for _, arm := range order.Arms {
			ns := k.costs[arm](float64(order.Size)) * speed * math.Exp(k.noise*k.rng.NormFloat64())
			if k.now += 20 * time.Millisecond; order.Whole {
				ns *= cmp.Or(k.whole[arm], 1)
				k.now += time.Second / 2
			}
			r.Arms, r.Calls, r.Ns = append(r.Arms, arm), append(r.Calls, 1), append(r.Ns, ns)
		}
	}
	return outcomes, nil
}

func (k track) run(t *testing.T, seed uint64) *samples.Experiment {
	t.Helper()
	k.rng = rand.New(rand.NewPCG(seed, 1))
	field := &samples.Field{Origin: samples.Benchmarks, Metric: result.TimeMetric}
	arms := map[int][]int{}
	for arm := range k.costs {
		field.Candidates = append(field.Candidates, string(rune('a'+arm)))
		for _, size := range k.sizes {
			if size <= cmp.Or(k.limits[arm], size) {
				arms[size] = append(arms[size], arm)
			}
		}
	}
	e := &samples.Experiment{Kind: samples.Sweep, Name: "x", Field: field, Run: &samples.Run{Version: samples.Version}}
	s := NewSweeper(e, arms)
	if !k.isFixed {
		s.Reach = [2]int{1, 1e6}
	}
	until := race.After(func() time.Duration { return k.now }, cmp.Or(k.budget, time.Hour))
	if err := RunSweeps(t.Context(), []*Sweeper{s}, &k, until, func(Step, int) {}); err != nil {
		t.Fatal(err)
	}
	return e
}

func lineOf(fixed, each float64) func(float64) float64 {
	return func(n float64) float64 { return fixed + each*n }
}

// threeLines cross at 30 and at 1400.
var threeLines = []func(float64) float64{lineOf(0, 40), lineOf(900, 10), lineOf(12100, 2)}

func holds(r result.Sweep, truths ...int) bool {
	return slices.EqualFunc(r.Crossings, truths, func(c result.Handover, truth int) bool {
		return c.Low <= truth && truth <= c.High
	})
}

func TestSweepIntervalsHoldTheTruth(t *testing.T) {
	testkit.Simulation(t)
	const runs = 100
	for noise, widest := range map[float64]float64{0.01: 1.12, 0.1: 1.6} {
		misses, wide := 0, 0
		for seed := range uint64(runs) {
			r := Sweep(track{costs: threeLines, noise: noise, sizes: []int{4, 16, 256, 8192}}.run(t, seed))
			if !holds(r, 30, 1400) {
				misses++
			} else if c := r.Crossings[1]; float64(c.High) > widest*float64(c.Low) {
				wide++
			}
		}
		if misses > runs/20 || wide > runs/2 {
			t.Errorf("with noise %v, %d of %d runs miss, and %d are wider than %v", noise, misses, runs, wide, widest)
		}
	}
}

func TestSweepFindsEachKindOfCrossing(t *testing.T) {
	two := threeLines[:2]
	cliff := func(n float64) float64 { return 100 + 900*min(math.Floor(n/700), 1) }
	withCliff := []func(float64) float64{cliff, lineOf(150, 0)}
	isPartBlock := func(n int) bool { return n%64 > 0 }
	warmUp := map[int]float64{2: 0.01}
	for name, c := range map[string]struct {
		track
		truths []int
	}{
		"above the sizes":   {track{costs: two, sizes: []int{1, 2, 4}}, []int{30}},
		"below the sizes":   {track{costs: two, sizes: []int{64, 256, 1024}}, []int{30}},
		"at the last size":  {track{costs: two, sizes: []int{5, 30}}, []int{30}},
		"an unseen winner":  {track{costs: threeLines, sizes: []int{4, 8192}}, []int{30, 1400}},
		"a cliff":           {track{costs: withCliff, sizes: []int{1, 9999}}, []int{700}},
		"a late cost":       {track{costs: two, sizes: []int{4, 16, 256}, whole: map[int]float64{1: 2}}, []int{90}},
		"a long warm-up":    {track{costs: threeLines, sizes: []int{4, 16, 64}, whole: warmUp}, []int{3}},
		"a missing size":    {track{costs: two, sizes: []int{4, 64, 256}, limits: map[int]int{0: 64}}, []int{30}},
		"only whole blocks": {track{costs: threeLines[1:], sizes: []int{64, 8192}, refuses: isPartBlock}, []int{1400}},
	} {
		c.noise = 0.01
		r := Sweep(c.run(t, 1))
		if !holds(r, c.truths...) || r.Status != result.Found {
			t.Errorf("%s: %v (%s); want crossings at %v", name, r, r.Status, c.truths)
		}
		for _, x := range r.Crossings {
			if float64(x.High) > 1.25*float64(x.Low)+2 {
				t.Errorf("%s: %v is too wide", name, r)
			}
		}
	}
}

func TestSweepSentences(t *testing.T) {
	same, sizes := lineOf(10, 1), []int{8, 64, 512}
	for want, k := range map[string]track{
		"a is fastest up to 30 (8 to 64); then b.":    {costs: []func(float64) float64{lineOf(0, 1), lineOf(30, 0)}},
		"a is fastest from 8 to 512.":                 {costs: []func(float64) float64{same, lineOf(20, 2)}},
		"a and b cannot be told apart from 8 to 512.": {costs: []func(float64) float64{same, same}},
		"a is fastest up to 64 (where the candidates change); then b.": {
			costs: []func(float64) float64{same, lineOf(20, 2), lineOf(30, 3)}, limits: map[int]int{0: 64},
		},
	} {
		k.sizes, k.isFixed = sizes, true
		if got := Sweep(k.run(t, 1)).String(); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestLevelCandidatesDoNotCross(t *testing.T) {
	const runs = 100
	crossed := 0
	for seed := range uint64(runs) {
		k := track{costs: []func(float64) float64{lineOf(9, 1), lineOf(9, 1)}, noise: 0.05, sizes: Grid(1, 9999, 10)}
		crossed += len(Sweep(k.run(t, seed)).Crossings)
	}
	if crossed > 1 {
		t.Errorf("%d crossings in %d runs", crossed, runs)
	}
}

func TestSweepWithoutWholeRunsIsOpen(t *testing.T) {
	r := Sweep(track{costs: threeLines, noise: 0.01, sizes: []int{4, 256, 8192}, budget: time.Second}.run(t, 1))
	if !holds(r, 30, 1400) || r.Status != result.OutOfTime || len(r.Notes) != 1 {
		t.Errorf("got %v (%s), with the notes %q; want rough crossings, and a word on whole runs", r, r.Status, r.Notes)
	}
}

func TestSweepIsComputedFromItsSamples(t *testing.T) {
	costs := []func(float64) float64{lineOf(0, 0), lineOf(0, 1), func(n float64) float64 { return n * n }}
	e := track{costs: costs, noise: 0.01, sizes: []int{4, 64, 256, 8192}}.run(t, 1)
	var file bytes.Buffer
	if err := samples.Write(&file, []*samples.Experiment{e}); err != nil {
		t.Fatal(err)
	}
	read, err := samples.Read("x", &file)
	if err != nil {
		t.Fatal(err)
	}
	got := Sweep(read[0])
	if want := Sweep(e); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	isAbout := func(e result.Exponent, want float64) bool { return math.Abs(e.Exponent-want) < 0.2 }
	if !slices.EqualFunc(got.Exponents, []float64{1, 2}, isAbout) {
		t.Errorf("the exponents are %+v; want 1 and 2, and none for a figure of zero", got.Exponents)
	}
}

func TestSweepFallsBackOnPowersOfTwo(t *testing.T) {
	k := track{costs: threeLines[1:], noise: 0.01, sizes: []int{16, 8192}}
	k.refuses = func(n int) bool { return n&(n-1) != 0 }
	if r := Sweep(k.run(t, 1)); len(r.Crossings) != 1 || r.Crossings[0].Low != 1024 || r.Crossings[0].High != 2048 {
		t.Errorf("got %v; want a crossing from 1024 to 2048", r)
	}
}
