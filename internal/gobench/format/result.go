package format

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/perf/benchunit"
)

// A Result is one run of a benchmark: one line of output.
type Result struct {
	Iterations int                `json:"n"`
	Units      []string           `json:"units"`  // in the order that they are printed
	Values     map[string]float64 `json:"values"` // by unit

	// Steps has, for each value that was rounded for printing, one in its last digit.
	Steps map[string]float64 `json:"steps,omitempty"`
}

// Timing returns the result of a run that measured only its nanoseconds per op.
func Timing(iterations int, ns float64) Result {
	return Result{
		Iterations: iterations,
		Units:      []string{TimeUnit},
		Values:     map[string]float64{TimeUnit: ns / 1e9},
	}
}

var procsPattern = regexp.MustCompile(`-\d+$`)

// ProcsSuffix returns the -N that a name gets on several processors, or "". On one, it may be the name's own.
func ProcsSuffix(name string) string { return procsPattern.FindString(name) }

// WithoutProcs returns a name less its ProcsSuffix.
func WithoutProcs(name string) string { return strings.TrimSuffix(name, ProcsSuffix(name)) }

// Nanoseconds returns the time of an op, or 0 if the run reported none.
func (r Result) Nanoseconds() float64 { return 1e9 * r.Values[TimeUnit] }

// add adds a value as it was printed, and reports whether it is a measurement.
func (r *Result) add(value float64, unit string) bool {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return false
	}
	if r.Values == nil {
		r.Values = map[string]float64{}
		r.Steps = map[string]float64{}
	}
	step, _ := benchunit.Tidy(stepOf(value, unit), unit)
	value, unit = benchunit.Tidy(value, unit)
	for slices.Contains(r.Units, unit) { // as when one line has ns/op and sec/op
		unit += "'"
	}
	r.Units = append(r.Units, unit)
	r.Values[unit] = value
	r.Steps[unit] = step
	return true
}

// leastStep is that of the most decimals that package testing prints.
const leastStep = 1e-7

// stepOf follows package testing, which gives most values four digits, or all those before the point.
func stepOf(value float64, unit string) float64 {
	switch {
	case unit == "MB/s":
		return 0.01
	case unit == "B/op" || unit == "allocs/op" || value == 0:
		return 0
	}
	const digits = 4
	step := math.Pow(10, math.Floor(math.Log10(math.Abs(value)))-(digits-1))
	if step < leastStep && math.Abs(value) < leastStep { // some other program printed it
		return step
	}
	return min(max(step, leastStep), 1)
}

// CutResult returns the result that a line ends in, and the text before it. It takes only what package
// testing prints under -benchmem: a count, and figures that each follow a tab and end with the memory.
func CutResult(line string) (before string, r Result, ok bool) {
	line = strings.TrimRight(line, "\r\n")
	if !strings.HasSuffix(line, " allocs/op") {
		return "", Result{}, false
	}
	type figure struct {
		value float64
		unit  string
	}
	var figures []figure
	for tab := strings.LastIndexByte(line, '\t'); tab >= 0; tab = strings.LastIndexByte(line, '\t') {
		number, unit, _ := strings.Cut(strings.TrimLeft(line[tab+1:], " "), " ")
		value, err := strconv.ParseFloat(number, 64)
		if err != nil || unit == "" || strings.Contains(unit, " ") {
			break
		}
		figures = append(figures, figure{value, unit})
		line = line[:tab]
	}
	before = strings.TrimRight(line, "0123456789")
	if len(figures) < 2 || figures[1].unit != "B/op" || before == line {
		return "", Result{}, false
	}
	r.Iterations = countOf(line[len(before):])
	for _, f := range slices.Backward(figures) {
		r.add(f.value, f.unit)
	}
	return before, r, true
}

// countOf reads a count of iterations. One of eight digits or more has no space before it, so a message
// may have run into it.
func countOf(digits string) int {
	const most = 1e9 // that package testing makes
	count, _ := strconv.ParseFloat(digits, 64)
	return int(min(count, most))
}
