package clock

import (
	"testing"
	"time"

	"github.com/crossover/crossover/internal/testkit"
)

func TestMedianStep(t *testing.T) {
	const costOfReading = 40 * time.Nanosecond
	for name, test := range map[string]struct{ tick, want time.Duration }{
		"a tick shorter than a reading": {time.Nanosecond, costOfReading},
		"a tick longer than a reading":  {100 * time.Nanosecond, 100 * time.Nanosecond},
		"a very long tick":              {15 * time.Millisecond, 15 * time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			var now time.Duration
			got := medianStep(func() time.Duration {
				now += costOfReading
				return now.Truncate(test.tick)
			})
			testkit.WantEqual(t, "resolution", got, test.want)
		})
	}
}
