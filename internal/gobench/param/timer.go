package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
)

// This file takes the rounds of the races. Each has new processes.

// A method is a way to time a benchmark under several points. Each works for more than the one before.
type method int

const (
	inOneProcess method = iota // whose variables are set between slices
	inProcesses                // one for each point, which has it from its start
	inHeats                    // ordinary short runs of those, at once on one core
	apart                      // one run after another, as go test makes them
)

// roundLength is that of a round, in multiples of the slice.
const roundLength = 12

// firstMethod returns the quickest that gives the objective.
func (t *tuner) firstMethod() method {
	if !t.base.Support().Slices || t.objective != format.TimeUnit && !format.IsMemory(t.objective) {
		return apart
	}
	return inOneProcess
}

func (t *tuner) buildsEach() bool { return slices.Contains(t.variable, false) }

// buildEach gives up the variables, if there are any and so much time is enough without them.
func (t *tuner) buildEach(left time.Duration) bool {
	const fewestBuilds = 20
	if !slices.Contains(t.variable, true) || left < fewestBuilds*t.buildTime {
		return false
	}
	t.removePrograms()
	clear(t.variable)
	return true
}

// nextPass moves to a new layout if the points differ in their code. An accident of alignment would else pick the
// leader.
func (t *tuner) nextPass() {
	if t.buildsEach() {
		t.removePrograms()
		t.layout++
	}
}

func (t *tuner) cost(b, arms int) time.Duration {
	const turns, processes = 7, 2 // with those that count memory; and for a first guess at the set-up
	l := t.leaves[b]
	switch {
	case l.method == inHeats && l.heat != nil:
		return l.heat.Forecast(arms)
	case l.perArm > 0:
		return l.perArm * time.Duration(arms)
	case l.method == apart:
		return time.Duration(arms) * (l.took + t.Slice)
	case l.rotation == nil:
		return processes*l.took + max(roundLength*t.Slice, turns*l.op*time.Duration(arms))
	}
	return t.costOfRotation(l, arms)
}

func (t *tuner) costOfRotation(l *leaf, arms int) time.Duration {
	if l.method == inOneProcess && !t.buildsEach() {
		return l.rotation.Forecast(arms, 1, roundLength*t.Slice)
	}
	return l.rotation.Forecast(arms, arms, t.lengthInProcesses(arms))
}

// lengthInProcesses returns that of a round with a process for each arm. Their start is worth more timing.
func (t *tuner) lengthInProcesses(arms int) time.Duration {
	return roundLength * t.Slice * time.Duration(arms) / 2
}

// calibrate makes the forecast of a benchmark's cost a good one. Any fault will show again in its first round.
func (t *tuner) calibrate(ctx context.Context, b int, points []point) {
	_ = t.prepare(ctx, t.leaves[b], points)
}

func (t *tuner) hasThreads(b int) bool {
	l := t.leaves[b]
	return l.rotation != nil && l.rotation.Shares() || l.method == inHeats && l.heat != nil && l.heat.IsAlone()
}

// time returns the figures of a benchmark under each of some points, or none if the round is void.
func (t *tuner) time(ctx context.Context, b int, points []point) ([]driver.Figures, error) {
	l := t.leaves[b]
	for _, p := range points {
		_, err := t.program(ctx, l.pkg, p)
		if _, isOwn := errors.AsType[compileError](err); isOwn && !slices.Equal(p, t.start()) {
			return nil, drop{point: p, why: err}
		} else if err != nil {
			return nil, err
		}
	}
	stops := child.Stops()
	err := t.prepare(ctx, l, points)
	var figures []driver.Figures
	if start := t.clock(); err == nil {
		figures, err = t.timeBy(ctx, l, l.method, points)
		l.perArm = (t.clock() - start) / time.Duration(len(points))
	}
	failure, failed := errors.AsType[drop](err)
	switch {
	case ctx.Err() != nil || child.Stops() != stops:
		return nil, ctx.Err()
	case failed:
		return nil, t.blame(ctx, l, failure)
	}
	return figures, err
}

// prepare calibrates a benchmark, and chooses its method, if this is its first round.
func (t *tuner) prepare(ctx context.Context, l *leaf, points []point) error {
	if l.method != apart && l.rotation == nil {
		built, err := t.program(ctx, l.pkg, t.start())
		if err != nil {
			return err
		}
		if l.rotation, err = t.options().NewRotation(ctx, built.Binary, l.name); err != nil {
			l.method, l.rotation = apart, nil
			return nil //nolint:nilerr // a run under package testing will show any fault of the benchmark's
		}
		t.preferHeat(ctx, l)
	}
	if l.method != inOneProcess || l.isChecked || !slices.Contains(t.variable, true) {
		return nil
	}
	if slices.ContainsFunc(l.narrowed, t.isCopyAtStartUp) {
		l.method, l.isChecked = inProcesses, true
	} else if err := t.checkSwitching(ctx, l, extremes(points)); err != nil {
		return err
	}
	if l.method == inProcesses {
		t.preferHeat(ctx, l)
	}
	return nil
}

// isCopyAtStartUp reports whether a probe was read before any benchmark ran, as a flag's default is. A value that is
// stored later would not reach the copy. The initializer of a knob that is a variable itself does not count.
func (t *tuner) isCopyAtStartUp(n narrowing) bool {
	return n.benchmark == "" && n.span.Lo == n.span.Hi && len(t.knobs[n.knob].Variables()) == 0
}

// checkSwitching gives a benchmark a process for each point if that changes its costs, as when start-up or set-up
// has built something from the value.
func (t *tuner) checkSwitching(ctx context.Context, l *leaf, points []point) error {
	const tries, least, share = 3, 0.02, 0.25
	signs := make([]float64, len(points)) // of the differences that every try has shown
	for try := range tries {
		fresh, err := t.timeBy(ctx, l, inProcesses, points)
		if err != nil {
			return err
		}
		switched, err := t.timeBy(ctx, l, inOneProcess, points)
		if err != nil {
			return err
		}
		for i := range points {
			effect := math.Log(t.costOf(fresh[i], t.objective) / t.costOf(fresh[0], t.objective))
			difference := effect - math.Log(t.costOf(switched[i], t.objective)/t.costOf(switched[0], t.objective))
			sign := math.Copysign(1, difference)
			if math.Abs(difference) < least+share*math.Abs(effect) || try > 0 && sign != signs[i] {
				sign = 0
			}
			signs[i] = sign
		}
		if l.isChecked = !slices.ContainsFunc(signs, func(sign float64) bool { return sign != 0 }); l.isChecked {
			return nil
		}
	}
	l.method, l.isChecked = inProcesses, true
	return nil
}

// extremes returns the least and the greatest of some points, and one between them.
func extremes(points []point) []point {
	sorted := slices.SortedFunc(slices.Values(points), slices.Compare)
	return slices.CompactFunc([]point{sorted[0], sorted[len(sorted)/2], sorted[len(sorted)-1]}, slices.Equal)
}

// timeBy returns a drop as the error of a point whose process fails.
func (t *tuner) timeBy(ctx context.Context, l *leaf, m method, points []point) ([]driver.Figures, error) {
	if m == inHeats {
		return t.timeInHeat(ctx, l, points)
	}
	armsOf := t.startingArms
	if m == inOneProcess {
		armsOf = t.switchedArms
	}
	arms, release, err := armsOf(ctx, l, points)
	if err != nil {
		return nil, err
	}
	defer release()
	if m == apart {
		return t.timeApart(ctx, l, arms, points)
	}
	length := roundLength * t.Slice
	hasManyBuilds := m == inOneProcess && arms[0].Binary != arms[len(arms)-1].Binary
	if hasManyBuilds || m == inProcesses && l.isChecked {
		length = t.lengthInProcesses(len(arms))
	}
	figures, err := l.rotation.Time(ctx, arms, length)
	if failure, failed := errors.AsType[*driver.ArmError](err); failed {
		return nil, drop{point: points[failure.Arm], why: failure.Err}
	}
	return figures, err
}

func (t *tuner) timeApart(ctx context.Context, l *leaf, arms []driver.Arm, points []point) ([]driver.Figures, error) {
	figures := make([]driver.Figures, len(arms))
	for _, i := range rand.Perm(len(arms)) {
		run, err := t.Run(ctx, arms[i].Binary, l.name, driver.Iterations(l.iterationsFor(t.Slice)))
		if _, reports := run.Values[t.objective]; err == nil && !reports {
			err = fmt.Errorf("reports no %s", t.objective)
		}
		if err != nil {
			return nil, drop{point: points[i], why: err}
		}
		figures[i] = run.Values
	}
	return figures, nil
}

// blame returns the drop of a point that fails under package testing too. Otherwise the method was at fault.
func (t *tuner) blame(ctx context.Context, l *leaf, failure drop) error {
	const farSlower = 20
	isCurrent := slices.Equal(failure.point, t.start())
	if l.method != apart {
		timedOut := errors.Is(failure.why, os.ErrDeadlineExceeded)
		figures, err := t.timeBy(ctx, l, apart, []point{failure.point})
		again, failed := errors.AsType[drop](err)
		switch {
		case ctx.Err() != nil || err != nil && !failed:
			return cmp.Or(ctx.Err(), err)
		case failed:
			failure = again
		case timedOut && figures[0][format.TimeUnit] > farSlower*l.op.Seconds() && !isCurrent:
			failure.why = fmt.Errorf("is over %d times as slow", farSlower)
		default:
			l.method++
			return nil
		}
	}
	if failure.why = fmt.Errorf("%s %w", l.name, failure.why); isCurrent {
		return currentFault(failure.why)
	}
	return failure
}
