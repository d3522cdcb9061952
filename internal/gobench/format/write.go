package format

import (
	"io"
	"math"
	"runtime"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/cpu"
)

// A Result is one run of a benchmark: one line of output.
type Result struct {
	Iterations int
	Units      []string           // in the order that they are printed
	Values     map[string]float64 // by unit
}

// Timing returns the result of a run that measured only its nanoseconds per op.
func Timing(iterations int, ns float64) Result {
	return Result{
		Iterations: iterations,
		Units:      []string{TimeUnit},
		Values:     map[string]float64{TimeUnit: ns / 1e9},
	}
}

// Nanoseconds returns the time of an op, or 0 if the run reported none.
func (r Result) Nanoseconds() float64 { return 1e9 * r.Values[TimeUnit] }

// A Writer prints results from this machine, under the headers that describe it.
type Writer struct {
	out *benchfmt.Writer
	cpu string
}

// NewWriter returns a Writer that prints to w.
func NewWriter(w io.Writer) *Writer {
	return &Writer{out: benchfmt.NewWriter(w), cpu: cpu.DetectModel().Brand}
}

// Write prints a line for one run. The name may lack its prefix "Benchmark".
func (w *Writer) Write(pkg, name string, r Result) error {
	line := &benchfmt.Result{
		Name:  benchfmt.Name(strings.TrimPrefix(name, "Benchmark")),
		Iters: r.Iterations,
		Config: []benchfmt.Config{
			{Key: "goos", Value: []byte(runtime.GOOS), File: true},
			{Key: "goarch", Value: []byte(runtime.GOARCH), File: true},
			{Key: "pkg", Value: []byte(pkg), File: true},
			{Key: "cpu", Value: []byte(w.cpu), File: true},
		},
	}
	for _, unit := range r.Units {
		value := benchfmt.Value{Value: r.Values[unit], Unit: unit}
		if unit == TimeUnit {
			value = benchfmt.Value{Value: roundTime(r.Nanoseconds()), Unit: "ns/op"}
		}
		line.Values = append(line.Values, value)
	}
	return w.out.Write(line)
}

// roundTime keeps four decimals of a nanosecond, which drops the noise of converting it.
func roundTime(ns float64) float64 { return math.Round(ns*1e4) / 1e4 }
