package main_test

import (
	"maps"
	"regexp"
	"slices"
	"testing"
)

// A sampleLine is what the tests of configs need of a line of samples.jsonl.
type sampleLine struct {
	Run        *struct{ Seed int }
	Experiment *struct {
		Kind, Name string
		Knob       struct{ Min, Max int }
	}
	Stage *struct{ Cases []sampleCase }
	Round *struct{}
}

type sampleCase struct {
	Size  int
	Input string
}

func readSamples(t *testing.T, dir, folder string) []sampleLine {
	t.Helper()
	var all []sampleLine
	for _, line := range lines(readFile(t, dir, folder, "samples.jsonl")) {
		all = append(all, decode[sampleLine](t, line))
	}
	return all
}

// firstCases returns the sizes and the inputs that config.toml gives a threshold, sorted.
func firstCases(t *testing.T, threshold string) (sizes []int, inputs []string) {
	t.Helper()
	skipWithoutSignals(t)
	dir := workspace(t)
	interruptRun(t, dir, "out", "--config", "config.toml", "--only", threshold)
	samples := readSamples(t, dir, "out")
	first := slices.IndexFunc(samples, func(line sampleLine) bool { return line.Stage != nil })
	if first < 0 {
		t.Fatal("the samples have no stage")
	}
	for _, c := range samples[first].Stage.Cases {
		sizes = append(sizes, c.Size)
		inputs = append(inputs, c.Input)
	}
	slices.Sort(sizes)
	slices.Sort(inputs)
	return slices.Compact(sizes), slices.Compact(inputs)
}

// Each key of config.toml must show in the samples of a run.
func TestStoredConfig(t *testing.T) {
	t.Parallel()
	dir := workspace(t)
	runTune(t, dir, "--config", "config.toml", "--out", "out")
	samples := readSamples(t, dir, "out")
	ranges := map[string][2]int{}
	for _, line := range samples {
		if e := line.Experiment; e != nil && e.Kind == "cutoff" {
			ranges[e.Name] = [2]int{e.Knob.Min, e.Knob.Max}
		}
	}

	t.Run("budget", func(t *testing.T) {
		if slices.ContainsFunc(samples, func(line sampleLine) bool { return line.Round != nil }) {
			t.Error("got a round, want none in a budget of 1ns")
		}
	})
	t.Run("seed", func(t *testing.T) {
		if run := samples[0].Run; run == nil || run.Seed != 7 {
			t.Errorf("got the run %+v, want the seed 7", run)
		}
	})
	t.Run("thresholds", func(t *testing.T) {
		// The config's pattern, sort.st*, also takes a threshold that the release did not have.
		checkEqual(t, slices.Sorted(maps.Keys(ranges)), "sort.merge", "sort.stable", "sort.strings")
	})
	t.Run("range", func(t *testing.T) {
		got := ranges["sort.merge"]
		checkEqual(t, got[:], 5, 37)
	})
	t.Run("sizes and inputs", func(t *testing.T) {
		sizes, inputs := firstCases(t, "sort.merge")
		checkEqual(t, sizes, 31, 333)
		checkEqual(t, inputs, "few-distinct", "nearly-sorted", "random", "reversed", "sorted")
	})
	t.Run("size_range", func(t *testing.T) {
		sizes, _ := firstCases(t, "sort.stable")
		if len(sizes) < 2 || slices.Min(sizes) < 41 || slices.Max(sizes) > 97 {
			t.Errorf("got the sizes %v, want several from 41 to 97", sizes)
		}
	})
}

// People copy the built-in configs, and scripts name them.
func TestReleasedConfigs(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"quick", "default", "thorough"} {
		for _, config := range []string{name, "configs/" + name + ".toml"} {
			t.Run(config, func(t *testing.T) {
				runTune(t, workspace(t), "--config", config, "--only", "sort.merge", "--budget", "1ns")
			})
		}
	}
}

// A new run must write the keys that the readers of stored samples know.
func TestReleasedSampleKeys(t *testing.T) {
	skipWithoutSignals(t)
	t.Parallel()
	dir := workspace(t)
	// The first run has every kind of experiment, and the second has a stage and a round.
	runTune(t, dir, "--out", "kinds", "--only", "sort.stable,exp.window", "--budget", "1ns")
	interruptRun(t, dir, "rounds", "--only", "mul.karatsuba")

	var facts []string
	for _, folder := range []string{"kinds", "rounds"} {
		for _, line := range lines(readFile(t, dir, folder, "samples.jsonl")) {
			for _, typed := range jsonTypes(t, line) {
				if !variesByMachine.MatchString(typed) {
					facts = append(facts, typed)
				}
			}
		}
	}
	checkRecorded(t, "samples-json", facts)
}

// variesByMachine matches the keys of samples that a short run on some machines lacks. The stored
// samples have them.
var variesByMachine = regexp.MustCompile(
	`\.machine\.(cpu|vendor|family|model|l\d)|\.leaves|\.given\.m|\.crowded|\.round\.bytes|\.stage\.window`)

func checkEqual[T comparable](t *testing.T, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
