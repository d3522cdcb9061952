package harness

import (
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// A Knob is an integer to be tuned.
type Knob struct {
	Name    string
	Unit    string // of its values, if not that of the sizes
	Default int    // the value in use, which is kept unless another beats it

	// Min and Max are the range to search. If Max is [result.Never] or is left out, the range has
	// no upper end: the search moves outward until it has passed the best value. With both left
	// out and a positive Default, the range starts at 1.
	Min, Max int

	// Switch says that a value N means "use an algorithm from size N up", so
	// that the best value is a crossover.
	Switch bool

	// TryNever adds [result.Never] to the candidates.
	TryNever bool

	// Work, if set, returns a number that is equal for values which make a call
	// of that size do the same work; see [Halvings]. Only one of those is timed,
	// which makes tuning many times faster.
	Work func(size, value int) int

	// SizesAround, if set, returns the sizes to tune a Switch for, given about where its
	// crossover was found. It is for workloads with no upper end. By default the sizes run
	// from a quarter of the crossover to eight times it.
	SizesAround func(crossover int) []int
}

func (k Knob) record() *samples.Knob {
	record := &samples.Knob{
		Default: result.Value(k.Default),
		Min:     result.Value(k.Min),
		Max:     result.Value(k.Max),
		Switch:  k.Switch,
		Unit:    k.Unit,
	}
	if k.Min == 0 && k.Max == 0 && k.Default > 0 {
		record.Min = 1
	}
	if k.Max == result.Never || k.Max == 0 && record.Min > 0 {
		record.Unbounded = true
		record.Max = max(search.Farthest, record.Min)
	}
	return record
}

// Halvings is a [Knob.Work] for code that splits its input in two, rounding one
// half up and the other down, for as long as the size is at least value. It
// counts the splits.
func Halvings(size, value int) int {
	splits := 0
	// At each depth there are pieces of size small, and some one larger.
	for pieces := 1; pieces <= size; pieces *= 2 {
		small, larger := size/pieces, size%pieces
		if small >= max(value, 2) {
			splits += pieces - larger
		}
		if small+1 >= value {
			splits += larger
		}
	}
	return splits
}
