package sweep

import (
	"testing"
	"time"
)

func TestForecast(t *testing.T) {
	const ms = time.Millisecond
	for name, c := range map[string]struct {
		times map[int]time.Duration
		want  time.Duration
	}{
		"nothing":       {nil, 0},
		"one size":      {map[int]time.Duration{10: 300 * ms}, 300 * ms},
		"a slow start":  {map[int]time.Duration{0: 310 * ms, 1: 305 * ms, 10: 300 * ms}, 300 * ms},
		"a square":      {map[int]time.Duration{1: ms, 10: ms, 100: 100 * ms}, 10000 * ms},
		"a noisy close": {map[int]time.Duration{10: 10 * ms, 99: 50 * ms, 100: 100 * ms}, 1000 * ms},
	} {
		if got := forecast(c.times, 1000); got.Round(ms) != c.want {
			t.Errorf("from %s: %v; want %v", name, got, c.want)
		}
	}
}
