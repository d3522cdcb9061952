package format

import (
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/cpu"
)

// A Writer prints results from this machine, under the headers that describe it.
type Writer struct {
	OS, Arch string // that the benchmarks were built for; at first those of this program

	raw io.Writer
	out *benchfmt.Writer
	cpu string
}

// NewWriter returns a Writer that prints to w.
func NewWriter(w io.Writer) *Writer {
	return &Writer{
		OS: runtime.GOOS, Arch: runtime.GOARCH, raw: w, out: benchfmt.NewWriter(w), cpu: cpu.DetectModel().Brand,
	}
}

// Write prints a line for one run. The name may lack its prefix "Benchmark".
func (w *Writer) Write(pkg, name string, r Result) error {
	line := &benchfmt.Result{
		Name:  benchfmt.Name(strings.TrimPrefix(name, "Benchmark")),
		Iters: r.Iterations,
		Config: []benchfmt.Config{
			{Key: "goos", Value: []byte(w.OS), File: true},
			{Key: "goarch", Value: []byte(w.Arch), File: true},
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

// roundTime keeps the decimals that package testing may print, which drops the noise of converting it.
func roundTime(ns float64) float64 {
	if ns < 1 {
		return math.Round(ns/leastStep) / (1 / leastStep)
	}
	return math.Round(ns*1e4) / 1e4
}

// Declare prints what is known of some units.
func (w *Writer) Declare(units benchfmt.UnitMetadataMap) error {
	var lines []string
	for key, m := range units {
		lines = append(lines, fmt.Sprintf("Unit %s %s=%s\n", key.Unit, key.Key, m.Value))
	}
	slices.Sort(lines)
	_, err := io.WriteString(w.raw, strings.Join(lines, ""))
	return err
}

// remarkPrefix starts a line that other readers of the format skip.
const remarkPrefix = "#crossover "

// Remark prints one line of text for Data.Remarks.
func (w *Writer) Remark(text string) error {
	_, err := fmt.Fprintln(w.raw, remarkPrefix+text)
	return err
}
