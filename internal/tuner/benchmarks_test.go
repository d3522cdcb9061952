package tuner

import (
	"encoding/csv"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/testkit"
)

// The in-process comparison must say what the real benchstat says of the files.
func TestBenchstatAgrees(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	rng := testkit.Rand(1)
	stage := &samples.Stage{
		Values: []result.Value{defaultArm, tunedArm},
		Cases:  []samples.Case{{Size: 10, Input: "a"}, {Size: 20, Input: "a"}},
	}
	for i := range 24 {
		c := i % 2 // the tuned arm is faster only on the second
		stage.Rounds = append(stage.Rounds, samples.Round{
			Case:  c,
			Arms:  []int{defaultArm, tunedArm},
			Calls: []int{5, 5},
			Ns:    []float64{float64(200 + rng.IntN(20)), float64(200 + rng.IntN(20) - 50*c)},
		})
	}
	all := benchmarksOf([]*samples.Experiment{
		{Kind: samples.Comparison, Name: "Sort", Stages: []*samples.Stage{stage}},
	})
	var ours strings.Builder
	if err := all.compare(&ours); err != nil {
		t.Fatal(err)
	}
	got := strings.Join(strings.Fields(ours.String()), " ")

	rows := benchstatRows(t, all, "Sort/")
	if len(rows) != 2 {
		t.Fatalf("benchstat gave the rows %q, want 2", rows)
	}
	scaled := func(cell string) string {
		seconds, _ := strconv.ParseFloat(cell, 64)
		return strconv.FormatFloat(seconds*1e9, 'f', 1, 64) + "n"
	}
	for _, row := range rows {
		want := fmt.Sprintf("%s %s ± %s %s ± %s %s (%s)",
			row[0], scaled(row[1]), row[2], scaled(row[3]), row[4], row[5], row[6])
		if !strings.Contains(got, want) {
			t.Errorf("got\n%s\nwant the row %q", &ours, want)
		}
	}
}

// benchstatRows runs the real benchstat on both arms, and returns its rows of that prefix.
func benchstatRows(t *testing.T, all benchmarks, prefix string) [][]string {
	t.Helper()
	args := []string{"tool", "benchstat", "-format", "csv"}
	for _, arm := range []int{defaultArm, tunedArm} {
		var text strings.Builder
		if err := all.write(&text, arm); err != nil {
			t.Fatal(err)
		}
		args = append(args, testkit.WriteFile(t, strconv.Itoa(arm), text.String()))
	}
	out, err := exec.CommandContext(t.Context(), "go", args...).Output()
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(out)))
	reader.FieldsPerRecord = -1
	records, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var rows [][]string
	for _, record := range records {
		if strings.HasPrefix(record[0], prefix) {
			rows = append(rows, record)
		}
	}
	return rows
}
