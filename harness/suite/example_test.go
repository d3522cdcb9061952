package suite_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/suite"
)

func ExampleKnobs() {
	for _, k := range suite.Knobs()[:3] {
		fmt.Println(k.Name)
	}
	// Output:
	// mul.karatsuba
	// mul.toom3
	// mul.ntt
}

func ExampleKnob_Unit() {
	fmt.Println(suite.Knobs()[0].Unit())
	// Output: words
}

func ExampleKnob_AllInputs() {
	fmt.Println(suite.Knobs()[0].AllInputs())
	// Output: [random]
}

// Leave out what a program with one thread has no use for.
func ExampleKnob_NeedsThreads() {
	knobs := suite.Knobs()[3:6]
	for _, k := range slices.DeleteFunc(knobs, suite.Knob.NeedsThreads) {
		fmt.Println(k.Name)
	}
	// Output:
	// mul.lopsided
	// sqr.karatsuba
}

func ExampleKnob_NeedsVectors() {
	for _, k := range suite.Knobs() {
		if k.NeedsVectors() {
			fmt.Println(k.Name)
		}
	}
	// Output:
	// mul.digits
	// sqr.digits
}

func ExampleKnob_TimedSizes() {
	k := suite.Knobs()[0]
	k.SizeRange = [2]int{10, 14}
	fmt.Println(k.TimedSizes())
	k.Sizes = []int{96, 48}
	fmt.Println(k.TimedSizes())
	// Output:
	// [10 11 12 13 14]
	// [48 96]
}

func ExampleKnob_Bytes() {
	k := suite.Knobs()[0]
	k.Sizes = []int{1e6}
	fmt.Printf("%.0f MB\n", k.Bytes()/1e6)
	// Output: 288 MB
}

// Tune one threshold for the sizes that a program has.
func ExampleExperiments() {
	k := suite.Knobs()[0]
	k.Sizes = []int{48, 96}
	experiments, err := suite.Experiments([]suite.Knob{k})
	if err != nil {
		log.Fatal(err)
	}
	run, err := harness.Run(context.Background(), harness.Options{Budget: time.Second}, experiments...)
	if err != nil {
		log.Fatal(err)
	}
	log.Print(run.Cutoffs[0]) // such as: mul.karatsuba: 112, with the band 83 to 121, is kept
	fmt.Println(run.Cutoffs[0].Name)
	// Output: mul.karatsuba
}

func ExampleBenchmarks() {
	fmt.Println(suite.Benchmarks(suite.Knobs()[:4]))
	// Output: [comparison Mul comparison MulLopsided]
}

func ExampleKnob_Compare() {
	run, err := harness.Run(context.Background(), harness.Options{Budget: time.Second}, suite.Knobs()[0].Compare(8, 40))
	if err != nil {
		log.Fatal(err)
	}
	c := run.Comparisons[0]
	log.Print(c.Speedup)
	fmt.Println(c.B, "against", c.A)
	// Output: 40 against 8
}

func ExampleKnob_Challenge() {
	run, err := harness.Run(context.Background(), harness.Options{Budget: time.Second}, suite.Knobs()[0].Challenge(16))
	if err != nil {
		log.Fatal(err)
	}
	log.Print(run.Cutoffs[0])
	fmt.Println(run.Cutoffs[0].Default)
	// Output: 16
}

func ExampleKnob_Alike() {
	// 100 words are split twice under 30 and 50 alike, but once under 51.
	k := suite.Knobs()[0]
	fmt.Println(k.Alike(100, 30, 50), k.Alike(100, 30, 51))
	// Output: true false
}
