package match

import (
	"context"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/race"
)

// An Order asks for runs of a kind, whatever the benchmark's own rows want. One that has only whole runs gets those.
type Order struct {
	*Entry
	record.Kind
}

// Level takes one more layout for those of some orders that have had fewest, so that they can be judged together.
// Benchmarks that lack their pre-scan get only that. It reports whether there was anything to take, and time for it.
func (m *Match) Level(ctx context.Context, orders []Order, until race.Deadline) (wasInTime bool, err error) {
	m.assess()
	var prescans, pass []step
	for _, o := range orders {
		s := o.stepOf(record.Kind{Method: o.Method, Whole: o.Whole || o.Record.WholeOnly})
		switch {
		case o.Record.Status != record.Measured:
		case o.Record.Prescan == nil:
			prescans = append(prescans, o.singleStep(false))
		case len(pass) == 0 || s.request.Layout < pass[0].request.Layout:
			pass = []step{s}
		case s.request.Layout == pass[0].request.Layout:
			pass = append(pass, s)
		}
	}
	if prescans != nil {
		pass = prescans
	}
	left := until.Left()
	for _, s := range pass {
		left -= m.timeOf(s)
	}
	if left <= 0 || len(pass) == 0 {
		return false, ctx.Err()
	}
	err = m.take(ctx, pass, until)
	m.assess()
	return true, err
}
