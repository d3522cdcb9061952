package gate

import (
	"context"
	"errors"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/race"
)

// A clock keeps a run to its two limits. The budget is for all but the builds of the two sides, and the deadline is for
// everything.
type clock struct {
	budget   time.Duration
	deadline time.Duration // or 0 for none
	total    func() time.Duration
	building time.Duration
}

var errDeadline = errors.New("the deadline has passed")

// startClock returns a context that ends in time for the verdicts to be saved and printed before the deadline.
func startClock(ctx context.Context, budget, deadline time.Duration) (*clock, context.Context, func()) {
	c := &clock{budget: budget, total: child.NewClock()}
	if deadline == 0 {
		return c, ctx, func() {}
	}
	const mostToFinish = 2 * time.Second
	c.deadline = deadline - min(deadline/10, mostToFinish)
	ctx, cancel := context.WithTimeoutCause(ctx, c.deadline, errDeadline)
	return c, ctx, cancel
}

// endingOf says what has ended a context from startClock, if anything has.
func endingOf(ctx context.Context) record.Ending {
	switch {
	case ctx.Err() == nil:
		return ""
	case errors.Is(context.Cause(ctx), errDeadline):
		return record.ByDeadline
	}
	return record.BySignal
}

// spent returns how much of the budget is gone.
func (c *clock) spent() time.Duration { return c.total() - c.building }

// build does some work that the budget does not cover.
func (c *clock) build(work func() error) error {
	start := c.total()
	defer func() { c.building += c.total() - start }()
	return work()
}

// isHurried reports whether the deadline leaves less time than the budget does.
func (c *clock) isHurried() bool { return c.deadline > 0 && c.deadline-c.building < c.budget }

// end returns the moment at which the time is up, if nothing more is built.
func (c *clock) end() race.Deadline {
	if c.isHurried() {
		return race.Deadline{Now: c.spent, At: c.deadline - c.building}
	}
	return race.Deadline{Now: c.spent, At: c.budget}
}

// within runs some work, which is stopped if it takes longer than a limit. It reports whether it ended by itself.
func within(ctx context.Context, limit time.Duration, work func(context.Context)) bool {
	ctx, _, cancel := child.WithTimeout(ctx, limit)
	defer cancel()
	work(ctx)
	return ctx.Err() == nil
}
