package clock

import (
	"testing"
	"time"
)

func TestResolutionIsTheTickOrTheCostOfReading(t *testing.T) {
	const read = 40 * time.Nanosecond
	for tick, want := range map[time.Duration]time.Duration{1: read, 100: 100, 15 * time.Millisecond: 15 * time.Millisecond} {
		var now time.Duration
		got := medianStep(func() time.Duration {
			now += read
			return now.Truncate(tick)
		})
		if got != want {
			t.Errorf("with a tick of %v the resolution is %v, want %v", tick, got, want)
		}
	}
}
