package driver

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// A setting says how one process runs a benchmark.
type setting struct {
	name     string
	company  string // the pattern of the benchmarks that it must run with, if it cannot run by itself
	hasMeter bool

	n      int
	length time.Duration // that those iterations should take

	core      int // to share, or inside.AnyCore
	sharers   int // the processes on that core
	mostProcs int // or 0 for the user's processors

	env []string
}

// sharing returns how many processes share its core, or 0 if it has none to share.
func (s setting) sharing() int {
	if s.core == inside.AnyCore {
		return 0
	}
	return s.sharers
}

// A run is a record.Run, and what else its process showed.
type run struct {
	record.Run
	length      time.Duration // by which it is long enough or not
	took        time.Duration // the whole process
	peakMemory  int64
	hasChildren bool
	hasReading  bool // of the agent's meter
}

// errUnmetered is the error of a run that the meter's setting has not reached, as through a launcher that clears the
// environment. Its time on a shared core would be that of both sides.
var errUnmetered = errors.New("gives the agent no reading")

// run makes one run. Its error reads on from the benchmark's name.
func (d *Driver) run(ctx context.Context, b *build.Binary, s setting) (run, error) {
	if s.mostProcs > 0 {
		b = b.On(min(s.mostProcs, cmp.Or(b.Procs, d.procs)))
	}
	j := job{name: s.name, company: s.company, benchtime: Iterations(s.n)}
	switch {
	case s.hasMeter:
		j.benchtime = Iterations(1) // for its company
		j.env = append(meterEnv(inside.Setting{Core: s.core, N: s.n, Benchmark: s.name}), s.env...)
	case s.company != "": // whose other members may take far longer for an iteration
		j.benchtime = s.length.String()
	}
	// The user's timeout is for what is out of the ordinary, and a shared core makes everything take longer.
	const slack = 8
	runner := Runner{Timeout: 2*d.options.Timeout + slack*s.length*time.Duration(max(s.sharers/2, 1))}
	start := time.Now()
	result, output, err := runner.runJob(ctx, b, j)
	if err != nil {
		return run{}, err
	}
	if _, hasReading := inside.ParseReading(result.Values); s.hasMeter && !hasReading {
		return run{}, errUnmetered
	}
	d.mutex.Lock()
	maps.Copy(d.declared, output.declared)
	d.mutex.Unlock()
	r := runOf(result, s.sharing())
	r.took, r.peakMemory = time.Since(start), output.peakMemory
	return r, nil
}

func meterEnv(s inside.Setting) []string { return []string{inside.MeterVariable + "=" + s.String()} }

// runOf makes a run of a line of output. If that has the agent's reading, the exact figures take the place of those
// that package testing has rounded.
func runOf(result format.Result, sharers int) run {
	reading, hasReading := inside.ParseReading(result.Values)
	if !hasReading {
		elapsed := time.Duration(result.Nanoseconds() * float64(result.Iterations))
		return run{Run: record.Run{Result: result, Elapsed: elapsed}, length: elapsed}
	}
	r := run{hasReading: true, hasChildren: reading.Children, Run: record.Run{
		Result: format.Result{
			Iterations: result.Iterations,
			Values:     map[string]float64{},
			Steps:      map[string]float64{},
		},
		Work:    reading.Work,
		Elapsed: reading.Elapsed,
		Peak:    reading.Peak,
		Threads: reading.Goroutines || reading.Children,
		Blocked: reading.Blocked,
	}}
	timed := reading.Elapsed
	// An op that stops its timer may do so for far longer than it runs. go test would then take hours, so half of the
	// time between counts too.
	r.length = reading.Elapsed + reading.Paused/2
	if sharers > 0 { // the others have their shares of the elapsed time, unless this one waits
		timed = reading.Work
		r.length = max(reading.Work, reading.Elapsed/time.Duration(sharers)) + reading.Paused/time.Duration(2*sharers)
	}
	exact := exactFigures(reading, result.Iterations, timed)
	for _, unit := range result.Units {
		if strings.HasPrefix(unit, inside.ReadingPrefix) {
			continue
		}
		r.Units = append(r.Units, unit)
		value, isExact := exact[unit]
		if !isExact {
			value, r.Steps[unit] = result.Values[unit], result.Steps[unit]
			r.Reported = append(r.Reported, unit)
		}
		r.Values[unit] = value
	}
	if reading.OwnTime && !slices.Contains(r.Reported, format.TimeUnit) { // a time of 0 is not printed
		r.Reported = append(r.Reported, format.TimeUnit)
	}
	return r
}

// exactFigures returns those of package testing's units that the benchmark has not replaced.
func exactFigures(r inside.Reading, n int, timed time.Duration) map[string]float64 {
	// Finer than a hundredth, a count would show only the runtime's own few allocations.
	perOp := func(total uint64) float64 { return math.Round(100*float64(total)/float64(n)) / 100 }
	seconds := max(timed, 1).Seconds() / float64(n)
	figures := map[string]float64{}
	if !r.OwnTime {
		figures[format.TimeUnit] = seconds
	}
	if !r.OwnRate {
		figures[format.RateUnit] = float64(r.Processed) / seconds
	}
	if !r.OwnBytes {
		figures[format.BytesUnit] = perOp(r.Bytes)
	}
	if !r.OwnAllocs {
		figures[format.AllocsUnit] = perOp(r.Allocs)
	}
	return figures
}
