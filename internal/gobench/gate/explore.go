package gate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/present/table"
)

// Only a run shows what a benchmark holds, and that may take any time. So the benchmarks are found in rounds, each with
// a part of the time that is left, and those found so far are measured for a while between the rounds.

// A round says which chores it does, and for how long.
type round struct {
	share       float64
	onlyChanged bool // it leaves out the suites whose binaries are identical, if there are others
	isPatient   bool // it lets one benchmark take all of its time
}

var rounds = []round{{share: 0.33, onlyChanged: true}, {share: 0.5}, {share: 0.67, isPatient: true}}

const (
	// leastRound lets even the smallest budget find a small suite, and so name its rows.
	leastRound = 2 * time.Second

	// Otherwise one benchmark may take what is left of a round, divided among up to so many that are waiting.
	mostRivals = 4

	// slowRun is the time from which a benchmark's first run is worth a line in the log.
	slowRun = 1500 * time.Millisecond
)

// A chore is the runs that find the leaves of one top-level benchmark.
type chore struct {
	finder   *finder
	top      string
	isSeen   bool          // it has had its first look
	isLikely bool          // its source names a changed function
	stopped  time.Duration // after which an earlier try was stopped
}

func (c chore) String() string { return c.finder.suite.latest().ImportPath + "." + c.top }

func (c chore) distance() int {
	if c.isLikely {
		return -1
	}
	return c.finder.distance()
}

// buildSuites builds those that are not yet built. Before a deadline it leaves a share of the time to measure them.
func (g *gate) buildSuites(ctx context.Context, share float64) error {
	limit := g.clock.total() + time.Duration(share*float64(g.clock.deadline-g.clock.total()))
	for len(g.unbuilt) > 0 && (g.clock.deadline == 0 || g.clock.total() < limit) {
		f := g.unbuilt[0]
		fmt.Fprintln(g.log, "building", table.Plain(f.suite.latest().ImportPath))
		if err := g.clock.build(func() error { return f.build(ctx) }); err != nil {
			return err
		}
		g.unbuilt = g.unbuilt[1:]
		for _, top := range f.pending {
			isLikely := !f.identical && g.ledger.IsNamedBy(f.suite.latest().Dir, top)
			g.chores = append(g.chores, chore{finder: f, top: top, isLikely: isLikely})
		}
	}
	return nil
}

// explore does the chores that fit in a round, those of changed binaries first.
func (g *gate) explore(ctx context.Context, r round, end race.Deadline) error {
	until := end.Share(r.share)
	until.At = max(until.At, leastRound)
	queue, done := interleaved(g.chores), 0
	g.chores = nil
	isIdentical := func(c chore) bool { return c.finder.identical }
	if first := slices.IndexFunc(queue, isIdentical); r.onlyChanged && first > 0 {
		queue, g.chores = queue[:first:first], slices.Clone(queue[first:])
	}
	defer func() { g.chores = append(g.chores, queue...) }()
	display := progress.New(g.log)
	for ; len(queue) > 0 && until.Left() > 0; done++ {
		c, limit := queue[0], until.Left()
		if !r.isPatient && (!c.isLikely || len(queue) > 1 && queue[1].isLikely) {
			limit = min(max(limit/time.Duration(min(len(queue), mostRivals)), leastRound), limit)
		}
		isDone := false
		// What a stopped run has done is lost, so a slow one is tried again only once, and if it may then be measured.
		if c.stopped < slowRun || r.isPatient && 2*c.stopped < limit {
			watch := &stopwatch{g, display, c, done, done + len(queue), limit}
			var err error
			if isDone, err = c.finder.do(ctx, c, watch.run); err != nil {
				return err
			}
			c.stopped = limit
		}
		if queue = queue[1:]; !isDone {
			g.chores = append(g.chores, c)
		}
	}
	return g.exploreFaulty(ctx, display, until)
}

// exploreFaulty ends a round with the benchmarks that have failed or skipped alone.
func (g *gate) exploreFaulty(ctx context.Context, display *progress.Display, until race.Deadline) error {
	for _, f := range g.finders {
		if len(f.faulty) == 0 || ctx.Err() != nil || g.clock.spent() > max(g.clock.end().At, leastRound) {
			continue
		}
		limit := max(until.Left(), leastRound)
		company := &stopwatch{g, display, chore{finder: f, top: f.faulty[0], isSeen: true}, 0, 1, limit}
		for _, top := range f.lookInCompany(ctx, company.run) {
			c := chore{finder: f, top: top, isSeen: true}
			isDone, err := f.do(ctx, c, (&stopwatch{g, display, c, 0, 1, limit}).run)
			if err != nil {
				return err
			}
			if !isDone {
				g.chores = append(g.chores, c)
			}
		}
	}
	return ctx.Err()
}

// isAllFound reports whether every top-level benchmark has its entries or its status.
func (g *gate) isAllFound() bool {
	return !slices.ContainsFunc(g.finders, func(f *finder) bool { return len(f.pending) > 0 })
}

// interleaved orders chores by how near they are to the change. Suites that are equally near take turns, so that
// a long one does not keep out the next.
func interleaved(chores []chore) []chore {
	turns, seen := map[string]int{}, map[*finder]int{}
	for _, c := range chores {
		turns[c.String()] = seen[c.finder]
		seen[c.finder]++
	}
	return slices.SortedStableFunc(slices.Values(chores), func(a, b chore) int {
		return cmp.Or(a.distance()-b.distance(), turns[a.String()]-turns[b.String()])
	})
}

// A stopwatch holds a chore to its limit, and shows its progress.
type stopwatch struct {
	gate        *gate
	display     *progress.Display
	chore       chore
	done, total int
	limit       time.Duration
}

// A limiter does some runs, and reports whether they ended in time. They call starts with the name of each benchmark.
type limiter func(ctx context.Context, runs func(ctx context.Context, starts func(name string))) bool

func (s *stopwatch) run(ctx context.Context, runs func(context.Context, func(string))) bool {
	var running atomic.Pointer[string]
	running.Store(&s.chore.top)
	start, ended := s.gate.clock.spent(), make(chan bool, 1)
	s.show(*running.Load(), s.gate.clock.end())
	go func() {
		starts := func(name string) { running.Store(&name) }
		ended <- within(ctx, s.limit, func(ctx context.Context) { runs(ctx, starts) })
	}()
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			s.show(*running.Load(), s.gate.clock.end())
		case isDone := <-ended:
			took := s.gate.clock.spent() - start
			s.limit -= took
			s.display.Close()
			s.tell(ctx, isDone, *running.Load(), took.Round(time.Second/10))
			return isDone
		}
	}
}

func (s *stopwatch) show(name string, end race.Deadline) {
	s.display.Show("benchmarks, finding; "+name, s.done, s.total, end.Now(), end.At)
}

func (s *stopwatch) tell(ctx context.Context, isDone bool, running string, took time.Duration) {
	switch {
	case ctx.Err() != nil || took < slowRun || s.chore.isSeen:
	case isDone:
		s.gate.say(fmt.Sprintf("%v is slow: one iteration and its set-up take %v", s.chore, took))
	default:
		s.gate.say(fmt.Sprintf("%v is slow: after %v, %s has not ended its first iteration, so the others go first",
			s.chore, took, running))
	}
}

// unstarted returns a record for each top-level benchmark that there was no time to find.
func (g *gate) unstarted() (all []*record.Benchmark) {
	notes := map[string]string{}
	for _, c := range g.chores {
		if c.stopped >= slowRun {
			notes[c.String()] = fmt.Sprintf("its first iteration had not ended after %v", c.stopped.Round(time.Second))
		}
	}
	for _, f := range g.finders {
		for _, top := range f.pending {
			note := notes[chore{finder: f, top: top}.String()]
			if slices.Contains(f.faulty, top) {
				note = "by itself it fails or skips, and there was no time to try it after the others"
			}
			if f.identical {
				note = record.JoinNotes(note, noteIdentical)
			}
			all = append(all, unmeasured(f.suite.key(top), record.Unstarted, note))
		}
	}
	return all
}
