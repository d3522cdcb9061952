package compare

import (
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// allowForTruncation takes back a change of one step in a count of memory, if cutting off its fraction explains that.
//
// go test prints 9.99 allocations as 9, and 10.01 as 10. A count that lies so near a whole number gives itself away by
// printing as either. If both sides do, both lie there. If only one does, the other may lie anywhere within its step.
func (t test) allowForTruncation(row *verdict.Row) {
	if row.Unit != format.BytesUnit && row.Unit != format.AllocsUnit {
		return
	}
	all := slices.Concat(t.before, t.after)
	if slices.ContainsFunc(all, func(x float64) bool { return x != math.Trunc(x) }) {
		// These are the gate's exports, whose fractions are judged as it does.
		if verdict.IsTooLittle(row.Unit, slices.Min(all), slices.Max(all)) {
			row.Verdict, row.Note = verdict.Unchanged, ""
		}
		return
	}
	if slices.Max(all)-slices.Min(all) != 1 {
		return
	}
	flips := func(values []float64) bool { return slices.Min(values) != slices.Max(values) }
	switch {
	case row.Verdict == verdict.Unchanged:
	case flips(t.before) && flips(t.after):
		row.Verdict, row.Note = verdict.Unchanged, "both lie at a whole number, and go test cuts off their fractions"
	case (flips(t.before) || flips(t.after)) && row.Withhold():
		row.Note = "go test cuts off fractions, so this may be far less; tune gate keeps them"
	}
}
