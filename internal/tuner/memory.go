package tuner

import (
	"fmt"
	"io"

	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/present/report"
)

// fitInMemory drops the largest sizes of each knob until it needs at most limit
// bytes, and says so. It is an error if no size is left.
func fitInMemory(knobs []suite.Knob, limit float64, log io.Writer) ([]suite.Knob, error) {
	for i, k := range knobs {
		sizes := k.TimedSizes()
		needs := func(count int) float64 {
			fewer := k
			fewer.Sizes = sizes[:count]
			return fewer.Bytes()
		}
		fit := len(sizes)
		for fit > 0 && needs(fit) > limit {
			fit--
		}
		if fit == len(sizes) {
			continue
		}
		cause := fmt.Sprintf("%s: size %d needs %s of memory, and a run takes at most %s, half of what is available",
			k.Name, sizes[fit], report.Bytes(needs(fit+1)), report.Bytes(limit))
		if fit == 0 {
			return nil, fmt.Errorf("%s; choose smaller sizes", cause)
		}
		fmt.Fprintf(log, "warning: %s; tuning for sizes up to %d\n", cause, sizes[fit-1])
		if len(k.Sizes) > 0 {
			knobs[i].Sizes = sizes[:fit]
			continue
		}
		// Spread over a shorter range, the sizes lie closer and add up to more.
		knobs[i].SizeRange[1] = sizes[fit-1]
		if knobs[i].Bytes() > limit {
			knobs[i].Sizes = sizes[:fit]
		}
	}
	return knobs, nil
}
