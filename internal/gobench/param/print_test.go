package param

import (
	"slices"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/numbers"
)

func TestOnlyARealBuildSaysThatAValueFailsTheGate(t *testing.T) {
	r := simulate(t, 0.002, knobAt(t, 16, "64,100,128", false), model{time: bowl(300)}, model{time: bowl(20)})
	notes := map[string]int{}
	for _, c := range r.Costs[1:] {
		want := "may fail the gate"
		if c.Value == r.Challenger.Value {
			want = "fails the gate"
		}
		if got := r.notesOn(c); !slices.Contains(got, want) {
			t.Errorf("got the notes %q for %v, want %q", got, c.Value, want)
		}
		notes[want]++
	}
	if len(notes) != 2 {
		t.Errorf("got %v, want a value that was tried in real builds and one that was not", notes)
	}
}

func TestATrialWithNoTimingsGivesNoGain(t *testing.T) {
	knobs := []*numbers.Knob{knobAt(t, 100, "300", false)}
	r := newSimulation(1, 0.002, knobs, model{time: bowl(300)}).run(t, simulatedTrial)
	if got := r.conclusion(); r.trial == nil || !strings.Contains(got, "there was no time to test it") {
		t.Errorf("got %q, want a trial that had no time", got)
	}
}
