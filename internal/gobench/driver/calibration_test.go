package driver

import (
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/record"
)

// climb runs a model of a benchmark until a request has its count. It returns the length of each run.
func climb(b *Benchmark, kind record.Kind, lengthOf func(n float64) float64) (lengths []time.Duration) {
	o := Options{Slice: DefaultSlice, Benchtime: DefaultBenchtime}
	r := Request{Benchmark: b, Kind: kind}
	for isDone := false; !isDone && len(lengths) < 100; {
		n := b.calibration.next(r, o)
		one := run{hasReading: true, length: time.Duration(lengthOf(float64(n)))}
		isDone, _ = b.calibration.note(r, n, attempt{runs: [2]run{one, one}}, o)
		lengths = append(lengths, one.length)
	}
	return lengths
}

func TestRunsReachTheirLength(t *testing.T) {
	const ms = time.Millisecond
	type span = [2]time.Duration
	second := span{750 * ms, 1100 * ms}
	for _, c := range []struct {
		name         string
		ns           func(n float64) float64
		short, whole span
	}{
		{"a quick op", func(n float64) float64 { return 500 + 3*n }, span{27 * ms, 45 * ms}, second},
		{"a cold first call", func(n float64) float64 { return 2e7 + 10*n }, span{30 * ms, 50 * ms}, second},
		{"a slow op", func(n float64) float64 { return 3e9 * n }, span{3e9, 6e9}, span{3e9, 6e9}},
		{"a copied queue", func(n float64) float64 { return 50*n + n*n/1e4 }, span{27 * ms, 90 * ms}, span{75e7, 5e9}},
		{"no use of N", func(float64) float64 { return 100 }, span{100, 100}, span{100, 100}},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := &Benchmark{}
			for i, want := range [][2]time.Duration{c.short, c.whole} {
				lengths := climb(b, record.Kind{Method: record.Shared, Whole: i == 1}, c.ns)
				if last := lengths[len(lengths)-1]; last < want[0] || last > want[1] || len(lengths) > 12 {
					t.Errorf("got runs of %v, want a few, and the last in %v", lengths, want)
				}
			}
		})
	}
}

func TestASlowProcessMakesNoWholeRunIfTheMeterHasReadIt(t *testing.T) {
	o := Options{Slice: DefaultSlice, Benchtime: time.Second}
	request := Request{Benchmark: &Benchmark{}, Kind: record.Kind{Method: record.Alone, Whole: true}}
	for hasReading, want := range map[bool]bool{true: false, false: true} {
		var c calibration
		isWhole := false
		for i, took := range []time.Duration{time.Millisecond, 2 * time.Second} {
			one := run{hasReading: hasReading, length: time.Microsecond, took: took} // with no processor time
			_, isWhole = c.note(request, 2+i, attempt{runs: [2]run{one, one}}, o)
		}
		if isWhole != want {
			t.Errorf("with a reading %v: got a whole run %v, want %v", hasReading, isWhole, want)
		}
	}
}
