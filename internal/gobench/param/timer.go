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
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A method is a way to time a benchmark under several points. Each is slower than the one before, and works for more.
type method int

const (
	inOneProcess method = iota // whose variables are set between slices
	inProcesses                // one for each point, which has it from its start
	apart                      // one run after another, as go test makes them
)

// roundLength is that of a round, in multiples of the slice.
const roundLength = 12

// A timer is the race.Source whose arms are points. Each round has new processes.
type timer struct{ *tuner }

// Plan moves to a new layout if the points differ in their code. An accident of alignment would else pick the leader.
func (t timer) Plan(stage *samples.Stage, pass []race.Request) []race.Request {
	if t.dear && len(stage.Rounds) > 0 {
		t.removePrograms()
		t.layout++
	}
	return pass
}

// Round drops the arms that are at fault, and then records nothing.
func (t timer) Round(
	ctx context.Context, _ *samples.Stage, r race.Request, until race.Deadline,
) (samples.Round, error) {
	b := t.benchmarks[r.Case]
	for _, arm := range t.live(r.Arms...) {
		if err := until.Allow(ctx, 0); err != nil {
			return samples.Round{}, err
		}
		_, err := t.program(ctx, b.pkg, t.points[arm])
		if _, isOwn := errors.AsType[compileError](err); isOwn && arm != currentArm {
			t.drop(arm, err)
		} else if err != nil {
			return samples.Round{}, err
		}
	}
	arms := t.live(r.Arms...)
	if len(arms) < 2 {
		return samples.Round{}, nil
	}
	stops := child.Stops()
	ns, err := t.timeAll(ctx, b, arms)
	failure, failed := errors.AsType[*driver.ArmError](err)
	switch {
	case ctx.Err() != nil || child.Stops() != stops:
		return samples.Round{}, ctx.Err()
	case failed:
		return samples.Round{}, t.blame(ctx, b, failure.Arm, failure.Err)
	case err != nil:
		return samples.Round{}, err
	}
	return samples.Round{Case: r.Case, Arms: arms, Calls: slices.Repeat([]int{1}, len(arms)), Ns: ns}, nil
}

func (t timer) timeAll(ctx context.Context, b *benchmark, arms []int) ([]float64, error) {
	if b.method == inOneProcess && !b.checked {
		if err := t.checkSwitching(ctx, b, arms); err != nil {
			return nil, err
		}
	}
	return t.timeBy(ctx, b, b.method, arms)
}

// checkSwitching gives a benchmark a process for each point if that changes its costs, as when start-up or set-up
// has built something from the value.
func (t timer) checkSwitching(ctx context.Context, b *benchmark, arms []int) error {
	const tries, least, share = 3, 0.02, 0.25
	arms = t.extremes(arms)
	signs := make([]float64, len(arms)) // of the differences that every try has shown
	for try := range tries {
		fresh, err := t.timeBy(ctx, b, inProcesses, arms)
		if err != nil {
			return err
		}
		switched, err := t.timeBy(ctx, b, inOneProcess, arms)
		if err != nil {
			return err
		}
		for i := range arms {
			effect := math.Log(fresh[i] / fresh[0])
			difference := effect - math.Log(switched[i]/switched[0])
			sign := math.Copysign(1, difference)
			if math.Abs(difference) < least+share*math.Abs(effect) || try > 0 && sign != signs[i] {
				sign = 0
			}
			signs[i] = sign
		}
		if b.checked = !slices.ContainsFunc(signs, func(sign float64) bool { return sign != 0 }); b.checked {
			return nil
		}
	}
	b.method, b.checked = inProcesses, true
	return nil
}

// extremes returns the first of some arms, and those that have the least and the greatest value of each knob.
func (r *timings) extremes(arms []int) []int {
	kept := arms[:1:1]
	for knob := range r.points[0] {
		byValue := func(a, b int) int { return cmp.Compare(r.points[a][knob], r.points[b][knob]) }
		kept = append(kept, slices.MinFunc(arms, byValue), slices.MaxFunc(arms, byValue))
	}
	return r.live(kept...)
}

// timeBy returns the nanoseconds of an op under each arm. An ArmError names an arm of the timings.
func (t timer) timeBy(ctx context.Context, b *benchmark, m method, arms []int) ([]float64, error) {
	var all []driver.Arm
	for _, arm := range arms {
		p, err := t.program(ctx, b.pkg, t.points[arm])
		if err != nil {
			return nil, err
		}
		if m == inOneProcess {
			all = append(all, t.switched(p, t.points[arm]))
			continue
		}
		binary, release, err := t.startingAt(p, t.points[arm])
		if err != nil {
			return nil, err
		}
		defer release()
		all = append(all, driver.Arm{Binary: binary})
	}
	if m != apart {
		length := roundLength * t.Slice
		if b.checked && (m == inProcesses || t.dear) { // so many processes, or links, are worth more timing
			length *= time.Duration(len(arms))
		}
		ns, err := b.rotation.Time(ctx, all, length)
		if failure, failed := errors.AsType[*driver.ArmError](err); failed {
			failure.Arm = arms[failure.Arm]
		}
		return ns, err
	}
	ns := make([]float64, len(all))
	for _, i := range rand.Perm(len(all)) {
		run, err := t.Run(ctx, all[i].Binary, b.name, driver.Iterations(b.iterations))
		if ns[i] = run.Nanoseconds(); err == nil && ns[i] <= 0 {
			err = errors.New("reports no time")
		}
		if err != nil {
			return nil, &driver.ArmError{Arm: arms[i], Err: err}
		}
	}
	return ns, nil
}

// blame drops an arm that fails under package testing too. Otherwise the method was at fault.
func (t timer) blame(ctx context.Context, b *benchmark, arm int, cause error) error {
	const farSlower = 20
	if b.method != apart {
		timedOut := errors.Is(cause, os.ErrDeadlineExceeded)
		ns, err := t.timeBy(ctx, b, apart, []int{arm})
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			cause = err
		case timedOut && ns[0] > farSlower*float64(b.op) && arm != currentArm:
			cause = fmt.Errorf("is over %d times as slow", farSlower)
		default:
			b.method++
			return nil
		}
	}
	fault := fmt.Errorf("%s %w", b.name, cause)
	if arm == currentArm {
		return currentFault(fault)
	}
	t.drop(arm, fault)
	return nil
}
