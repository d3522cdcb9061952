package match

import (
	"context"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/race"
)

// Level takes one more layout of the short or of the whole runs that give a unit, for those of some benchmarks that
// have had fewest. So they can be judged together, whatever their own rows want. It reports whether there was time.
func (m *Match) Level(
	ctx context.Context, entries []*Entry, unit string, whole bool, until race.Deadline,
) (wasInTime bool, err error) {
	m.assess()
	var prescans, pass []step
	for _, e := range entries {
		s := e.stepOf(e.finding.Traits.KindFor(unit, whole || e.Record.WholeOnly))
		switch {
		case e.Record.Status != record.Measured:
		case e.Record.Prescan == nil:
			prescans = append(prescans, e.singleStep(false))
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
	return true, m.take(ctx, pass, until)
}
