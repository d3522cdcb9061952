package search

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

const (
	// A slice is short, so that little changes within a round and most slices escape
	// interrupts, but long against the clock's resolution.
	shortestSlice = 30 * time.Microsecond
	ticksInSlice  = 200

	// A thread that slept through the slice before takes long to wake. So where there may be threads
	// a slice is this long, or has this many calls if they are too short to be shared.
	sliceWithThreads = 300 * time.Microsecond
	callsWithThreads = 60

	// Calls shorter than this cost so little that a few more need no reason.
	cheapCall = 200 * time.Microsecond

	// Calls longer than this bring their own data into the caches.
	longestWarmUp = 2 * time.Millisecond

	// The machine's speed changes too much between one call of this length and the next, so such calls overlap.
	shortestSideBySide = 4 * time.Millisecond
)

// A timer is the race.Source that times calls in this process.
type timer struct {
	Env
	slice   time.Duration
	threads bool
	known   map[call]*estimate
	warm    samples.Case // the case of the last slice, whose data is in the caches
}

func newTimer(s *Search, env Env) *timer {
	slice := max(shortestSlice, ticksInSlice*env.Resolution)
	return &timer{Env: env, slice: slice, threads: s.Threads, known: s.estimates}
}

// callOf returns what an arm of a stage does on a case.
func callOf(stage *samples.Stage, c, arm int) call {
	value := stage.Values[arm]
	if stage.Name == stageSizes { // the arms of a growth are sizes
		return call{0, samples.Case{Size: int(value), Input: stage.Cases[c].Input}}
	}
	return call{value, stage.Cases[c]}
}

// Plan shuffles the cases, and gives the cheap ones more rounds. As the rounds add up it
// repeats the pass, so that judging stays cheap beside timing.
func (t *timer) Plan(stage *samples.Stage, pass []race.Request) []race.Request {
	const (
		growth = 8 // a race overshoots its end by at most one part in this many
		// Rounds of one case in a row share a warm-up, but should not share a passing
		// state of the machine, so they are few, and a small part of all.
		mostInARow, passesForOneMore = 4, 16
	)
	passes := len(stage.Rounds) / len(stage.Cases)
	inARow := min(1+passes/passesForOneMore, mostInARow)
	repeats := t.repeats(stage, pass)
	var plan []race.Request
	for len(plan) == 0 || len(plan) < len(stage.Rounds)/growth {
		for _, i := range t.Rand.Perm(len(pass)) {
			plan = append(plan, slices.Repeat(pass[i:i+1], inARow*repeats[i])...)
		}
	}
	return plan
}

// repeats returns the rounds for each request. A mean over the cases is known soonest if each
// gets rounds in inverse proportion to the square root of their cost.
func (t *timer) repeats(stage *samples.Stage, pass []race.Request) []int {
	const most = 4 // beyond which the cheap cases add nothing to the mean's error
	costs := make([]float64, len(pass))
	for i, request := range pass {
		costs[i] = float64(t.slice)
		if e := t.known[callOf(stage, request.Case, request.Arms[0])]; e != nil {
			costs[i] = max(costs[i], float64(t.fill(e))*e.withSetUp)
		}
	}
	repeats := make([]int, len(pass))
	for i, cost := range costs {
		repeats[i] = int(min(math.Sqrt(slices.Max(costs)/cost), most))
	}
	return repeats
}

// Round times a slice of each arm, in random order.
func (t *timer) Round(
	ctx context.Context, stage *samples.Stage, request race.Request, until race.Deadline,
) (samples.Round, error) {
	t.Tick()
	arms := slices.Clone(request.Arms)
	t.Rand.Shuffle(len(arms), func(i, j int) { arms[i], arms[j] = arms[j], arms[i] })
	estimates, err := t.estimateAll(ctx, callsOf(stage, request.Case, arms), until)
	if err != nil {
		return samples.Round{}, err
	}
	counts, cost := t.counts(estimates)
	if err := until.Allow(ctx, cost); err != nil {
		return samples.Round{}, err
	}
	round := samples.Round{Case: request.Case, Arms: arms, Calls: counts}
	if round.Ns, err = t.timeSideBySide(estimates); round.Ns != nil || err != nil {
		return round, err
	}
	if !t.threads { // with threads each arm has its own
		warm := t.Rand.IntN(len(arms)) // so that no place in the order gains by it
		if err := t.warmUp(estimates[warm], counts[warm]); err != nil {
			return samples.Round{}, err
		}
	}
	round.Ns = make([]float64, len(arms))
	allocated := make([]int, len(arms))
	for i, e := range estimates {
		if err := t.warmUp(e, counts[i]); err != nil { // the arms of a growth each have their own inputs
			return samples.Round{}, err
		}
		slice, err := t.time(e, counts[i])
		if err != nil {
			return samples.Round{}, err
		}
		round.Ns[i] = fiveDigits(float64(max(slice.Took, 1)) / float64(counts[i]))
		allocated[i] = slice.Allocated
	}
	if slices.Max(allocated) > 0 {
		round.Bytes = allocated
	}
	return round, nil
}

// timeSideBySide returns the nanoseconds of some long calls that it has made at once, or nil if they must take turns.
func (t *timer) timeSideBySide(estimates []*estimate) (ns []float64, err error) {
	bench, canOverlap := t.Bench.(ConcurrentBench)
	if !canOverlap || t.threads {
		return nil, nil
	}
	var values []result.Value
	for _, e := range estimates {
		if e.Case != estimates[0].Case || e.alone < float64(max(shortestSideBySide, t.slice)) {
			return nil, nil
		}
		values = append(values, e.value)
	}
	times, err := bench.TimeSideBySide(values, estimates[0].Case)
	for i, took := range times {
		ns = append(ns, float64(took))
		// The first guess came from a cold call.
		estimates[i].withSetUp = min(estimates[i].withSetUp, ns[i]+estimates[i].withSetUp-estimates[i].alone)
		estimates[i].alone = min(estimates[i].alone, ns[i])
	}
	return ns, err
}

func callsOf(stage *samples.Stage, c int, arms []int) []call {
	calls := make([]call, len(arms))
	for i, arm := range arms {
		calls[i] = callOf(stage, c, arm)
	}
	return calls
}

// warmUp runs half a slice, if the last one was on another case, or if there may be threads to wake.
func (t *timer) warmUp(e *estimate, count int) error {
	isWarm := e.Case == t.warm && !t.threads
	t.warm = e.Case
	if isWarm || e.alone >= float64(longestWarmUp) {
		return nil
	}
	_, err := t.Bench.Time(e.value, e.Case, (count+1)/2)
	return err
}

// fiveDigits rounds x, to keep the file of samples small.
func fiveDigits(x float64) float64 {
	if x >= 1e4 {
		return math.Round(x)
	}
	scale := math.Pow(10, 4-math.Floor(math.Log10(x)))
	return math.Round(x*scale) / scale
}
