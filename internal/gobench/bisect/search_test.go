package bisect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/testkit"
)

// A line is a simulated history, whose commits are the numbers from 0 to last.
type line struct {
	steps  map[int]float64 // the ratio that a commit brings
	broken []int
	unit   string
	liar   int // a commit that seems twice as slow the first time that it is timed

	rng *rand.Rand
	now time.Duration
}

const (
	last     = 64
	raceTime = 5 * time.Second
)

func number(commit string) int {
	n, _ := strconv.Atoi(commit)
	return n
}

func (l *line) Focus(verdict.Row) {}

func (l *line) Compare(_ context.Context, before, after string, _ gate.Question) ([]verdict.Row, error) {
	const noise, radius = 0.003, 0.01
	for _, commit := range []string{before, after} {
		if slices.Contains(l.broken, number(commit)) {
			return nil, &gate.Unusable{Commit: commit, Err: errors.New("it does not build")}
		}
	}
	l.now += raceTime
	row := verdict.NewRow(format.Key{Name: "BenchmarkX", Unit: l.unit}, "", "")
	row.Ratio = math.Exp(noise * l.rng.NormFloat64())
	for commit, ratio := range l.steps {
		if commit > number(before) && commit <= number(after) {
			row.Ratio *= ratio
		}
	}
	if number(after) == l.liar {
		row.Ratio, l.liar = 2, 0
	}
	row.Low, row.High = row.Ratio/(1+radius), row.Ratio*(1+radius)
	verdict.Rules{Tolerance: 0.02}.Judge(&row, nil)
	return []verdict.Row{row}, nil
}

func (l *line) Between(_ context.Context, others []string, commit string) (commits []string, err error) {
	low := 0
	for _, other := range others {
		low = max(low, number(other))
	}
	for n := low + 1; n <= number(commit); n++ {
		commits = append(commits, strconv.Itoa(n))
	}
	slices.Reverse(commits)
	return commits, nil
}

func (l *line) Branch(context.Context, string) (fork, tip string, ok bool) { return "", "", false }

func (l *line) Parent(_ context.Context, commit string) (string, error) {
	return strconv.Itoa(number(commit) - 1), nil
}

func (l *line) Subject(context.Context, string) string { return "" }

func (l *line) search(t *testing.T, budget time.Duration) *Result {
	t.Helper()
	l.rng = rand.New(rand.NewPCG(1, uint64(len(t.Name()))))
	if l.unit == "" {
		l.unit = format.TimeUnit
	}
	s := &search{timer: l, graph: l, log: io.Discard, until: race.After(func() time.Duration { return l.now }, budget)}
	r, err := s.run(t.Context(), "0", strconv.Itoa(last))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestEveryPlaceOfAStep(t *testing.T) {
	for commit := 1; commit <= last; commit++ {
		l := &line{steps: map[int]float64{commit: 1.05}}
		r := l.search(t, time.Hour)
		testkit.WantEqual(t, "the answer", fmt.Sprint(r.Status, " ", r.Commit), fmt.Sprint(Found, " ", commit))
		testkit.WantEqual(t, "races: the whole, six halvings and the parent", int(l.now/raceTime), 8)
	}
}

func TestAnswers(t *testing.T) {
	type steps = map[int]float64
	gradual := steps{}
	for commit := 1; commit <= last; commit++ {
		gradual[commit] = 1.002
	}
	for _, c := range []struct {
		name     string
		line     line
		status   Status
		commit   string
		suspects []string
	}{
		{"no change", line{}, Absent, "", nil},
		{"an improvement", line{steps: steps{9: 0.8}}, Absent, "", nil},
		{"a slowdown that was mended", line{steps: steps{9: 1.25, 40: 0.8}}, Absent, "", nil},
		{"many small steps", line{steps: gradual}, Spread, "", nil},
		{"a small step before a large one", line{steps: steps{7: 1.05, 50: 1.3}}, Spread, "7", nil},
		{"a large step before a small one", line{steps: steps{7: 1.3, 50: 1.05}}, Spread, "7", nil},
		{"a rate that falls", line{steps: steps{20: 0.9}, unit: "B/s"}, Found, "20", nil},
		{"a count that leaves zero", line{steps: steps{20: math.Inf(1)}, unit: "B/op"}, Found, "20", nil},
		{"a wrong turn", line{steps: steps{50: 1.1}, liar: 32}, Found, "50", nil},
		{"broken commits on the way", line{steps: steps{36: 1.1}, broken: []int{30, 31, 32, 33, 48}}, Found, "36", nil},
		{"a step in a broken commit", line{steps: steps{32: 1.1}, broken: []int{32, 33}},
			Ambiguous, "34", []string{"32", "33", "34"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := c.line.search(t, time.Hour)
			testkit.WantEqual(t, "status", r.Status, c.status)
			testkit.WantEqual(t, "commit", r.Commit, c.commit)
			testkit.WantEqual(t, "suspects", r.Suspects, c.suspects)
		})
	}
}

func TestTooLittleTimeNamesNoCommit(t *testing.T) {
	r := (&line{steps: map[int]float64{20: 1.1}}).search(t, 4*raceTime)
	testkit.WantEqual(t, "the answer", fmt.Sprint(r.Status, r.Commit), string(Undecided))
}
