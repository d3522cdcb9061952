package tuner

import (
	"encoding/csv"
	"os/exec"
	"slices"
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
	stage := &samples.Stage{Values: []result.Value{0, 1}, Cases: []samples.Case{{Size: 10, Input: "a"}, {Size: 20, Input: "a"}}}
	for i := range 24 {
		ns := []float64{float64(200 + rng.IntN(20)), float64(200 + rng.IntN(20) - 50*(i%2))}
		stage.Rounds = append(stage.Rounds, samples.Round{Case: i % 2, Arms: []int{0, 1}, Calls: []int{5, 5}, Ns: ns})
	}
	all := benchmarksOf([]*samples.Experiment{{Kind: samples.Comparison, Name: "Sort", Stages: []*samples.Stage{stage}}})
	args := []string{"tool", "benchstat", "-format", "csv"}
	for arm := range 2 {
		var text strings.Builder
		if err := all.write(&text, arm); err != nil {
			t.Fatal(err)
		}
		args = append(args, testkit.WriteFile(t, strconv.Itoa(arm), text.String()))
	}
	out, err := exec.CommandContext(t.Context(), "go", args...).Output()
	var ours strings.Builder
	if err != nil || all.compare(&ours) != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(out)))
	reader.FieldsPerRecord = -1
	rows, _ := reader.ReadAll()
	rows = slices.DeleteFunc(rows, func(row []string) bool { return !strings.HasPrefix(row[0], "Sort/") })
	if len(rows) != 2 {
		t.Fatalf("benchstat printed\n%s", out)
	}
	for _, row := range rows {
		ns := func(cell string) string {
			seconds, _ := strconv.ParseFloat(cell, 64)
			return strconv.FormatFloat(seconds*1e9, 'f', 1, 64) + "n"
		}
		want := strings.Join([]string{row[0], ns(row[1]), "±", row[2], ns(row[3]), "±", row[4], row[5], "(" + row[6] + ")"}, " ")
		if !strings.Contains(strings.Join(strings.Fields(ours.String()), " "), want) {
			t.Errorf("no row %q in\n%s", want, ours.String())
		}
	}
}
