package history

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/testkit"
)

// A repository simulates one benchmark through some commits, which are numbered from 0.
type repository struct {
	changes []float64 // that each commit makes, as a logarithm
	broken  map[int]bool
	rng     *rand.Rand

	vagueSteps bool // no comparison of neighbors is decided

	machine string
	scale   float64 // of every change on that machine

	now     time.Duration // a survey takes a second
	surveys int
}

func newRepository(seed uint64, commits int, changes map[int]float64) *repository {
	r := &repository{changes: make([]float64, commits+1), rng: testkit.Rand(seed), machine: "one", scale: 1}
	for at, change := range changes {
		r.changes[at] = math.Log1p(change)
	}
	return r
}

func commitAt(at int) build.Commit {
	return build.Commit{Hash: fmt.Sprintf("%012d%028d", at, 0), Depth: at + 1, Subject: fmt.Sprint("commit ", at)}
}

func placeOf(hash string) int {
	at, _ := strconv.Atoi(hash[:12])
	return at
}

func (r *repository) level(hash string) (sum float64) {
	for _, change := range r.changes[:placeOf(hash)+1] {
		sum += r.scale * change
	}
	return sum
}

func (r *repository) Describe(_ context.Context, commit string) (tests, settings string, err error) {
	if r.broken[placeOf(commit)] {
		return "", "", &gate.Unusable{Commit: commit, Err: errors.New("it does not build")}
	}
	return "tests", "go", nil
}

func (r *repository) HaveSameCode(context.Context, string, string) (bool, error) { return false, nil }

var timeKey = format.Key{Package: "p", Name: "BenchmarkA", Unit: format.TimeUnit}

func (r *repository) Survey(_ context.Context, before, after string, s gate.Survey) (*gate.Readings, error) {
	const errorsInRadius = 3
	r.now, r.surveys = r.now+time.Second, r.surveys+1
	change := r.level(after) - r.level(before) + s.Precision/errorsInRadius*r.rng.NormFloat64()
	row := verdict.NewRow(timeKey, verdict.Undecided, "")
	row.Ratio, row.Low, row.High = math.Exp(change), math.Exp(change-s.Precision), math.Exp(change+s.Precision)
	if row.New.Median = 1e-6; s.ForSteps && r.vagueSteps {
		row.Low = 0.9
	}
	verdict.Rules{Tolerance: verdict.DefaultTolerance}.Judge(&row, nil)
	name := record.Name{Package: timeKey.Package, Name: timeKey.Name}
	return &gate.Readings{Benchmarks: []gate.Reading{{Name: name, Version: "v", Rows: []verdict.Row{row}}}}, nil
}

// fill measures the commits after one, up to another, and returns the report on the whole store as it is read again.
func (r *repository) fill(t *testing.T, dir string, anchor, from, to int, budget time.Duration) *Report {
	t.Helper()
	s, err := openStore(dir)
	if err != nil {
		t.Fatal(err)
	}
	rules, base := verdict.Rules{Tolerance: verdict.DefaultTolerance}, commitAt(anchor)
	f := &filler{
		curve: newCurve(s, base.Hash), surveyor: r, rules: rules, say: func(string) {}, base: base, machine: r.machine,
		until: race.After(func() time.Duration { return r.now }, budget),
	}
	var line []build.Commit
	for at := from; at <= to; at++ {
		line = append(line, commitAt(at))
	}
	if err = f.bridge(t.Context()); err == nil {
		f.setLine(line, func(build.Commit) reach { return code })
		err = f.run(t.Context())
	}
	if err != nil && !errors.Is(err, race.ErrOutOfTime) {
		t.Fatal(err)
	}
	if s, err = openStore(dir); err != nil {
		t.Fatal(err)
	}
	return newReport(newCurve(s, base.Hash), (&run{store: s}).shownCommits(t.Context(), ""), rules, nil)
}

func stepsOf(r *Report) (places []int) {
	for _, st := range r.series[0].steps {
		places = append(places, placeOf(st.commit.Hash))
	}
	return places
}

func wantNear(t *testing.T, what string, got float32, want, slack float64) {
	t.Helper()
	if math.Abs(float64(got)-want) > slack {
		t.Errorf("%s: got %.4f, want %.4f ± %v", what, got, want, slack)
	}
}

func TestStepsAmongSlowDrift(t *testing.T) {
	for seed := range uint64(20) {
		order, changes := testkit.Rand(seed).Perm(60), map[int]float64{}
		for _, at := range order[2:22] {
			changes[at+1] = 0.005
		}
		want := slices.Sorted(slices.Values([]int{order[0] + 1, order[1] + 1}))
		changes[want[0]], changes[want[1]] = 0.05, 0.05
		r := newRepository(seed, 60, changes)
		report := r.fill(t, t.TempDir(), 0, 0, 60, time.Hour)
		testkit.WantEqual(t, "steps", stepsOf(report), want)
		wantNear(t, "drift", report.series[0].latest.change, r.level(commitAt(60).Hash), 0.02)
	}
}

func TestTheTimeGoesWhereTheCurveMoves(t *testing.T) {
	r, dir := newRepository(1, 1000, map[int]float64{137: 0.2, 800: 0.1}), t.TempDir()
	testkit.WantEqual(t, "steps after 25 surveys", stepsOf(r.fill(t, dir, 0, 0, 1000, 25*time.Second)), []int{137, 800})

	// With too little time, it says where the move lies.
	report := r.fill(t, t.TempDir(), 0, 0, 1000, 4*time.Second)
	testkit.WantEqual(t, "steps after 4 surveys", stepsOf(report), nil)
	testkit.WantEqual(t, "moves that are not placed", len(report.series[0].unplaced), 2)
}

func TestARiseAndAFallThatCancel(t *testing.T) {
	r, dir := newRepository(1, 16, map[int]float64{5: 0.25, 6: -0.2}), t.TempDir()
	r.broken = map[int]bool{4: true, 16: true}
	report := r.fill(t, dir, 0, 0, 16, time.Hour)
	testkit.WantEqual(t, "steps", stepsOf(report), []int{5, 6})
	testkit.WantEqual(t, "the commit before the first", placeOf(report.series[0].steps[0].base.Hash), 3)

	before := r.surveys
	r.fill(t, dir, 0, 0, 16, time.Hour)
	testkit.WantEqual(t, "surveys of a second run", r.surveys-before, 0)
}

func TestAnotherMachineIsNoStep(t *testing.T) {
	r, dir := newRepository(1, 8, map[int]float64{2: 0.2}), t.TempDir()
	r.fill(t, dir, 0, 0, 4, time.Hour)
	r.machine, r.scale = "another", 2
	report := r.fill(t, dir, 0, 4, 8, time.Hour)
	testkit.WantEqual(t, "steps", stepsOf(report), []int{2})
	testkit.WantEqual(t, "moves", len(report.series[0].unplaced), 0)
	testkit.WantEqual(t, "marks", report.series[0].marks, map[mark]int{machineMark: 1})
}

func TestMovingTheAnchorKeepsTheCurve(t *testing.T) {
	r, dir := newRepository(1, 12, map[int]float64{2: 0.3, 6: -0.4, 10: 0.2}), t.TempDir()
	r.fill(t, dir, 0, 0, 3, time.Hour)
	r.fill(t, dir, 4, 3, 8, time.Hour)
	r.fill(t, dir, 8, 8, 12, time.Hour)
	for _, anchor := range []int{8, 0, 5} {
		report, count := r.fill(t, dir, anchor, 11, 12, time.Hour), 0
		for p := range report.points(report.series[0]) {
			hash := report.commits[p.at].Hash
			want := r.level(hash) - r.level(commitAt(anchor).Hash)
			wantNear(t, fmt.Sprintf("commit %d against %d", placeOf(hash), anchor), p.change, want, 0.03)
			count++
		}
		testkit.WantEqual(t, "points", count, 12)
		testkit.WantEqual(t, "steps", stepsOf(report), []int{2, 6, 10})
	}
}

func TestReach(t *testing.T) {
	for file, want := range map[string]reach{
		"README.md": nothing, ".github/workflows/ci.yml": nothing, "docs/LICENSE": nothing,
		"store/000/000007-0123456789ab-point-abcdefgh.txt": nothing,

		"a_test.go": code, "sub/go.mod": code, "web/static/help.md": code,

		"testdata/input.md": anything, "testdata/parse.go": anything, "words.txt": anything, "lib.c": anything,
	} {
		testkit.WantEqual(t, file, reachOf(build.Commit{Files: []string{file}}, []string{"web"}), want)
	}
}

func TestAStepAtTheAnchor(t *testing.T) {
	r := newRepository(1, 8, map[int]float64{4: 0.2})
	testkit.WantEqual(t, "steps", stepsOf(r.fill(t, t.TempDir(), 4, 0, 8, time.Hour)), []int{4})
}

func TestAnUndecidedStepIsListedAndAskedForAgain(t *testing.T) {
	r, dir := newRepository(1, 2, map[int]float64{2: 0.2}), t.TempDir()
	r.vagueSteps = true
	report := r.fill(t, dir, 0, 0, 2, time.Hour)
	testkit.WantEqual(t, "steps", stepsOf(report), nil)
	testkit.WantEqual(t, "moves that are not placed", len(report.series[0].unplaced), 1)
	r.vagueSteps = false
	testkit.WantEqual(t, "steps after a second run", stepsOf(r.fill(t, dir, 0, 0, 2, time.Hour)), []int{2})
}
