package tuner

import (
	"fmt"
	"io"

	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/present/report"
)

// fitInMemory drops the largest of the sizes that each knob was given, until it needs at most
// limit bytes, and says so. It is an error if no size is left. A knob that finds its own sizes
// keeps within the memory as it climbs.
func fitInMemory(knobs []suite.Knob, limit float64, log io.Writer) ([]suite.Knob, error) {
	for i, k := range knobs {
		if k.FindsSizes() || k.Bytes() <= limit {
			continue
		}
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
		cause := fmt.Sprintf("%s: size %d needs %s of memory, and a run takes at most %s, half of what is available",
			k.Name, sizes[fit], report.Bytes(needs(fit+1)), report.Bytes(limit))
		if fit == 0 {
			return nil, fmt.Errorf("%s; choose smaller sizes", cause)
		}
		fmt.Fprintf(log, "warning: %s; tuning for sizes up to %d\n", cause, sizes[fit-1])
		knobs[i] = upTo(k, sizes[:fit], limit)
	}
	return knobs, nil
}

// upTo returns k with only the first of its sizes. A range stays a range if it can: spread over a
// shorter one, the sizes lie closer and add up to more.
func upTo(k suite.Knob, sizes []int, limit float64) suite.Knob {
	k.SizeRange[1] = sizes[len(sizes)-1]
	k.FixedSizes = true
	if len(k.Sizes) > 0 || k.Bytes() > limit {
		k.Sizes = sizes
	}
	return k
}
