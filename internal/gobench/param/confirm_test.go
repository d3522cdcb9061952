package param

import (
	"context"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// steadyLayouts is a source in which the challenger's time over the incumbent's is always
// the same. A layout takes a second on its clock.
type steadyLayouts struct {
	ratio float64
	count int
}

func (s *steadyLayouts) Plan(_ *samples.Stage, pass []race.Request) []race.Request { return pass }

func (s *steadyLayouts) Round(
	_ context.Context, _ *samples.Stage, r race.Request, _ race.Deadline,
) (samples.Round, error) {
	s.count++
	return samples.Round{Arms: r.Arms, Ns: []float64{100, 100 * s.ratio}}, nil
}

// after returns the deadline at which that many layouts have been taken.
func (s *steadyLayouts) after(layouts int) race.Deadline {
	now := func() time.Duration { return time.Duration(s.count) * time.Second }
	return race.After(now, time.Duration(layouts)*time.Second)
}

func TestTrial(t *testing.T) {
	for _, c := range []struct {
		name      string
		ratio     float64
		layouts   int
		won, lost bool
	}{
		{"a large gain on six layouts", 0.5, 6, true, false},
		{"a large gain on five layouts", 0.5, 5, false, false},
		{"no time at all", 0.5, 0, false, false},
		{"a sure gain of 0.7%", 0.993, 100, true, false},
		{"a sure gain of 0.3%", 0.997, 100, false, true},
		{"a loss", 1.1, 100, false, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			source, tr := &steadyLayouts{ratio: c.ratio}, newTrial(1, 1)
			if err := tr.run(t.Context(), source, func() bool { return false }, source.after(c.layouts)); err != nil {
				t.Fatal(err)
			}
			if tr.isWon() != c.won || tr.isLost() != c.lost {
				t.Errorf("got won %v and lost %v, want %v and %v", tr.isWon(), tr.isLost(), c.won, c.lost)
			}
		})
	}
}

func TestATrialEndsAtAFault(t *testing.T) {
	source := &steadyLayouts{ratio: 0.5}
	hasFailed := func() bool { return source.count > 0 }
	if err := newTrial(1, 1).run(t.Context(), source, hasFailed, source.after(100)); err != nil {
		t.Fatal(err)
	}
	if source.count != 1 {
		t.Errorf("linked %d layouts, want 1", source.count)
	}
}
