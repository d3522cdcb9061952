package driver

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
	"github.com/crossover/crossover/internal/measure/host"
)

// A Rotation times one benchmark under many arms, which take turns on one core. It needs the agent.
type Rotation struct {
	options Options
	name    string
	slicing slicing
	startUp time.Duration // of a process, until it is warm
}

// An Arm is a binary, and what to store in its variables before each of its turns. Arms that have the same
// binary share a process.
type Arm struct {
	Binary *build.Binary
	Stores []inside.Store
}

// An ArmError says which arm's process gave no reply.
type ArmError struct {
	Arm int
	Err error
}

func (e *ArmError) Error() string { return e.Err.Error() }

// NewRotation calibrates a benchmark.
func (o Options) NewRotation(ctx context.Context, b *build.Binary, name string) (*Rotation, error) {
	start := time.Now()
	s := o.startSession(ctx, b)
	defer s.close()
	s.seek(name)
	r := &Rotation{options: o, name: name, startUp: time.Since(start)}
	r.slicing = s.calibrate(o.Slice)
	r.startUp += 2 * r.slicing.wall
	s.leave()
	return r, s.err
}

// Op returns about the least time that an op takes.
func (r *Rotation) Op() time.Duration { return r.slicing.wall / time.Duration(max(r.slicing.n, 1)) }

// Shares reports whether the benchmark has used threads under any arm so far. All arms then have every core.
func (r *Rotation) Shares() bool { return r.slicing.shares }

// HasShortSlices reports whether a turn has several, so that noise can be trimmed away.
func (r *Rotation) HasShortSlices() bool { return r.slicesOfTurn() > 1 }

// HasLongSlices reports whether each is as long as an ordinary short run.
func (r *Rotation) HasLongSlices() bool { return r.slicing.wall >= longSlice }

// fewestTurns is of each arm in a round, unless they would take far longer than is wanted.
const fewestTurns = 4

// Forecast returns about what Time will take for so many arms in so many processes.
func (r *Rotation) Forecast(arms, processes int, wanted time.Duration) time.Duration {
	countingSlices := 1
	if r.slicing.wall < longSlice { // which may be run again, at twice the length
		countingSlices = 3
	}
	row := time.Duration(arms*r.slicesOfTurn()) * r.slicing.wall
	wanted = max(wanted, r.startUp)
	timing := max(min(fewestTurns*row, fewestTurns*wanted), wanted, row)
	return time.Duration(processes)*r.startUp + time.Duration(arms*countingSlices)*r.slicing.wall + timing
}

// Figures are those of an op, by unit.
type Figures map[string]float64

// Time starts new processes, and returns the time and the memory of an op under each arm. It takes at least one turn of
// each, and more for about as long as is wanted. An error is an *ArmError.
func (r *Rotation) Time(ctx context.Context, arms []Arm, wanted time.Duration) ([]Figures, error) {
	start := time.Now()
	sessions, err := r.open(ctx, arms)
	defer func() {
		for _, s := range sessions {
			s.leave()
			s.close()
		}
	}()
	if err != nil {
		return nil, err
	}
	wanted = max(wanted, time.Since(start)/time.Duration(len(sessions))) // a slow start is worth more timing
	figures, err := r.countAll(sessions, arms)
	if err != nil {
		return nil, err
	}
	start = time.Now()
	isDone := func(turns int) bool {
		took := time.Since(start)
		return turns > 0 && took >= wanted && (turns >= fewestTurns || took >= fewestTurns*wanted)
	}
	var turns []turn
	for rows := 0; !isDone(rows); rows++ {
		s := sessions[arms[0].Binary]

		// A command for each turn would keep this process busy beside them. One row has shown that no arm fails.
		if len(sessions) == 1 && rows == 1 && r.isUnattended(s) {
			if turns, err = r.manyRows(s, arms, max(int(wanted/time.Since(start)), fewestTurns)); err != nil {
				return nil, err
			}
			break
		}
		row, err := r.oneRow(sessions, arms)
		if err != nil {
			return nil, err
		}
		turns = append(turns, row...)
	}
	for i, log := range withoutDrift(turns, len(arms)) {
		ns := math.Exp(log) + r.collecting(sessions[arms[i].Binary], figures[i][format.BytesUnit])
		figures[i][format.TimeUnit] = ns / float64(time.Second)
	}
	return figures, nil
}

// open returns a session for each binary, which has made its first call.
func (r *Rotation) open(ctx context.Context, arms []Arm) (map[*build.Binary]*session, error) {
	// A value may well hang the benchmark, and that should cost little.
	const least, factor = time.Second, 100
	o := r.options
	o.Timeout = min(o.Timeout, least+factor*r.startUp)
	sessions := map[*build.Binary]*session{}
	core := host.Core()
	for i, arm := range arms {
		if sessions[arm.Binary] != nil {
			continue
		}
		s := o.startSession(ctx, arm.Binary)
		s.core = core
		sessions[arm.Binary] = s
		s.seek(r.name)
		s.run(series{n: 1, slices: 1})
		if s.err != nil {
			return sessions, &ArmError{i, s.err}
		}
	}
	return sessions, nil
}

// countAll returns the memory of an op under each arm, and then makes the sessions ready to be timed. An arm may turn
// threads on, so they are not held to a core before each has had its turn.
func (r *Rotation) countAll(sessions map[*build.Binary]*session, arms []Arm) ([]Figures, error) {
	figures := make([]Figures, len(arms))
	for i, arm := range arms {
		s := sessions[arm.Binary]
		figures[i] = r.count(s, arm)
		r.slicing.allocates = r.slicing.allocates || figures[i][format.BytesUnit] > 0
		if s.shares() && !r.slicing.shares && s.err == nil {
			shared := s.calibrate(r.options.Slice)
			r.slicing.n, r.slicing.wall, r.slicing.shares = shared.n, shared.wall, true
		}
		if s.err != nil {
			return nil, &ArmError{i, s.err}
		}
	}
	for i, arm := range arms {
		s := sessions[arm.Binary]
		if slices.IndexFunc(arms, func(a Arm) bool { return a.Binary == arm.Binary }) == i {
			s.warm(r.slicing)
		}
		if s.err != nil {
			return nil, &ArmError{i, s.err}
		}
	}
	return figures, nil
}

// count returns the memory that one more op takes under an arm. What is allocated once would else count for much in a
// slice, though it counts for nothing in a whole run.
func (r *Rotation) count(s *session, arm Arm) Figures {
	n := r.slicing.n
	s.run(series{n: n, slices: min(r.slicesOfTurn(), 2), count: true, stores: arm.Stores})
	once := s.reply.Slices[len(s.reply.Slices)-1]
	bytes, allocs := float64(once.Bytes), float64(once.Allocs)
	if bytes > 0 && r.slicing.wall < longSlice && n <= mostIterations/2 {
		s.run(series{n: 2 * n, slices: 1, count: true})
		bytes, allocs = float64(s.reply.Slices[0].Bytes)-bytes, float64(s.reply.Slices[0].Allocs)-allocs
	}
	figures := Figures{format.BytesUnit: max(bytes, 0) / float64(n), format.AllocsUnit: max(allocs, 0) / float64(n)}
	for _, m := range s.reply.Metrics {
		if _, replaces := figures[m.Unit]; replaces {
			figures[m.Unit] = m.Value
		}
	}
	return figures
}

// slicesOfTurn is more than one for short slices, of which the fastest counts. In the first, the branch predictor
// still knows another arm, and an interrupt may fall in any.
func (r *Rotation) slicesOfTurn() int {
	const short, slicesOfShort = 2 * time.Millisecond, 3
	if r.slicing.wall < short {
		return slicesOfShort
	}
	return 1
}

func (r *Rotation) turnOf(arm int, all []inside.Slice) turn {
	return turn{arm, math.Log(slices.Min(opTimes(r.slicing, all)))}
}

// oneRow gives each arm a turn, in random order.
func (r *Rotation) oneRow(sessions map[*build.Binary]*session, arms []Arm) (row []turn, err error) {
	for _, i := range rand.Perm(len(arms)) {
		s := sessions[arms[i].Binary]
		s.run(series{n: r.slicing.n, slices: r.slicesOfTurn(), stores: arms[i].Stores})
		if s.err != nil {
			return nil, &ArmError{i, s.err}
		}
		t := r.turnOf(i, s.reply.Slices)
		if ns, ok := reportedTime(s.reply); ok {
			t.log = math.Log(ns)
		}
		row = append(row, t)
	}
	return row, nil
}

// isUnattended reports whether a session's turns are short, and need no reply of their own.
func (r *Rotation) isUnattended(s *session) bool {
	_, reports := reportedTime(s.reply)
	return !reports && r.slicesOfTurn() > 1
}

// manyRows is oneRow many times over, in one command.
func (r *Rotation) manyRows(s *session, arms []Arm, count int) (turns []turn, err error) {
	all, each := series{n: r.slicing.n}, r.slicesOfTurn()
	var order []int
	for range count {
		order = append(order, rand.Perm(len(arms))...)
	}
	for _, i := range order {
		for _, store := range arms[i].Stores {
			store.Slice = all.slices
			all.stores = append(all.stores, store)
		}
		all.slices += each
	}
	if s.run(all); s.err != nil {
		return nil, &ArmError{0, s.err}
	}
	for at, arm := range order {
		turns = append(turns, r.turnOf(arm, s.reply.Slices[at*each:][:each]))
	}
	return turns, nil
}

// reportedTime returns the time that a benchmark has given in place of its timer's, if any.
func reportedTime(reply inside.Reply) (ns float64, ok bool) {
	for _, m := range slices.Backward(reply.Metrics) {
		if m.Unit == "ns/op" && m.Value > 0 {
			return m.Value, true
		}
	}
	return 0, false
}

// collecting returns the collector's part of an op that allocates so many bytes, in nanoseconds, if collections are so
// rare that they were trimmed away.
func (r *Rotation) collecting(s *session, bytes float64) float64 {
	const rare = 0.1 // in a slice
	perOp := bytes / max(float64(s.reply.Runway), 1)
	_, reports := reportedTime(s.reply)
	if reports || r.slicing.wall >= longSlice || perOp*float64(r.slicing.n) > rare {
		return 0
	}
	return perOp * float64(s.reply.Collection)
}
