package driver

import (
	"cmp"
	"math"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/record"
)

// This file finds how many iterations make a run of each kind last as long as it should. Both sides get the same
// count, which is that of the slower one, since memory and other costs of an op may depend on it.

const (
	// The length of a short run, in multiples of Options.Slice. On a shared core it must hold a hundred turns. Alone
	// its noise hardly falls with its length, so more runs are worth more than longer ones.
	shortShared, shortAlone = 9, 3

	// A run that reaches this share of its length is long enough. The machine's speed changes by more than the rest.
	enough = 0.75

	// The cost of an op may grow with the count, so a run that takes noticeable time is followed by one of at most
	// mostGrowth times as many iterations.
	mostGrowth      = 10
	mostQuickGrowth = 1000
	quickRun        = 2 * time.Millisecond

	// The first iteration may build tables. A short run lasts at least this many times as long, so that it is not all
	// that a run measures.
	leastDilution = 4

	// mostIterations is the limit of package testing.
	mostIterations = 1_000_000_000
)

// lengthOf returns how long a run of a kind should last.
func (o Options) lengthOf(kind record.Kind) time.Duration {
	switch {
	case kind.Whole:
		return o.Benchtime
	case kind.Method == record.Shared:
		return min(shortShared*o.Slice, o.Benchtime)
	}
	return min(shortAlone*o.Slice, o.Benchtime)
}

// ShortLength returns how long a short run on a shared core should last.
func (o Options) ShortLength() time.Duration { return o.lengthOf(record.Kind{Method: record.Shared}) }

// A calibration is what the runs of one benchmark have shown of its cost. Several cores may use it at once.
type calibration struct {
	mutex  sync.Mutex
	counts map[purpose]count
	first  count // the first that was long enough, of any purpose

	growth float64 // in the place of mostGrowth, if it is set

	firstRun   time.Duration // the length of the very first run
	firstOp    time.Duration // and of its ops
	overhead   time.Duration // the least that a process has taken outside its timed part
	peakMemory int64
}

// A purpose is what a count is for.
type purpose struct {
	record.Kind
	trace bool
}

func purposeOf(r Request) purpose { return purpose{r.Kind, r.Trace} }

// A count is a number of iterations, and what they took when they were last run.
type count struct {
	n       int
	length  time.Duration
	fixed   time.Duration // the part of the length that a cold first call explains
	took    time.Duration // the whole attempt
	isFinal bool
	least   int // once it is final, the iterations that are long enough
}

func (c *calibration) goal(kind record.Kind, o Options) time.Duration {
	return min(max(o.lengthOf(kind), leastDilution*c.firstOp), o.Benchtime)
}

// next returns the iterations of the next run for a request.
func (c *calibration) next(r Request, o Options) int {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	last := c.counts[purposeOf(r)]
	if last.isFinal {
		return last.n
	}
	if last.n == 0 {
		last = c.counts[purpose{Kind: record.Kind{Method: r.Method}}]
	}
	if last.n == 0 {
		last = c.first
	}
	goal := c.goal(r.Kind, o)
	switch {
	case last.n == 0 && r.Benchmark.Took >= max(goal, quickRun*mostGrowth):
		return 1
	case last.n == 0: // go test would never end a quick b.Loop after one iteration, and it may fail if that does
		return 2
	case last.length < quickRun:
		return scaled(last.n, last.length, goal, mostQuickGrowth)
	case last.length >= time.Duration(enough*float64(goal)): // which was for another purpose
		return max(int(float64(last.n)*float64(goal)/float64(last.length)), 1)
	}
	return scaled(last.n, last.length-last.fixed, goal-last.fixed, cmp.Or(c.growth, mostGrowth))
}

// scaled returns the iterations for which a cost would reach a goal: more than n, but at most growth times it.
func scaled(n int, cost, goal time.Duration, growth float64) int {
	factor := min(float64(goal)/float64(max(cost, 1)), growth)
	return int(min(max(float64(n)*factor, float64(n+1)), mostIterations))
}

// note takes in an attempt of n iterations. It reports whether that was long enough for its request, and whether it was
// as long as a whole run. Once one has been long enough, all later ones of its purpose count, however fast the machine
// is for them.
func (c *calibration) note(r Request, n int, a attempt, o Options) (isLongEnough, isWhole bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	now := count{n: n, took: a.took}
	for _, run := range a.runs {
		now.length = max(now.length, run.length)
		c.peakMemory = max(c.peakMemory, run.peakMemory)
	}
	after := a.runs[record.After]
	if c.counts == nil {
		c.counts = map[purpose]count{}
		c.firstRun, c.firstOp = now.length, now.length/time.Duration(n)
		c.overhead = after.took
	}
	if !after.hasReading { // without the agent, only the process's own time shows that an op stops its timer for long
		now.length = max(now.length, (after.took-c.overhead)/2)
	}
	c.overhead = min(c.overhead, max(after.took-after.Elapsed, 0))

	reaches := func(goal time.Duration) bool {
		return float64(now.length) >= enough*float64(goal) || n >= mostIterations
	}
	last, goal := c.counts[purposeOf(r)], c.goal(r.Kind, o)
	if last.isFinal {
		last.took = now.took
		if !r.Whole && n == last.n && !reaches(goal) { // the run that fixed the count was a slow one
			last.n = scaled(n, now.length, goal, 1/enough)
		}
		c.counts[purposeOf(r)] = last
		return n >= last.least || reaches(goal), r.Whole
	}
	if last.n > 0 && n > last.n {
		growing := float64(now.length-last.length) * float64(n) / float64(n-last.n)
		now.fixed = min(max(now.length-time.Duration(growing), 0), now.length, c.firstRun)
	}
	now.isFinal = reaches(goal)
	isWhole = reaches(o.Benchtime)
	if excess := float64(now.length) / float64(goal); excess > 2 {
		// The cost of an op grows with the count, as when each copies a queue. The root is right if that is linear.
		now.n = max(int(float64(n)/math.Sqrt(excess)), 1)
	}
	now.least = now.n
	c.counts[purposeOf(r)] = now
	if now.isFinal && c.first.n == 0 {
		c.first = now
	}
	return now.isFinal, isWhole
}

// Cost returns about how long a request will hold its core, or the whole machine if it is to run alone.
func (d *Driver) Cost(r Request) time.Duration {
	c := &r.Benchmark.calibration
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if last := c.counts[purposeOf(r)]; last.isFinal {
		return last.took
	}
	const startOfProcess = 10 * time.Millisecond
	run := c.goal(r.Kind, d.options) + max(2*r.Benchmark.Took, startOfProcess) // go test calls it twice
	if c.first.n > 0 {
		run = max(c.goal(r.Kind, d.options), c.first.length) + c.overhead
	}
	if c.first.n >= mostIterations { // it ignores the count
		run = c.first.length + c.overhead
	}
	if r.Trace {
		return run
	}
	return 2 * run
}
