package benchstat

import (
	"math"
	"runtime"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/cpu"
)

// Line returns a result from this machine for a benchfmt.Writer, with no values yet.
func Line(pkg, name string, iterations int) *benchfmt.Result {
	line := &benchfmt.Result{Name: benchfmt.Name(strings.TrimPrefix(name, "Benchmark")), Iters: iterations}
	for _, kv := range [][2]string{{"goos", runtime.GOOS}, {"goarch", runtime.GOARCH}, {"pkg", pkg}, {"cpu", cpu.DetectModel().Brand}} {
		line.Config = append(line.Config, benchfmt.Config{Key: kv[0], Value: []byte(kv[1]), File: true})
	}
	return line
}

// Nanoseconds returns a time as go test prints it, without the noise of conversion.
func Nanoseconds(ns float64) benchfmt.Value {
	return benchfmt.Value{Value: math.Round(ns*1e4) / 1e4, Unit: "ns/op"}
}
