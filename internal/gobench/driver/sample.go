package driver

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/harness/machine"
	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
	"github.com/crossover/crossover/internal/measure/host"
	"github.com/crossover/crossover/internal/measure/race"
)

const (
	// turnLength is how long each side has a shared core at a time. The system's own 3 ms leave a short run with twice
	// the noise.
	turnLength = 200 * time.Microsecond

	// mostLinkedBytes limits the layouts that are kept on disk. One that is removed can be linked again.
	mostLinkedBytes = 1 << 30
)

// A Driver takes observations. Nothing is built while anything is timed.
type Driver struct {
	Links    int           // the layouts that it has linked
	Linking  time.Duration // what they took
	Measured time.Duration // spent running benchmarks

	options   Options
	workspace *build.Workspace
	cores     []int
	procs     int   // that go test would give a benchmark
	memory    int64 // that was available at the start, or 0

	mutex    sync.Mutex
	declared benchfmt.UnitMetadataMap
}

// New returns a driver for the pairs of a workspace.
func New(o Options, w *build.Workspace) *Driver {
	// GOMAXPROCS follows a container's quota, which may be less than the cores that it can see.
	cores := host.Cores()
	cores = cores[max(len(cores)-runtime.GOMAXPROCS(0), 0):]
	if len(cores) == 0 {
		cores = []int{inside.AnyCore}
	}
	return &Driver{
		options: o, workspace: w, cores: cores, procs: runtime.GOMAXPROCS(0), memory: machine.Detect().Memory.Value,
		declared: benchfmt.UnitMetadataMap{},
	}
}

// Cores returns how many requests for a shared core it takes at a time.
func (d *Driver) Cores() int { return len(d.cores) }

// LinkTime returns the mean time of a layout's link so far.
func (d *Driver) LinkTime() time.Duration { return d.Linking / time.Duration(max(d.Links, 1)) }

// Declared returns what the benchmarks have printed about their units.
func (d *Driver) Declared() benchfmt.UnitMetadataMap {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return maps.Clone(d.declared)
}

// A task is a request, and what has become of it.
type task struct {
	Request
	result   Result
	binaries [2]*build.Binary
	failure  *failure
}

// Sample links the layouts that some requests need, and answers each. It starts nothing after the deadline.
func (d *Driver) Sample(ctx context.Context, requests []Request, until race.Deadline) ([]Result, error) {
	d.workspace.RemoveLayouts(mostLinkedBytes)
	tasks := make([]*task, len(requests))
	var shared, alone []*task
	for i, r := range requests {
		tasks[i] = &task{Request: r}
		if until.Allow(ctx, 0) != nil {
			continue
		}
		var err error
		if !r.Trace { // which has a binary of its own
			tasks[i].binaries, err = d.link(ctx, r.Benchmark, r.Layout, until.Now)
		}
		if err != nil {
			return nil, err
		}
		if r.Method == record.Shared {
			shared = append(shared, tasks[i])
		} else {
			alone = append(alone, tasks[i])
		}
	}
	start := until.Now()
	d.takeShared(ctx, shared, until)
	d.takeAlone(ctx, alone, until)
	results := make([]Result, len(tasks))
	hasFault := map[*Benchmark]bool{}
	for i, t := range tasks {
		if t.failure != nil && !hasFault[t.Benchmark] {
			if t.result = d.diagnose(ctx, t); ctx.Err() != nil {
				t.result = undiagnosed(ctx, t)
			}
			hasFault[t.Benchmark] = t.result.Fault != nil && t.result.Fault.Side == record.After
		}
		results[i] = t.result
	}
	d.Measured += until.Now() - start
	return results, ctx.Err()
}

func (d *Driver) link(
	ctx context.Context,
	b *Benchmark,
	layout int,
	now func() time.Duration,
) ([2]*build.Binary, error) {
	start, isNew := now(), !b.Pair.IsLinked(layout)
	binaries, err := b.Pair.Link(ctx, layout)
	if err != nil {
		return binaries, err
	}
	if isNew {
		d.Links++
		d.Linking += now() - start
	}
	return [2]*build.Binary{binaries[0].On(b.Procs), binaries[1].On(b.Procs)}, nil
}

// takeShared gives each core one task after another. The longest go first, so that the cores finish together.
func (d *Driver) takeShared(ctx context.Context, tasks []*task, until race.Deadline) {
	slices.SortStableFunc(tasks, func(a, b *task) int { return cmp.Compare(d.Cost(b.Request), d.Cost(a.Request)) })
	var jobs []func(core int)
	for _, t := range tasks {
		jobs = append(jobs, func(core int) { d.take(ctx, t, core, until) })
	}
	onCores(d.coresFor(tasks), turnLength, jobs)
}

// onCores gives each core one job after another. Processes that share it take turns of that length, or of the system's
// own if it is 0.
func onCores(cores []int, turn time.Duration, jobs []func(core int)) {
	queue := make(chan func(int), len(jobs))
	for _, job := range jobs {
		queue <- job
	}
	close(queue)
	// Each core's interleaving holds one of this process's processors.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + len(cores)))
	var all sync.WaitGroup
	for _, core := range cores {
		all.Go(func() {
			if turn > 0 {
				defer host.Interleave(core, turn)()
			}
			for job := range queue {
				job(core)
			}
		})
	}
	all.Wait()
}

// coresFor returns as many cores as some tasks can use without running out of memory.
func (d *Driver) coresFor(tasks []*task) []int {
	// A core has two processes, and the next run of a benchmark may have ten times the iterations of its last.
	const perCore = 2 * mostGrowth
	count := min(len(tasks), len(d.cores))
	for _, t := range tasks {
		if peak := t.Benchmark.calibration.peakMemory; peak > 0 && d.memory > 0 {
			count = min(count, int(max(d.memory/(perCore*peak), 1)))
		}
	}
	return d.cores[len(d.cores)-count:] // the first core takes most interrupts
}

func (d *Driver) takeAlone(ctx context.Context, tasks []*task, until race.Deadline) {
	isCrowded := slices.ContainsFunc(tasks, func(t *task) bool { return t.Threads }) && host.Contended()
	for _, t := range tasks {
		if d.take(ctx, t, inside.AnyCore, until); t.result.Observation != nil {
			t.result.Observation.Crowded = isCrowded
		}
	}
}

// take does a task. If the count of iterations for its kind is not yet known, it runs ever more until they last long
// enough.
func (d *Driver) take(ctx context.Context, t *task, core int, until race.Deadline) {
	c := &t.Benchmark.calibration
	for until.Allow(ctx, 0) == nil {
		s := d.settingFor(t.Request, core)
		s.n = c.next(t.Request, d.options)
		var attempt attempt
		var trace Trace
		if t.Trace {
			attempt, trace = d.trace(ctx, t.Benchmark, s)
		} else {
			attempt = d.runPair(ctx, t.binaries, s)
		}
		if errors.Join(attempt.errs[:]...) != nil {
			t.failure = &failure{s, attempt}
			return
		}
		t.Benchmark.hasRun.Store(true)
		isLongEnough, isWhole := c.note(t.Request, s.n, attempt, d.options)
		switch {
		case t.Trace && (isLongEnough || trace.ReachesChange() && !t.ToEnd):
			trace.IsWhole = isWhole
			t.result.Trace = &trace
			return
		case isLongEnough:
			t.result.Observation = &record.Observation{
				Kind:   record.Kind{Method: t.Method, Whole: isWhole},
				Layout: t.Layout,
				Runs:   [2]record.Run{attempt.runs[0].Run, attempt.runs[1].Run},
			}
			return
		}
	}
}

// settingFor says how to run a request.
func (d *Driver) settingFor(r Request, core int) setting {
	s := setting{name: r.Benchmark.Name, company: r.Benchmark.remedy.company, core: core, sharers: 2}
	s.length = d.options.lengthOf(r.Kind)
	s.hasMeter = r.Benchmark.hasMeter()
	switch {
	case core == inside.AnyCore || r.Trace: // it has the user's processors
	case r.Whole && !r.Threads && r.Benchmark.Pair.CountsProcessors:
		// Such code may start goroutines only if it has several, and only after many iterations. For any other, a
		// second processor only doubles the noise of the collector.
		s.mostProcs = 2
	default:
		// Threads that wait for each other on one core add nothing but noise.
		s.mostProcs = 1
	}
	return s
}

// An attempt is the runs for one count of iterations. A trace has only that of the side after the change.
type attempt struct {
	runs [2]run
	errs [2]error
	took time.Duration
}

// runPair runs both sides: at once if they have a core to share, and else one after the other.
func (d *Driver) runPair(ctx context.Context, binaries [2]*build.Binary, s setting) (a attempt) {
	start := time.Now()
	var both sync.WaitGroup
	for _, side := range rand.Perm(len(binaries)) {
		both.Go(func() { a.runs[side], a.errs[side] = d.run(ctx, binaries[side], s) })
		if s.core == inside.AnyCore {
			both.Wait()
		}
	}
	both.Wait()
	a.took = time.Since(start)
	return a
}
