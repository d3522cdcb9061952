package harness_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"sort"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
)

// The figures differ from machine to machine, so the examples log them.

// From how many keys is a map faster than a scan? The workload has no Max, so the harness climbs
// until it finds out.
func ExampleCrossover() {
	type lookup struct {
		keys   []int
		set    map[int]bool
		target int
	}
	workload := harness.Workload[lookup, bool]{Unit: "keys", Min: 1, Input: func(rng *rand.Rand, n int) lookup {
		l := lookup{rng.Perm(n), map[int]bool{}, rng.IntN(2 * n)}
		for _, key := range l.keys {
			l.set[key] = true
		}
		return l
	}}
	scan := harness.Func("scan", func(l lookup) bool { return slices.Contains(l.keys, l.target) })
	hash := harness.Func("map", func(l lookup) bool { return l.set[l.target] })

	r, err := harness.Crossover(context.Background(), harness.Options{Budget: time.Second}, scan, hash, workload)
	if err != nil {
		log.Fatal(err)
	}
	log.Print(r) // such as: map wins from 14 keys (12 to 17)
	fmt.Println(r.Name)
	// Output: map against scan
}

// shuffled is a workload for sorts, which destroy their input.
var shuffled = harness.Workload[[]int, []int]{
	Unit: "elements", Min: 20, Max: 500,
	Input: func(rng *rand.Rand, n int) []int { return rng.Perm(n) },
	Refill: func(rng *rand.Rand, s []int) {
		for i := range s {
			s[i] = rng.Int()
		}
	},
	Check: func(in, out []int) error {
		if slices.Sort(in); !slices.Equal(in, out) {
			return errors.New("not sorted")
		}
		return nil
	},
}

// quicksort turns to insertion below cutoff, and takes its pivot from a sample.
func quicksort(s []int, cutoff, sample int) []int {
	if len(s) < max(cutoff, 2*sample, 2) {
		for i := range s {
			for j := i; j > 0 && s[j] < s[j-1]; j-- {
				s[j], s[j-1] = s[j-1], s[j]
			}
		}
		return s
	}
	quicksort(s[:sample], sample+1, 1)
	s[0], s[sample/2] = s[sample/2], s[0]
	mid := 0
	for i, x := range s {
		if x < s[0] {
			mid++
			s[i], s[mid] = s[mid], x
		}
	}
	s[0], s[mid] = s[mid], s[0]
	quicksort(s[:mid], cutoff, sample)
	quicksort(s[mid+1:], cutoff, sample)
	return s
}

func ExampleCutoff() {
	knob := harness.Knob{Name: "insertion", Default: 12, Min: 2, Max: 100}
	r, err := harness.Cutoff(context.Background(), harness.Options{Budget: time.Second}, knob,
		func(s []int, cutoff int) []int { return quicksort(s, cutoff, 1) }, shuffled)
	if err != nil {
		log.Fatal(err)
	}
	log.Print(r) // such as: insertion: 34, with the band 25 to 47, is 1.071× [1.062, 1.080] as fast as 12
	fmt.Println(r.Name, r.Default)
	// Output: insertion 12
}

// With no Max on the knob or the workload, the default need be nowhere near the answer.
func ExampleCutoff_noUpperEnd() {
	anySize := shuffled
	anySize.Min, anySize.Max = 2, 0
	knob := harness.Knob{Name: "insertion", Default: 5000, Min: 2, Switch: true}
	r, err := harness.Cutoff(context.Background(), harness.Options{Budget: time.Second}, knob,
		func(s []int, cutoff int) []int { return quicksort(s, cutoff, 1) }, anySize)
	if err != nil {
		log.Fatal(err)
	}
	log.Print(r)
	fmt.Println(r.Name, r.Default)
	// Output: insertion 5000
}

func ExampleCutoffs() {
	knobs := []harness.Knob{
		{Name: "insertion", Default: 12, Min: 2, Max: 100},
		{Name: "sample", Default: 1, Min: 1, Max: 9},
	}
	bind := func(v harness.Values) func([]int) []int {
		cutoff, sample := v["insertion"], v["sample"]
		return func(s []int) []int { return quicksort(s, cutoff, sample) }
	}
	results, err := harness.Cutoffs(context.Background(), harness.Options{Budget: time.Second}, knobs, bind, shuffled)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		log.Print(r)
		fmt.Println(r.Name)
	}
	// Output:
	// insertion
	// sample
}

func ExampleCompare() {
	old := harness.Func("sort.Sort", func(s []int) []int {
		sort.Sort(sort.Reverse(sort.IntSlice(s)))
		slices.Reverse(s)
		return s
	})
	generic := harness.Func("slices.Sort", func(s []int) []int { slices.Sort(s); return s })
	r, err := harness.Compare(context.Background(), harness.Options{Budget: time.Second}, old, generic, shuffled)
	if err != nil {
		log.Fatal(err)
	}
	log.Print(r) // such as: slices.Sort is 2.310× [2.298, 2.322] as fast as sort.Sort
	fmt.Println(r.Name)
	// Output: slices.Sort against sort.Sort
}

// Run shares one budget among several questions.
func ExampleRun() {
	const name = "insertion"
	bind := func(v harness.Values) func([]int) []int {
		cutoff := v[name]
		return func(s []int) []int { return quicksort(s, cutoff, 1) }
	}
	tuned := harness.Candidate[[]int, []int]{
		Name: "tuned",
		Bind: func(v harness.Values, _ int) func([]int) []int { return bind(v) },
	}
	standard := harness.Func("slices.Sort", func(s []int) []int { slices.Sort(s); return s })

	cutoff := harness.NewCutoff(harness.Knob{Name: name, Default: 12, Min: 2, Max: 100}, bind, shuffled)
	comparison := harness.NewComparison("overall", standard, tuned, shuffled)
	comparison.After = []string{name}
	crossover := harness.NewCrossover("by size", standard, tuned, shuffled)
	crossover.After = []string{name}
	run, err := harness.Run(context.Background(), harness.Options{Budget: time.Second}, comparison, crossover, cutoff)
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range run.Summaries() {
		fmt.Println(e.Name)
	}
	// Output:
	// insertion
	// by size
	// overall
}

func ExampleFunc() {
	standard := harness.Func("slices.Sort", func(s []int) []int { slices.Sort(s); return s })
	fmt.Println(standard.Name, standard.Bind(nil, 3)([]int{3, 1, 2}))
	// Output: slices.Sort [1 2 3]
}

// ask makes one experiment.
func ask(e harness.Experiment) *result.Run {
	run, err := harness.Run(context.Background(), harness.Options{Budget: time.Second / 2}, e)
	if err != nil {
		log.Fatal(err)
	}
	return run
}

var (
	quick     = harness.Func("quicksort", func(s []int) []int { return quicksort(s, 12, 1) })
	insertion = harness.Func("insertion", func(s []int) []int { return quicksort(s, len(s)+1, 1) })
)

func ExampleNewCutoff() {
	knob := harness.Knob{Name: "sample", Default: 1, Min: 1, Max: 9}
	r := ask(harness.NewCutoff(knob, func(v harness.Values) func([]int) []int {
		sample := v["sample"]
		return func(s []int) []int { return quicksort(s, 12, sample) }
	}, shuffled)).Cutoffs[0]
	log.Print(r)
	fmt.Println(r.Name, r.Default)
	// Output: sample 1
}

func ExampleNewCrossover() {
	r := ask(harness.NewCrossover("sorts", insertion, quick, shuffled)).Crossovers[0]
	log.Print(r)
	fmt.Println(r.B, "against", r.A)
	// Output: quicksort against insertion
}

func ExampleNewComparison() {
	e := harness.NewComparison("sorts", insertion, quick, shuffled)
	e.Precision = 0.05
	r := ask(e).Comparisons[0]
	log.Print(r.Speedup)
	fmt.Println(r.B, "against", r.A)
	// Output: quicksort against insertion
}

func ExampleNewGrowth() {
	r := ask(harness.NewGrowth(insertion, "T(n) = T(n-1) + n", shuffled)).Growths[0]
	log.Printf("measured: n^%.2f", r.Exponent)
	fmt.Printf("predicted: n^%.2f\n", r.Predicted)
	// Output: predicted: n^2.00
}

func ExampleHalvings() {
	fmt.Println(harness.Halvings(100, 101), harness.Halvings(100, 60), harness.Halvings(100, 50))
	// Output: 0 1 3
}

func ExampleSpread() {
	fmt.Println(harness.Spread(10, 1000, 5))
	// Output: [10 32 101 318 1000]
}

func ExampleExperiment_String() {
	unchanged := harness.Func("unchanged", func(s []int) []int { return s })
	fmt.Println(harness.NewComparison("sorts", unchanged, unchanged, shuffled))
	// Output: comparison sorts
}
