package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/testsource"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/measure/race"
)

// A top is a top-level benchmark, and what the process that found its leaves has shown.
type top struct {
	pkg     int // an index into the tuner's packages
	name    string
	earlier []string // the others that go test would run before it

	found driver.Inventory
	isCut bool // there was no time to find all of it

	spans    numbers.Spans // of all its leaves together; nil without probes
	narrowed []narrowing
}

// A narrowing is a knob's span as it was after a benchmark had narrowed it.
type narrowing struct {
	benchmark string // "" for start-up
	knob      int
	span      numbers.Span
}

// A leaf is a benchmark by which the values are judged.
type leaf struct {
	*top
	name string
	op   time.Duration // with the current values
	took time.Duration // by a process that runs it once

	method    method
	isChecked bool             // for whether the method suits it
	rotation  *driver.Rotation // once it has been needed
	perArm    time.Duration    // what the last round of its rotation took

	heat        *driver.Heat       // once it has been needed
	spares      [][]driver.Figures // rounds of its heat that are still to be used
	sparePoints []point
}

// currentFault is the error of a benchmark that fails with the current values. That ends the
// run, since there is nothing to compare with.
func currentFault(err error) error { return fmt.Errorf("with the source as it is, %w", err) }

// onEveryCore does some jobs, as many at a time as there are cores. None of them may be timed.
func onEveryCore(jobs []int, do func(job int)) {
	queue := make(chan int, len(jobs))
	for _, job := range jobs {
		queue <- job
	}
	close(queue)
	var all sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(jobs)) {
		all.Go(func() {
			for job := range queue {
				do(job)
			}
		})
	}
	all.Wait()
}

// discover finds the leaves. After the deadline it stops, once it has any.
func (t *tuner) discover(ctx context.Context, until race.Deadline) error {
	tops, err := t.listTops()
	if err != nil {
		return err
	}
	t.lookAtAll(ctx, tops, until)
	for _, top := range tops {
		// A probe, or another benchmark beside it, may be what has made it fail.
		if !top.isCut && top.found.Failure(top.name) != nil || top.isCut && len(tops) == 1 && top.found.Leaves == nil {
			built, _ := t.program(ctx, top.pkg, t.start()) // which has been built
			top.found, top.spans = t.options().Discover(ctx, built.Binary, top.name, driver.Visit{}), nil
			top.isCut, top.narrowed = false, nil
		}
		if err := t.addLeaves(top); err != nil {
			return cmp.Or(ctx.Err(), currentFault(err))
		}
	}
	if len(t.unseen) > 0 {
		t.warn("there was no time to run all of " + someOf(t.unseen) + "; see --bench and --budget")
	}
	if len(t.leaves) == 0 {
		err = fmt.Errorf("no benchmark that runs, and is quick enough for the budget, matches %q", t.job.Bench)
	}
	return cmp.Or(ctx.Err(), err)
}

func (t *tuner) listTops() (tops []*top, _ error) {
	for pkg, p := range t.packages {
		tests, err := testsource.Parse(p.Dir, p.TestFiles())
		if err != nil {
			return nil, err
		}
		names := driver.Selected(t.Unskipped(tests.Benchmarks), t.job.Bench)
		for i, name := range names {
			tops = append(tops, &top{pkg: pkg, name: name, earlier: names[:i], isCut: true})
		}
	}
	return tops, nil
}

// lookAtAll first gives each a short time, so that a slow one keeps no other out, and then the slow ones what is left.
func (t *tuner) lookAtAll(ctx context.Context, tops []*top, until race.Deadline) {
	const leastLook, evenShares = time.Second, 4
	first := max(evenShares*until.Left()/time.Duration(max(len(tops), evenShares)), leastLook)
	onEveryCore(driver.Spread(len(tops)), func(i int) {
		if until.Left() > 0 || i == len(tops)-1 {
			t.lookAt(ctx, tops[i], max(min(first, until.Left()), leastLook))
		}
	})
	onEveryCore(driver.Spread(len(tops)), func(i int) {
		if tops[i].isCut && until.Left() > 2*first {
			t.lookAt(ctx, tops[i], until.Left())
		}
	})
}

// lookAt runs each leaf of a top-level benchmark briefly, under the probes if there are any.
func (t *tuner) lookAt(ctx context.Context, top *top, limit time.Duration) {
	limited, _, cancel := child.WithTimeout(ctx, limit)
	defer cancel()
	const looksInSlice = 4
	visit := driver.Visit{Benchtime: max(t.Slice/looksInSlice, 1).String()}
	var binary *build.Binary
	if t.probes == nil {
		binary = t.programs[programKey{top.pkg, fmt.Sprint(t.start())}].Binary
	} else {
		binary, top.spans, top.narrowed = t.probes[top.pkg].Binary, t.unprobed(), nil
		visit.Prints = func(running, line string) {
			if knob, ok := top.spans.Note(line); ok {
				top.narrowed = append(top.narrowed, narrowing{running, knob, top.spans[knob]})
			}
		}
	}
	top.found = t.options().Discover(limited, binary, top.name, visit)
	top.isCut = errors.Is(top.found.Failure(top.name), context.Canceled) ||
		errors.Is(top.found.Failure(top.name), context.DeadlineExceeded)
}

// unprobed returns the spans of a run that has read no probe. A knob without one may affect anything.
func (t *tuner) unprobed() numbers.Spans {
	spans := numbers.Spans{}
	for i, k := range t.knobs {
		if !t.probed[i] {
			spans[i] = numbers.Span{Lo: k.Current, Hi: k.Current}
		}
	}
	return spans
}

func (t *tuner) addLeaves(top *top) error {
	switch fault := top.found.Failure(top.name); {
	case top.isCut:
		t.unseen = append(t.unseen, top.name)
	case fault == nil:
	case len(top.found.Leaves) == 0 && len(t.job.Knobs) > 0:
		return fmt.Errorf("%s %w", top.name, fault)
	default:
		t.warn(fmt.Sprintf("using only the sub-benchmarks that ran, since %s %v", top.name, fault))
	}
	for _, name := range top.found.Leaves {
		first := top.found.First(name)
		if first.Nanoseconds() <= 0 && t.objective == format.TimeUnit && len(t.job.Knobs) > 0 {
			return fmt.Errorf("%s reports no time", name)
		}
		l := &leaf{top: top, name: name, took: top.found.Took(name)}
		l.op = max(min(time.Duration(first.Nanoseconds()), l.took), 1)
		l.method = t.firstMethod()
		t.leaves = append(t.leaves, l)
		b := &benchmark{Key: format.Key{Package: t.packages[top.pkg].ImportPath, Name: name}, bound: top.spans}
		if len(top.found.Leaves) == 1 && top.spans != nil {
			b.traces = []numbers.Spans{top.spans}
		}
		t.benchmarks = append(t.benchmarks, b)
	}
	return nil
}

// checkObjective finds which way is better, and leaves out of the races the benchmarks that lack the unit.
func (t *tuner) checkObjective() error {
	units := map[string]bool{}
	for i, l := range t.leaves {
		for _, unit := range l.found.First(l.name).Units {
			units[unit] = true
		}
		t.benchmarks[i].lacksObjective = !slices.Contains(l.found.First(l.name).Units, t.objective)
		if t.declared == nil {
			t.declared = l.found.Declared
		}
		maps.Copy(t.declared, l.found.Declared)
	}
	switch {
	case !units[t.objective]:
		unknown := suggest.Unknown("unit", t.objective, slices.Sorted(maps.Keys(units)))
		return fmt.Errorf("--objective: no selected benchmark reports it: %w", unknown)
	case t.worse(t.objective) == 0:
		return fmt.Errorf("--objective: it is not known whether more of %s is better; say so with --higher or --lower",
			t.objective)
	}
	return nil
}

// trace returns the spans of a benchmark at a point, or nil if they cannot be had. Several may run at once.
func (t *tuner) trace(ctx context.Context, b int, p point, isWhole bool) numbers.Spans {
	l, spans := t.leaves[b], t.unprobed()
	for i, k := range t.knobs {
		if canBeSet := t.probed[i] && t.base.Support().Slices; p[i] != k.Current && !canBeSet || k.Check(p[i]) != nil {
			return nil
		}
	}
	if t.probes == nil || l.spans == nil {
		return nil
	}
	binary, release, err := t.startingAt(t.probes[l.pkg], p)
	if err != nil {
		return nil
	}
	defer release()
	benchtime := driver.Iterations(l.iterationsFor(t.Slice))
	if isWhole {
		benchtime = t.Benchtime.String()
	}
	if t.Listen(ctx, binary, l.name, benchtime, func(_, line string) { spans.Note(line) }) != nil {
		return nil // the race will tell whose fault that is
	}
	return spans
}

// iterationsFor returns about as many as take that long. The benchmark may have reported any time as its own.
func (l *leaf) iterationsFor(length time.Duration) int {
	const mostGrowth = 100
	return max(min(int(length/l.op), mostGrowth*l.found.First(l.name).Iterations, 1e9), 1)
}
