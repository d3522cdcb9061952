package suite

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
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

// A subject is a kernel of any types.
type subject interface {
	benchmark() string
	sizeUnit() string
	inputNames() []string
	inputBytes(size float64) float64
	growth(Knob, law) harness.Experiment
	cutoff(k Knob, def int) harness.Experiment
	crossover(Knob, rival) harness.Experiment
	comparison(Knob) harness.Experiment
	duel(k Knob, a, b int) harness.Experiment
}

func (k kernel[In, Out]) benchmark() string               { return k.name }
func (k kernel[In, Out]) sizeUnit() string                { return k.unit }
func (k kernel[In, Out]) inputBytes(size float64) float64 { return k.bytes(size) }

func (k kernel[In, Out]) inputNames() (names []string) {
	for _, in := range k.inputs {
		names = append(names, in.name)
	}
	return names
}

func (k kernel[In, Out]) workloads(knob Knob, sizes []int) (all []harness.Workload[In, Out]) {
	for i, name := range knob.inputs() {
		if in := k.inputs[slices.Index(k.inputNames(), name)]; !slices.Contains(knob.inputs()[:i], name) {
			all = append(all, harness.Workload[In, Out]{
				Name: in.name, Unit: k.unit, Min: 1, Max: slices.Max(sizes), Sizes: sizes,
				Input: in.make, Refill: in.refill, Check: k.check, Bytes: func(size int) float64 { return k.bytes(float64(size)) },
			})
		}
	}
	return all
}

func (k kernel[In, Out]) bind(values harness.Values) func(In) Out { return k.call(thresholds(values)) }

func (k kernel[In, Out]) cutoff(knob Knob, def int) harness.Experiment {
	legal := func(value int) int {
		value, _ = thresholds(harness.Values{knob.Name: value}).Get(knob.Name)
		return value
	}
	return harness.NewCutoff(harness.Knob{
		Name: knob.Name, Unit: knob.valueUnit, Default: def, Min: legal(knob.Range[0]), Max: legal(knob.Range[1]),
		Switch: knob.valueUnit == "", Work: knob.work,
	}, func(values harness.Values) func(In) Out { return k.call(knob.isolated(values)) }, k.workloads(knob, knob.TimedSizes())...)
}

func (k kernel[In, Out]) crossover(knob Knob, r rival) harness.Experiment {
	baseline, name := k, knob.Name
	if r.baseline != nil {
		baseline, name = r.baseline.(kernel[In, Out]), name+"/"+r.below
	}
	sizes := knob.TimedSizes()
	if !r.shared {
		sizes = harness.Spread(r.sizes[0], r.sizes[1], cmp.Or(knob.sizes, 14))
	}
	return harness.NewCrossover(name,
		baseline.candidate(r.below, knob, func(int) int { return kernels.Never }),
		k.candidate(r.above, knob, func(size int) int { return size }),
		k.workloads(knob, sizes)[0])
}

func (k kernel[In, Out]) comparison(knob Knob) harness.Experiment {
	if k.benchInputs != nil {
		k.inputs = k.benchInputs
	}
	sizes := k.benchSizes
	if len(knob.Sizes) > 0 {
		sizes = knob.Sizes
	}
	tuned := func(values harness.Values, _ int) func(In) Out { return k.bind(values) }
	return harness.NewComparison(k.name,
		harness.Func("default", k.bind(nil)), harness.Candidate[In, Out]{Name: "tuned", Bind: tuned},
		k.workloads(knob, sizes)...)
}

func (k kernel[In, Out]) duel(knob Knob, a, b int) harness.Experiment {
	at := func(value int) harness.Candidate[In, Out] {
		return k.candidate(result.Value(value).String(), knob, func(int) int { return value })
	}
	return harness.NewComparison(knob.Name, at(a), at(b), k.workloads(knob, knob.TimedSizes())...)
}

// candidate returns the kernel with the knob at a value that depends on the size.
func (k kernel[In, Out]) candidate(name string, knob Knob, value func(size int) int) harness.Candidate[In, Out] {
	return harness.Candidate[In, Out]{Name: name, Bind: func(values harness.Values, size int) func(In) Out {
		values[knob.Name] = value(size)
		return k.call(knob.isolated(values))
	}}
}
