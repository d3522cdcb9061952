package driver

import (
	"bytes"
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/gobench/format"
)

// What package testing prints.
var (
	listedName  = regexp.MustCompile(`(?m)^Benchmark[\pL\pN_]*$`)
	skippedName = regexp.MustCompile(`--- SKIP: (Benchmark\S*)`)
	headerLine  = regexp.MustCompile(`(?m)^(goos|goarch|pkg|cpu): .*\n`)
	timeOfRun   = regexp.MustCompile(`\d\t *([\d.]+) ns/op`)

	// It may report this, and then exit with 0, before a panic is printed.
	noIterations = regexp.MustCompile(`(?m)^Benchmark\S*\s+0\s+NaN ns/op`)
)

// reportsFailure finds a failed benchmark, which does not always fail its process.
func reportsFailure(out []byte) bool { return bytes.Contains(out, []byte("--- FAIL: Benchmark")) }

// A limitedBuffer keeps the start and the end of what is written to it.
type limitedBuffer struct{ data []byte }

func (b *limitedBuffer) Write(p []byte) (int, error) {
	// It keeps this much of each end, and lets as much again gather, so that cuts are rare.
	const kept = 8 << 20
	b.data = append(b.data, p...)
	if len(b.data) > 3*kept {
		b.data = append(b.data[:kept], b.data[len(b.data)-kept:]...)
	}
	return len(p), nil
}

// readResults returns the results in a binary's output, by name and unit alone. With an
// error, the data is empty.
func readResults(out []byte) (*format.Data, error) {
	data, err := format.Read("its output", bytes.NewReader(out))
	if err != nil {
		return &format.Data{}, fmt.Errorf("fails: %w", err)
	}
	for _, key := range data.Keys {
		data.Iterations[withoutProcs(key.Name)] = data.Iterations[key.Name]
	}
	return data.Rename(func(key format.Key) format.Key {
		return format.Key{Name: withoutProcs(key.Name), Unit: key.Unit}
	}), nil
}

// withoutProcs strips the suffix that a name gets on more than one processor.
func withoutProcs(name string) string {
	procs := runtime.GOMAXPROCS(0)
	if procs == 1 {
		return name
	}
	return strings.TrimSuffix(name, "-"+strconv.Itoa(procs))
}

// resultOf returns one run of a benchmark, counting from 0.
func resultOf(data *format.Data, name string, run int) format.Result {
	result := format.Result{Iterations: data.Iterations[name], Values: map[string]float64{}}
	for _, key := range data.Keys {
		if key.Name == name && run < len(data.Samples[key]) {
			result.Units = append(result.Units, key.Unit)
			result.Values[key.Unit] = data.Samples[key][run]
		}
	}
	return result
}
