package report_test

import (
	"strings"
	"testing"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/page"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/summary"
)

func TestEveryOutputNamesWithdrawnValuesAndSlowSizes(t *testing.T) {
	run := sampleRun()
	inKernel := result.Slowdown{Kernel: "Find", Size: 4321, Unit: "keys", Speedup: ratio(0.5)}
	run.Cutoffs[0].Withdrawn = []result.Withdrawal{{Value: 98765, Sizes: [2]int{8, 900}, Speedup: ratio(0.8)}}
	run.Cutoffs[1].Slower = []result.Slowdown{{Size: 1234, Unit: "keys", Speedup: ratio(0.8)}, inKernel}
	run.Comparisons[0].Slower = []result.Slowdown{inKernel}

	outputs := map[string]func(*strings.Builder) error{
		"a run's end": func(w *strings.Builder) error { return report.Text(w, run) },
		"a terminal":  func(w *strings.Builder) error { return report.PrintNarrow(w, 80, runs(run)) },
		"the page":    func(w *strings.Builder) error { return page.Write(w, runs(run)) },
		"the summary": func(w *strings.Builder) error {
			return summary.Of(run).Print(w, summary.Screen{Columns: 80, Lines: 24}, nil)
		},
		"String": func(w *strings.Builder) error {
			_, err := w.WriteString(run.Cutoffs[0].String() + run.Cutoffs[1].String())
			return err
		},
	}
	for _, format := range report.Formats {
		outputs[format] = func(w *strings.Builder) error { return report.Print(w, format, runs(run)) }
		outputs[format+" of two runs"] = func(w *strings.Builder) error {
			return report.Print(w, format, runs(sampleRun(), run))
		}
	}
	for name, write := range outputs {
		t.Run(name, func(t *testing.T) {
			var out strings.Builder
			if err := write(&out); err != nil {
				t.Fatal(err)
			}
			for _, number := range []string{"98765", "1234", "4321"} {
				wantText(t, out.String(), number)
			}
		})
	}
}
