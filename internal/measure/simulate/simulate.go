// Package simulate is a machine for tests: its calls take known times, on a clock of its own,
// under the kinds of noise that a shared machine has. So a test can say what the right answer
// is, and a minute of tuning takes milliseconds.
package simulate

import (
	"errors"
	"math"
	"math/rand/v2"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// Noise is what a shared machine does to timings.
type Noise struct {
	Jitter float64       // relative, of each slice
	Spikes float64       // the share of slices that are interrupted
	Drift  bool          // the speed wanders by ±40%, and now and then halves
	Tick   time.Duration // of the clock
}

// Noises has some kinds of machine, by name.
var Noises = map[string]Noise{
	"calm":         {Jitter: 0.005, Tick: 30},
	"drift":        {Jitter: 0.01, Drift: true, Tick: 30},
	"spikes":       {Jitter: 0.01, Spikes: 0.08, Tick: 30},
	"coarse clock": {Jitter: 0.005, Tick: 10 * time.Microsecond},
	"storm":        {Jitter: 0.02, Spikes: 0.08, Drift: true, Tick: time.Microsecond},
}

// A Machine is a clock, and the noise on it.
type Machine struct {
	Noise
	Rand    *rand.Rand
	elapsed float64 // nanoseconds
}

// New returns a machine whose noise follows from the seed.
func New(noise Noise, seed uint64) *Machine {
	return &Machine{Noise: noise, Rand: rand.New(rand.NewPCG(seed, 0))}
}

// Now returns the time on the machine's clock.
func (m *Machine) Now() time.Duration { return time.Duration(m.elapsed).Truncate(m.Tick) }

// Spend does work of that many nanoseconds, and returns what the clock makes of it.
func (m *Machine) Spend(ns float64) time.Duration {
	const (
		wavePeriod = 5e7 // over 2π
		stepLength = 3e7 // one step in four is at half speed
		meanSpike  = 1e6
	)
	ns *= math.Exp(m.Jitter * m.Rand.NormFloat64())
	if m.Drift {
		ns *= 1 + 0.4*math.Sin(m.elapsed/wavePeriod)
		ns *= float64(1 + int(m.elapsed/stepLength)%4/3)
	}
	if m.Rand.Float64() < m.Spikes {
		ns += meanSpike * m.Rand.ExpFloat64()
	}
	start := m.Now()
	m.elapsed += ns
	return m.Now() - start
}

// A Cost gives the nanoseconds that a call takes.
type Cost func(value result.Value, size int) float64

// A Bench is a search.Bench on a Machine.
type Bench struct {
	*Machine
	Cost        Cost
	Wrong       result.Value         // a value that gives wrong answers, if positive
	LargestSize int                  // that fits in memory, if positive
	Allocates   map[result.Value]int // bytes in a call

	Slices  map[result.Value]int // that have been timed
	Largest int                  // the largest size that has been run
}

// NewBench returns a Bench whose calls have that cost.
func (m *Machine) NewBench(cost Cost) *Bench {
	return &Bench{Machine: m, Cost: cost, Slices: map[result.Value]int{}}
}

// ErrWrong is what Check returns for the value Wrong.
var ErrWrong = errors.New("wrong answer")

// Check makes one call.
func (b *Bench) Check(value result.Value, c samples.Case) (time.Duration, error) {
	if b.Wrong > 0 && value == b.Wrong {
		return 0, ErrWrong
	}
	b.Largest = max(b.Largest, c.Size)
	return b.Spend(b.Cost(value, c.Size)), nil
}

// Time makes that many calls.
func (b *Bench) Time(value result.Value, c samples.Case, calls int) (search.Slice, error) {
	b.Slices[value]++
	took := b.Spend(float64(calls) * b.Cost(value, c.Size))
	return search.Slice{Took: took, Allocated: calls * b.Allocates[value]}, nil
}

// Forget has no inputs to free.
func (b *Bench) Forget(samples.Case) {}

// Fits reports whether a size is within LargestSize.
func (b *Bench) Fits(c samples.Case) bool { return b.LargestSize == 0 || c.Size <= b.LargestSize }
