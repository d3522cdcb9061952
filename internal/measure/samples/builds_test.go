package samples

import (
	"testing"

	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/testkit"
)

func TestABarredValueLeavesItsRoundsToItsLike(t *testing.T) {
	stage := &Stage{
		Values: []profile.Value{8, 16, 32, 64}, Cases: []Case{{Size: 1}},
		Same:   [][]int{{0, 1, 1, 3}},
		Rounds: []Round{{Arms: []int{3, 1, 0}, Calls: []int{1, 1, 1}, Ns: []float64{640, 160, 80}}},
	}
	e := &Experiment{Stages: []*Stage{stage}, Builds: &Builds{}}
	times := func() map[profile.Value]float64 {
		byValue := map[profile.Value]float64{}
		for i, arm := range stage.Rounds[0].Arms {
			byValue[stage.Values[arm]] = stage.Rounds[0].Ns[i]
		}
		return byValue
	}
	e.Bar(Bar{Value: 16, Reason: "fails"})
	testkit.WantEqual(t, "without 16", times(), map[profile.Value]float64{8: 80, 32: 160, 64: 640})
	e.Bar(Bar{Value: 8, Reason: "fails"})
	e.Bar(Bar{Value: 8, Reason: "hangs"})
	testkit.WantEqual(t, "without 8 too", times(), map[profile.Value]float64{32: 160, 64: 640})
	testkit.WantEqual(t, "bars", e.Builds.Bars, []Bar{{Value: 16, Reason: "fails"}, {Value: 8, Reason: "hangs"}})
}
