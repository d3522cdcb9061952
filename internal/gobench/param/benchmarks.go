package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/testsource"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A benchmark is a leaf by which the values are judged.
type benchmark struct {
	pkg  int // an index into the tuner's packages
	name string
	op   time.Duration // with the current values

	method     method
	checked    bool             // for whether the method suits it
	rotation   *driver.Rotation // unless it runs apart
	iterations int              // in a run apart
}

// How many ops of a benchmark must fit in the budget: to tell values apart to 1%, and to tell anything. A slow
// one would take the time of all the others, so it counts only if no quick one is affected.
const quickOps, fewestOps = 3000, 300

// currentFault is the error of a benchmark that fails with the current values. That ends the
// run, since there is nothing to compare with.
func currentFault(err error) error { return fmt.Errorf("with the source as it is, %w", err) }

// findBenchmarks finds the leaves, and sizes a run of each. After the deadline it stops, once it has any.
func (t *tuner) findBenchmarks(ctx context.Context, until race.Deadline) error {
	isLate := func() bool { return len(t.benchmarks) > 0 && until.Left() <= 0 }
	for pkg, p := range t.packages {
		built, err := t.program(ctx, pkg, t.points[currentArm])
		if err != nil {
			return err
		}
		tests, err := testsource.Parse(p.Dir, p.TestFiles())
		if err != nil {
			return err
		}
		for _, top := range driver.Selected(tests.Benchmarks, t.Bench) {
			if isLate() {
				t.unseen = append(t.unseen, top)
				continue
			}
			leaves, err := t.leavesOf(ctx, built, top)
			for _, name := range leaves {
				if isLate() {
					t.unseen = append(t.unseen, name)
				} else if err == nil {
					err = t.addLeaf(ctx, pkg, built, name)
				}
			}
			if err != nil {
				return cmp.Or(ctx.Err(), currentFault(err))
			}
		}
	}
	if len(t.benchmarks) == 0 {
		return fmt.Errorf("no benchmark that runs, and is quick enough for the budget, matches %q", t.Bench)
	}
	return nil
}

func (t *tuner) leavesOf(ctx context.Context, built *program, top string) ([]string, error) {
	found := t.Discover(ctx, built.Binary, top, driver.Visit{})
	if fault := found.Failure(top); fault != nil {
		if len(found.Leaves) == 0 {
			return nil, fmt.Errorf("%s %w", top, fault)
		}
		t.warn(fmt.Sprintf("using only the sub-benchmarks that ran, since %s %v", top, fault))
	}
	return found.Leaves, nil
}

func (t *tuner) addLeaf(ctx context.Context, pkg int, built *program, name string) error {
	run, err := t.Run(ctx, built.Binary, name, t.Slice.String())
	if err == nil && run.Nanoseconds() <= 0 {
		err = errors.New("reports no time")
	}
	if err != nil {
		return fmt.Errorf("%s %w", name, err)
	}
	b := &benchmark{pkg: pkg, name: name, method: apart, iterations: run.Iterations}
	b.op = time.Duration(run.Nanoseconds())
	if b.op > t.Budget/fewestOps {
		t.leaveOut(b, fewestOps)
		return nil
	}
	if t.tree.Support().Slices {
		if b.rotation, err = t.NewRotation(ctx, built.Binary, name); err == nil {
			b.method = inOneProcess
			b.op = min(b.op, max(b.rotation.Op(), time.Millisecond)) // that run was cold
			b.checked = !slices.Contains(t.variable, true)
		}
	}
	t.benchmarks = append(t.benchmarks, b)
	t.stage.Cases = append(t.stage.Cases, samples.Case{Size: len(t.benchmarks), Input: name})
	return nil
}

func (t *tuner) leaveOut(b *benchmark, ops time.Duration) {
	ample := 2 * b.op * ops // with room for noise in op
	t.warn(fmt.Sprintf("leaving out %s, which takes %v an op and needs a --budget of %v",
		b.name, b.op.Round(time.Millisecond), ample.Round(time.Second)))
}

// weigh finds the benchmarks that count, and warns of those that it had no time for.
func (t *tuner) weigh(ctx context.Context, until race.Deadline) error {
	var quick, slow []int
	for c, b := range t.benchmarks {
		if b.op <= t.Budget/quickOps {
			quick = append(quick, c)
		} else {
			slow = append(slow, c)
		}
	}
	err := t.survey(ctx, quick, until)
	if err == nil && len(t.cases) == 0 {
		quick, slow = append(quick, slow...), nil
		err = t.survey(ctx, quick, until)
	}
	for _, c := range slow {
		t.leaveOut(t.benchmarks[c], quickOps)
	}
	for _, c := range quick {
		if !slices.Contains(t.examined, c) && len(t.live(t.allArms()...)) > 1 {
			t.unseen = append(t.unseen, t.benchmarks[c].name)
		}
	}
	if len(t.unseen) > 0 {
		t.warn("there was no time for " + someOf(t.unseen) + "; see --bench and --budget")
	}
	return err
}
