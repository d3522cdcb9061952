package harness

import (
	"slices"
	"testing"

	"github.com/crossover/crossover/harness/result"
)

// settleOn settles two knobs whose best values are known functions of each other.
func settleOn(t *testing.T, best func(knob, other int) int) (results []result.Cutoff, visits []int) {
	knobs := []Knob{{Name: "a"}, {Name: "b"}}
	results, err := settle(knobs, nil, func(i int, values Values, _ int) (result.Cutoff, bool, error) {
		visits = append(visits, i)
		v := result.Value(best(i, values[knobs[1-i].Name]))
		return result.Cutoff{Summary: result.Summary{Name: knobs[i].Name, Status: result.Found}, Tuned: v, Band: [2]result.Value{v - 2, v + 2}}, true, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return results, visits
}

func TestKnobsAreRevisitedUntilTheySettle(t *testing.T) {
	// a: 32, 56, 62, 63; b: 48, 60, 63.
	r, visits := settleOn(t, func(_, other int) int { return 32 + other/2 })
	if !slices.Equal(visits, []int{0, 1, 0, 1, 0, 1, 0}) || r[0].Tuned != 63 || r[1].Tuned != 63 || r[0].Status != result.Found || r[1].Status != result.Found {
		t.Errorf("visited %v, and got %+v", visits, r)
	}
}

func TestKnobsThatChaseEachOtherAreNotCalledSettled(t *testing.T) {
	if r, visits := settleOn(t, func(_, other int) int { return other + 10 }); len(visits) != 2*maxRounds || r[0].Status != result.OutOfTime {
		t.Errorf("visited %v, and got %+v", visits, r)
	}
}
