package suite

import (
	"math/rand/v2"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/kernels"
)

// A kernel is a public function of package kernels, with inputs and an oracle.
type kernel[In, Out any] struct {
	name   string // of its benchmark
	unit   string
	inputs []input[In]
	bytes  func(size float64) float64 // of an input
	call   func(kernels.Thresholds) func(In) Out
	check  func(In, Out) error

	benchSizes  []int       // at which the defaults and the tuned thresholds are compared,
	benchInputs []input[In] // and on which inputs, if not those above
	largest     int         // size of its audit, if that is above benchSizes
}

// An input is a distribution of inputs.
type input[In any] struct {
	name   string
	make   func(rng *rand.Rand, size int) In
	refill func(rng *rand.Rand, in In)
}

// refilled returns the input that allocates with blank and fills with refill.
func refilled[In any](name string, blank func(size int) In, refill func(*rand.Rand, In)) input[In] {
	return input[In]{name, func(rng *rand.Rand, size int) In {
		in := blank(size)
		refill(rng, in)
		return in
	}, refill}
}

// An anyKernel is a kernel of any types.
type anyKernel interface {
	benchmark() string
	sizeUnit() string
	sizes() (usual []int, largest int)
	inputNames() []string
	inputBytes(size float64) float64
	growth(Knob, growthSpec) harness.Experiment
	cutoff(k Knob, def int) harness.Experiment
	crossover(Knob, pair) harness.Experiment
	comparison(Knob) harness.Experiment
	compareValues(k Knob, a, b int) harness.Experiment
}

func (k kernel[In, Out]) benchmark() string               { return k.name }
func (k kernel[In, Out]) sizeUnit() string                { return k.unit }
func (k kernel[In, Out]) inputBytes(size float64) float64 { return k.bytes(size) }

func (k kernel[In, Out]) sizes() (usual []int, largest int) {
	return k.benchSizes, max(k.largest, slices.Max(k.benchSizes))
}

// auditedUpTo returns k with an audit that goes on to that size.
func (k kernel[In, Out]) auditedUpTo(size int) kernel[In, Out] {
	k.largest = size
	return k
}

func (k kernel[In, Out]) inputNames() (names []string) {
	for _, in := range k.inputs {
		names = append(names, in.name)
	}
	return names
}

// workloads returns one for each of the knob's inputs, on some sizes, or on any if there are none.
func (k kernel[In, Out]) workloads(knob Knob, sizes []int) []harness.Workload[In, Out] {
	var all []harness.Workload[In, Out]
	for i, name := range knob.inputs() {
		if slices.Contains(knob.inputs()[:i], name) {
			continue
		}
		in := k.inputs[slices.Index(k.inputNames(), name)]
		all = append(all, harness.Workload[In, Out]{
			Name:   in.name,
			Unit:   k.unit,
			Min:    1,
			Sizes:  sizes,
			Input:  in.make,
			Refill: in.refill,
			Check:  k.check,
			Bytes:  func(size int) float64 { return k.bytes(float64(size)) },

			Concurrent: true,
		})
	}
	return all
}

// givenSizes returns the sizes that a knob must be tuned for, or none if a run finds them.
func (k Knob) givenSizes() []int {
	if k.FindsSizes() {
		return nil
	}
	return k.TimedSizes()
}

func (k kernel[In, Out]) cutoff(knob Knob, def int) harness.Experiment {
	bind := func(values harness.Values) func(In) Out { return k.call(knob.isolated(values)) }
	return harness.NewCutoff(knob.forHarness(def), bind, k.workloads(knob, knob.givenSizes())...)
}

func (k kernel[In, Out]) crossover(knob Knob, p pair) harness.Experiment {
	var sizes []int
	if p.shared {
		sizes = knob.givenSizes()
	}
	off := func(int, int) int { return kernels.Never }
	on := func(tuned, size int) int {
		if knob.allLevels {
			return min(tuned, size)
		}
		return search.OneLevel(size)
	}
	return harness.NewCrossover(knob.Name,
		k.candidate(p.lower, knob, off), k.candidate(p.upper, knob, on), k.workloads(knob, sizes)[0])
}

func (k kernel[In, Out]) comparison(knob Knob) harness.Experiment {
	if k.benchInputs != nil {
		k.inputs = k.benchInputs
	}
	sizes := k.benchSizes
	if len(knob.Sizes) > 0 {
		sizes = knob.Sizes
	}
	under := func(name string, choose func(harness.Values) harness.Values) harness.Candidate[In, Out] {
		return harness.Candidate[In, Out]{Name: name, Bind: func(values harness.Values, _ int) func(In) Out {
			return k.call(thresholds(choose(values)))
		}}
	}
	return harness.NewComparison(k.name,
		under("default", func(harness.Values) harness.Values { return nil }),
		under("tuned", func(values harness.Values) harness.Values { return values }),
		k.workloads(knob, sizes)...)
}

func (k kernel[In, Out]) compareValues(knob Knob, a, b int) harness.Experiment {
	at := func(value int) harness.Candidate[In, Out] {
		return k.candidate(result.Value(value).String(), knob, func(int, int) int { return value })
	}
	return harness.NewComparison(knob.Name, at(a), at(b), k.workloads(knob, knob.TimedSizes())...)
}

// candidate returns the kernel with the knob at a value that follows from its tuned one and the size.
func (k kernel[In, Out]) candidate(name string, knob Knob, value func(tuned, size int) int) harness.Candidate[In, Out] {
	return harness.Candidate[In, Out]{Name: name, Bind: func(values harness.Values, size int) func(In) Out {
		tuned, _ := thresholds(values).Get(knob.Name)
		values[knob.Name] = value(tuned, size)
		return k.call(knob.isolated(values))
	}}
}
