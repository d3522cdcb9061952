package report_test

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/testkit"
)

// formatsForPeople are the formats in which Print lays out sentences and tables.
var formatsForPeople = []string{"text", "markdown", "latex"}

func ratio(x float64) result.Ratio { return result.Ratio{Estimate: x, Low: x * 0.9, High: x * 1.1} }

func found(name string) result.Summary {
	return result.Summary{Name: name, Unit: "keys", Status: result.Found, Sizes: []int{10, 80, 200}}
}

// sampleRun returns a run with a result of each kind, in which tree overtakes list.
func sampleRun() *result.Run {
	return &result.Run{
		CPU: "cpu", Path: "plain", Go: "go1",
		Cutoffs: []result.Cutoff{
			{Summary: found("block"), ValueUnit: "rows", Default: 8, Tuned: 8, Band: [2]result.Value{8, 8}},
			{
				Summary: found("find"), ValueUnit: "keys",
				Default: 20, Tuned: 32, Band: [2]result.Value{28, 40}, Gain: ratio(2),
			},
		},
		Crossovers: []result.Crossover{{
			Summary: found("find"), A: "list", B: "tree",
			Crossings: []result.Crossing{{Size: 30, Low: 25, High: 35, Winner: "tree"}},
			Points: []result.Point{
				{Size: 10, Speedup: ratio(0.5)}, {Size: 80, Speedup: ratio(2)}, {Size: 200, Speedup: ratio(4)},
			},
		}},
		Comparisons: []result.Comparison{{Summary: found("Find"), A: "default", B: "tuned", Speedup: ratio(1)}},
		Growths: []result.Growth{{
			Summary: found("scan"), Recurrence: "T(n-1) + 1", Bound: "n", Predicted: 1, Exponent: 1, Radius: 0.1,
		}},
	}
}

// reversedRun returns a run in which list, the crossover's A, overtakes tree.
func reversedRun() *result.Run {
	run := sampleRun()
	c := &run.Crossovers[0]
	c.Crossings[0].Winner = "list"
	for i, p := range c.Points {
		c.Points[i].Speedup = ratio(1 / p.Speedup.Estimate)
	}
	return run
}

func runs(all ...*result.Run) []*result.Run { return all }

func printed(t *testing.T, format string, all ...*result.Run) string {
	t.Helper()
	var out strings.Builder
	if err := report.Print(&out, format, all); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// wantCell checks the cell in a row under a header.
func wantCell(t *testing.T, tab *table.Table, row int, header, want string) {
	t.Helper()
	column := slices.Index(tab.Header, header)
	if column < 0 {
		t.Fatalf("got columns %q, want one named %q", tab.Header, header)
	}
	testkit.WantEqual(t, header, tab.Rows[row][column], want)
}

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("got\n%s\nwant it to hold %q", got, want)
	}
}

func TestRows(t *testing.T) {
	run := sampleRun()
	run.Crossovers = append(run.Crossovers, result.Crossover{Summary: found("find/hash")})
	want := []report.Row{
		{Name: "find", Crossover: &run.Crossovers[0], Cutoff: &run.Cutoffs[1]},
		{Name: "find/hash", Crossover: &run.Crossovers[1]},
		{Name: "block", Cutoff: &run.Cutoffs[0]},
	}
	got := report.Rows(run)
	if len(got) != len(want) {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
	for i, row := range want {
		t.Run(row.Name, func(t *testing.T) {
			testkit.WantEqual(t, "name", got[i].Name, row.Name)
			testkit.WantEqual(t, "crossover", got[i].Crossover, row.Crossover)
			testkit.WantEqual(t, "cutoff", got[i].Cutoff, row.Cutoff)
		})
	}
}

func TestText(t *testing.T) {
	run := sampleRun()
	run.Started = time.Unix(1, 0)
	run.Cutoffs[1].Started = run.Started
	run.Crossovers[0].Started = run.Started
	run.Crossovers[0].Skipped = []int{400}
	run.Cutoffs[0].Status = result.OutOfTime
	var got strings.Builder
	if err := report.Text(&got, run); err != nil {
		t.Fatal(err)
	}
	testkit.WantEqual(t, "text", got.String(), `threshold  unit  default  tuned  1% band   gain over default      status
block      rows  8        8      -         default kept           out of time (earlier run)
find       keys  20       32     28 to 40  2.000× [1.800, 2.200]  found

algorithm  overtakes  threshold  unit  at size  interval  status
tree       list       find       keys  30       25 to 35  found

No time to settle block.
No time for sizes from 400 up in the crossover of find.
`)
}

func TestPrintMarkdown(t *testing.T) {
	run := sampleRun()
	testkit.WantEqual(t, "Markdown", printed(t, "markdown", run), `Measured on cpu, plain, with go1.

| algorithm | overtakes | threshold | unit | crossover | cutoff | speed-up of one level | status |
|---|---|---|---|---|---|---|---|
| tree | list | find | keys | 30 (25 to 35) | 32 (28 to 40) | 2.00× at 80, 4.00× at 200 | found |

`+report.Explanation(runs(run))+`

| algorithm | recurrence | bound | sizes | predicted exponent | measured |
|---|---|---|---|---|---|
| scan | T(n-1) + 1 | n | 10 to 200 | 1.000 | 1.000 ± 0.100 |

| threshold | unit | default | tuned | 1% band | gain over default | status |
|---|---|---|---|---|---|---|
| block | rows | 8 | 8 | 8 | default kept | found |

| name | speed of | over | ratio |
|---|---|---|---|
| Find | tuned | default | 1.000× [0.900, 1.100] |
`)
}

func TestPrintCSV(t *testing.T) {
	want := "cpu,path,threshold,algorithm,overtakes,unit,crossover,crossover_low,crossover_high," +
		"speedup,speedup_size,crossover_status,default,tuned,band_low,band_high,tuned_status,note," +
		"run,inputs,withdrawn,slower,metric\n" +
		"cpu,plain,find,tree,list,keys,30,25,35,4.0000,200,found,20,32,28,40,found,,,,,,\n" +
		"cpu,plain,block,,,rows,,,,,,,8,8,8,8,found,,,,,,\n"
	testkit.WantEqual(t, "CSV", printed(t, "csv", sampleRun()), want)
}

func TestPrintRefusesAnUnknownFormat(t *testing.T) {
	testkit.WantError(t, report.Print(io.Discard, "yaml", nil), `unknown format "yaml"`)
}

func TestTheWinnerOfTheLastCrossingOvertakes(t *testing.T) {
	twice := reversedRun()
	twice.Crossovers[0].Status = result.Several
	twice.Crossovers[0].Crossings = slices.Insert(twice.Crossovers[0].Crossings, 0,
		result.Crossing{Size: 15, Low: 12, High: 18, Winner: "tree"})

	for _, test := range []struct {
		name          string
		run           *result.Run
		winner, loser string
		crossover     string
	}{
		{"B wins", sampleRun(), "tree", "list", "30 (25 to 35)"},
		{"A wins", reversedRun(), "list", "tree", "30 (25 to 35)"},
		{"B wins and then A", twice, "list", "tree", "30 (12 to 35)"},
	} {
		t.Run(test.name, func(t *testing.T) {
			pairs := report.Pairs(runs(test.run))
			data := report.Data(runs(test.run))
			several := report.Pairs(runs(test.run, test.run))
			for _, tab := range []*table.Table{pairs, data, several, report.Crossovers(test.run)} {
				wantCell(t, tab, 0, "algorithm", test.winner)
				wantCell(t, tab, 0, "overtakes", test.loser)
			}
			wantCell(t, pairs, 0, "crossover", test.crossover)
			wantCell(t, pairs, 0, "speed-up of one level", "2.00× at 80, 4.00× at 200")
			wantCell(t, data, 0, "speedup", "4.0000")
		})
	}
}

func TestRunsThatDisagreeOnTheWinner(t *testing.T) {
	const figures = "crossover 30 (25 to 35); cutoff 32 (28 to 40); 2.00× at 80, 4.00× at 200; found"
	const reversed = "here list overtakes tree: " + figures
	noCrossing := sampleRun()
	noCrossing.Crossovers[0].Crossings = nil
	noCrossing.Crossovers[0].Status = result.FromSmallest

	for _, test := range []struct {
		name string
		runs []*result.Run
		want []string
	}{
		{"B first", runs(sampleRun(), reversedRun()), []string{"tree", "list", figures, reversed}},
		{"A first", runs(reversedRun(), sampleRun()), []string{"tree", "list", reversed, figures}},
		{"one lacks the pair", runs(&result.Run{}, reversedRun()), []string{"list", "tree", "not measured", figures}},
		{"one has no crossing", runs(reversedRun(), noCrossing), []string{
			"tree", "list", reversed, "crossover -; cutoff 32 (28 to 40); 4.00× at 200; wins from the smallest size",
		}},
	} {
		t.Run(test.name, func(t *testing.T) {
			row := report.Pairs(test.runs).Rows[0]
			if got := slices.Concat(row[:2], row[4:]); !slices.Equal(got, test.want) {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func TestReversedSpeedupSwapsTheEndsOfItsInterval(t *testing.T) {
	point := result.Point{Speedup: result.Ratio{Estimate: 0.5, Low: 0.25, High: math.Inf(1)}}
	got := report.Rows(reversedRun())[0].Speedup(point)
	testkit.WantEqual(t, "speed-up", got, result.Ratio{Estimate: 2, Low: 0, High: 4})
}

func TestACutoffShowsItsOwnStatus(t *testing.T) {
	for status, want := range map[result.Status]string{
		result.Found:       "32 (28 to 40)",
		result.AtEdge:      "32 (28 to 40; best at the edge of its range)",
		result.NoCrossover: "32 (28 to 40; no crossover up to 200)",
		result.OutOfTime:   "32 (out of time)",
		result.Crowded:     "32 (threads had no free cores)",
		result.Unsteady:    "32 (the best value wanders)",
	} {
		t.Run(string(status), func(t *testing.T) {
			run := sampleRun()
			run.Cutoffs[1].Status = status
			wantCell(t, report.Pairs(runs(run)), 0, "cutoff", want)
			wantCell(t, report.Pairs(runs(run)), 0, "status", "found")
			wantCell(t, report.Thresholds(run), 1, "status", run.Cutoffs[1].Outcome())
			wantText(t, printed(t, "text", run, run), "; cutoff "+want+"; ")
		})
	}
}

func TestGrowthThatDiffersFromItsPrediction(t *testing.T) {
	run := sampleRun()
	run.Growths[0].Status = result.Disagrees
	wantCell(t, report.Growths(runs(run)), 0, "note", "differs from the prediction")
	run.Growths[0].Note = "why"
	wantCell(t, report.Growths(runs(run)), 0, "note", "differs from the prediction; why")
}

func TestNotes(t *testing.T) {
	run := sampleRun()
	run.Cutoffs[0].Note = "of block"
	run.Cutoffs[1].Note = "of the cutoff"
	run.Crossovers[0].Note = "of the crossover"
	run.Comparisons[0].Note = "of the comparison"
	run.Growths[0].Note = "of the growth"

	t.Run("tables", func(t *testing.T) {
		wantCell(t, report.Pairs(runs(run)), 0, "status", "found; of the crossover; of the cutoff")
		wantCell(t, report.Crossovers(run), 0, "status", "found; of the crossover")
		wantCell(t, report.Thresholds(run), 1, "status", "found; of the cutoff")
		wantCell(t, report.Comparisons(run), 0, "ratio", "1.000× [0.900, 1.100]; of the comparison")
		wantCell(t, report.Growths(runs(run)), 0, "note", "of the growth")
	})
	for _, format := range formatsForPeople {
		t.Run(format, func(t *testing.T) {
			wantText(t, printed(t, format, run), "found; of block")
			wantText(t, printed(t, format, run, run), "found; of the crossover; of the cutoff")
		})
	}
	t.Run("csv", func(t *testing.T) {
		records, err := csv.NewReader(strings.NewReader(printed(t, "csv", run))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		var notes []string
		for _, record := range records {
			notes = append(notes, record[slices.Index(records[0], "note")])
		}
		testkit.WantEqual(t, "notes", notes, []string{"note", "of the crossover; of the cutoff", "of block"})
		wantCell(t, report.Data(runs(run)), 0, "crossover_status", "found")
	})
	t.Run("the same note twice", func(t *testing.T) {
		run := sampleRun()
		run.Cutoffs[1].Note = "why"
		run.Crossovers[0].Note = "why"
		wantCell(t, report.Pairs(runs(run)), 0, "status", "found; why")
	})
}

func TestAllLevels(t *testing.T) {
	run := sampleRun()
	if got := report.Explanation(runs(run)); strings.Contains(got, "all levels") {
		t.Errorf("got %q, want no word of all levels while no row has them", got)
	}
	run.Crossovers[0].AllLevels = true
	wantCell(t, report.Pairs(runs(run)), 0, "speed-up of one level", "2.00× at 80, 4.00× at 200 (all levels)")
	for _, format := range formatsForPeople {
		t.Run(format, func(t *testing.T) {
			got := printed(t, format, sampleRun(), run)
			wantText(t, got, "at 200 (all levels); found")
			wantText(t, got, "the whole algorithm with its tuned leaves")
		})
	}
}

func TestUnits(t *testing.T) {
	for _, test := range []struct{ got, want string }{
		{report.Bytes(0), "0 B"},
		{report.Bytes(1023), "1023 B"},
		{report.Bytes(1.25 * (1 << 20)), "1.25 MiB"},
		{report.Bytes(1 << 60), "1024 PiB"},
		{report.Count(500), "500"},
		{report.Count(20000), "20k"},
		{report.Count(-1e6), "-1M"},
		{report.Nanoseconds(1500), "1.5 µs"},
		{report.Nanoseconds(90e9), "90 s"},
	} {
		t.Run(test.want, func(t *testing.T) { testkit.WantEqual(t, "text", test.got, test.want) })
	}
}
