package gen

import (
	"math"
	"testing"

	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/testkit"
)

// curveFor returns that of a machine whose best of 8, 16, 32 and 64 is the tuned one.
func curveFor(tuned int, costs ...float64) curve {
	return curve{tuned: tuned, values: []int{8, 16, 32, 64}[:len(costs)], costs: costs}
}

func TestCostAt(t *testing.T) {
	c := curveFor(16, 1.5, 1.25, 1, 2)
	c.barred = []int{20}
	for value, want := range map[int]float64{16: 1, 8: 1.2, 64: 1.6, 48: 1.6, 20: math.Inf(1), 128: math.Inf(1)} {
		testkit.WantEqual(t, "cost", c.costAt(value), want)
	}
}

func TestAnUnknownProcessorGetsTheLeastWorstValue(t *testing.T) {
	barring := func(c curve, value int) curve {
		c.barred = []int{value}
		return c
	}
	small, large := curveFor(8, 1, 1.1, 1.2, 2), curveFor(64, 3, 1.5, 1.15, 1)
	for _, c := range []struct {
		name   string
		curves []curve
		value  int
		cost   float64
	}{
		{"one machine", []curve{curveFor(16, 1, 1.01, 1.2)}, 16, 1},
		{"a value that is the best of neither", []curve{small, large}, 32, 1.2},
		{"two alike do not outvote a third", []curve{small, small, large}, 32, 1.2},
		{"one that fails anywhere", []curve{small, barring(large, 32)}, 16, 1.5},
		{"too little better than a tuned one", []curve{curveFor(8, 1, 1.048, 2), curveFor(32, 1.05, 1.01, 1)}, 8, 1.05},
		{"nothing in common", []curve{{tuned: 8}, {tuned: 64}}, 100, math.Inf(1)},
	} {
		const written = 100
		got := leastWorst(c.curves, written)
		testkit.WantEqual(t, c.name, []float64{float64(got.value), got.cost}, []float64{float64(c.value), c.cost})
	}
}

func TestConditionFor(t *testing.T) {
	const cpu = cpuidName + ".CPU."
	for _, c := range []struct {
		machine profile.Machine
		want    string
	}{
		{
			profile.Machine{Kind: profile.Kind{Vendor: "AuthenticAMD", Family: 25, Model: 1}},
			cpu + `VendorString == "AuthenticAMD" && ` + cpu + "Family == 25 && " + cpu + "Model == 1",
		},
		{profile.Machine{Kind: profile.Kind{Family: -2}}, "uint32(" + cpu + "Family) == 4294967294"},
		{profile.Machine{CPU: "a \"chip\"\n"}, cpu + `BrandName == "a \"chip\"\n"`},
		{profile.Machine{Kind: profile.Kind{Vendor: "unknown", Model: 3}}, ""},
	} {
		got, _ := conditionFor(c.machine)
		testkit.WantEqual(t, "condition", got, c.want)
	}
}
