package result_test

import (
	"encoding/json"
	"fmt"
	"log"
	"math"

	"github.com/crossover/crossover/harness/result"
)

// The results here are written out by hand. Package harness measures them.

func ExampleRun_Summaries() {
	run := result.Run{
		Cutoffs:    []result.Cutoff{{Summary: result.Summary{Name: "leaf", Status: result.Found}}},
		Crossovers: []result.Crossover{{Summary: result.Summary{Name: "map against scan", Status: result.OutOfTime}}},
	}
	for _, s := range run.Summaries() {
		fmt.Printf("%s: %s\n", s.Name, s.Status)
	}
	// Output:
	// leaf: found
	// map against scan: out of time
}

func ExampleSummary_Outcome() {
	fmt.Println(result.Summary{Status: result.NoCrossover, Sizes: []int{10, 100, 1000}}.Outcome())
	// Output: no crossover up to 1000
}

func ExampleCutoff_Conclusive() {
	// Time ran out after a value had beaten the default, but before the best was known.
	c := result.Cutoff{Summary: result.Summary{Status: result.OutOfTime}, Default: 12, Tuned: 30}
	fmt.Println(c.Conclusive())
	c.Tuned = c.Default
	fmt.Println(c.Conclusive())
	// Output:
	// true
	// false
}

func ExampleCutoff_HasBand() {
	for _, status := range []result.Status{result.Found, result.OutOfTime} {
		c := result.Cutoff{Summary: result.Summary{Status: status}, Band: [2]result.Value{24, result.Never}}
		if c.HasBand() {
			fmt.Println(status, c.Band)
		}
	}
	// Output: found [24 never]
}

func ExampleCutoff_String() {
	fmt.Println(result.Cutoff{
		Summary: result.Summary{Name: "leaf", Status: result.Found},
		Default: 12, Tuned: 30, Band: [2]result.Value{24, 40},
		Gain: result.Ratio{Estimate: 1.042, Low: 1.035, High: 1.049},
	})
	// Output: leaf: 30, with the band 24 to 40, is 1.042× [1.035, 1.049] as fast as 12
}

func ExampleCrossover_String() {
	fmt.Println(result.Crossover{
		Summary:   result.Summary{Unit: "keys", Status: result.Found},
		Crossings: []result.Crossing{{Size: 14, Low: 12, High: 17, Winner: "map"}},
	})
	// Output: map wins from 14 keys (12 to 17)
}

func ExampleComparison_String() {
	fmt.Println(result.Comparison{
		Summary: result.Summary{Status: result.OutOfTime},
		A:       "old", B: "new", Speedup: result.Ratio{Estimate: 1.1, Low: 1, High: 1.21},
	})
	// Output: new is 1.100× [1.000, 1.210] as fast as old (out of time)
}

func ExampleGrowth_String() {
	fmt.Println(result.Growth{
		Summary: result.Summary{Name: "squares", Status: result.Found},
		Bound:   "Θ(n^2)", Predicted: 2, Exponent: 1.97, Radius: 0.04,
	})
	fmt.Println(result.Growth{Summary: result.Summary{Name: "cubes", Status: result.OutOfTime}})
	// Output:
	// squares grows as n^1.97 ± 0.04, and Θ(n^2) predicts n^2.00
	// cubes: no fit (out of time)
}

func ExampleRatio_String() {
	fmt.Println(result.Ratio{Estimate: 1.042, Low: 1.035, High: 1.049})
	fmt.Println(result.Ratio{Estimate: 1.042, High: math.Inf(1)})
	// Output:
	// 1.042× [1.035, 1.049]
	// 1.042× [too few samples]
}

func ExampleRatio_MarshalJSON() {
	text, err := json.Marshal(result.Ratio{Estimate: 1.5, High: math.Inf(1)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(text))
	// Output: {"ratio":1.5,"low":0,"high":null}
}

func ExampleRatio_UnmarshalJSON() {
	var ratios []result.Ratio
	text := `[{"ratio": 1.5, "low": 1.4, "high": 1.6}, {"ratio": 2, "low": 0, "high": null}]`
	if err := json.Unmarshal([]byte(text), &ratios); err != nil {
		log.Fatal(err)
	}
	fmt.Println(ratios)
	// Output: [1.500× [1.400, 1.600] 2.000× [too few samples]]
}
