package suite

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/kernels"
)

// A Knob is a threshold of the kernels and how to tune it. Get one from [Knobs].
//
// As Knobs gives them, Range and SizeRange lie round the default, and are only a guess: a run
// looks for the best value wherever it is, and times sizes round that. One that the caller has
// changed, or marked as fixed, holds.
type Knob struct {
	Name      string
	Range     [2]int   // the least and the greatest value to try
	SizeRange [2]int   // the sizes to tune for are spread over this range,
	Sizes     []int    // unless they are listed here
	Inputs    []string // some of AllInputs; the first of those if empty

	FixedRange, FixedSizes bool // Range, or SizeRange, holds even if it is unchanged

	kernel       anyKernel
	guess        struct{ values, sizes [2]int } // Range and SizeRange, as Knobs gave them
	spread       spread                         // of the sizes round a switch
	valueUnit    string                         // if the value is not a size at which to switch
	work         func(size, value int) int      // see harness.Knob
	dependencies []string                       // thresholds to be tuned first
	reaches      []string                       // other thresholds that its kernel uses
	meanwhile    harness.Values                 // thresholds that have these values while it is timed
	threads      bool                           // it is timed on every thread, and not on one
	vectors      bool                           // it does nothing without AVX2
	cost         float64                        // of its calls, as a factor on its share of the budget
	reserve      time.Duration                  // see harness.Experiment
	pairs        []pair
	allLevels    bool // its crossovers time the algorithm with its tuned leaves
}

// A pair is a row of the crossover table: the threshold's algorithm against what it replaces.
type pair struct {
	lower, upper string
	textbook     textbook // what to time, if not the kernel with the algorithm off and on,
	name         string   // and what then tells the row from the threshold's own
	shared       bool     // its calls are costly, so it keeps to any sizes that the caller gave
}

// AllInputs returns the names of the kinds of input that k can be tuned on.
func (k Knob) AllInputs() []string { return k.kernel.inputNames() }

// Kernel returns the name of the benchmark whose calls k decides, such as "Mul".
func (k Knob) Kernel() string { return k.kernel.benchmark() }

// Unit returns what k's sizes count.
func (k Knob) Unit() string { return k.kernel.sizeUnit() }

func (k Knob) inputs() []string {
	if len(k.Inputs) == 0 {
		return k.AllInputs()[:1]
	}
	return k.Inputs
}

// NeedsThreads reports whether k matters only with more than one thread.
func (k Knob) NeedsThreads() bool { return k.threads }

// NeedsVectors reports whether k matters only on a code path with AVX2.
func (k Knob) NeedsVectors() bool { return k.vectors }

// IsSwitch reports whether k is a size from which an algorithm runs, and not a block size or a window.
func (k Knob) IsSwitch() bool { return k.valueUnit == "" }

// FindsSizes reports whether a run chooses k's sizes itself, round the crossover that it finds.
func (k Knob) FindsSizes() bool {
	return k.IsSwitch() && !k.FixedSizes && len(k.Sizes) == 0 && k.SizeRange == k.guess.sizes
}

// TimedSizes returns the sizes that k is tuned for, in ascending order. If k finds its sizes,
// they are those for a crossover at the default.
func (k Knob) TimedSizes() []int {
	if len(k.Sizes) > 0 {
		return slices.Compact(slices.Sorted(slices.Values(k.Sizes)))
	}
	return harness.Spread(k.SizeRange[0], k.SizeRange[1], k.spread.count)
}

// Alike reports whether the values a and b are known to make a call of that size do the same work.
func (k Knob) Alike(size, a, b int) bool {
	return a == b || k.work != nil && k.work(size, a) == k.work(size, b)
}

// Bytes returns about how much memory it takes to tune k on its TimedSizes.
func (k Knob) Bytes() float64 {
	// Every input is kept. Checking an answer takes two more, and scratch.
	const forChecking = 8
	var total, largest float64
	for _, size := range k.TimedSizes() {
		largest = k.kernel.inputBytes(float64(size))
		total += largest * float64(len(k.inputs()))
	}
	return total + forChecking*largest
}

// Compare asks how much faster the value b is than the value a, on k's TimedSizes and inputs.
// Both are timed on every size.
func (k Knob) Compare(a, b int) harness.Experiment {
	return k.scheduled(k.kernel.compareValues(k, a, b), 1)
}

// Audit asks how much faster a value is than the default, on sizes across all that the difference affects, from the
// lower of the two up. Sizes that the caller has given take the place of those. It reports whether the two values
// differ on any.
func (k Knob) Audit(value int) (harness.Experiment, bool) {
	const count, reach = 12, 64
	def := defaultOf(k.Name)
	sizes := k.TimedSizes()
	if k.FindsSizes() {
		lo, hi := min(value, def), max(value, def)
		around := k.spread.ends(lo)[1]
		if k.Alike(hi, value, def) || hi > around {
			around = int(min(float64(hi-1), reach*float64(around), search.Farthest))
		}
		sizes = harness.Spread(max(lo, 1), max(around, lo, 1), count)
	}
	k.Sizes = slices.DeleteFunc(sizes, func(size int) bool { return k.Alike(size, value, def) })
	audit := k.Compare(def, value)
	audit.Audit = true
	audit.After = nil // since no knob awaits it
	return audit, len(k.Sizes) > 0
}

// Challenge asks whether any value beats the given one, as a run asks of the default.
func (k Knob) Challenge(value int) harness.Experiment {
	return k.scheduled(k.kernel.cutoff(k, value), 1)
}

// forHarness returns k as a knob whose value to beat is def.
func (k Knob) forHarness(def int) harness.Knob {
	values := [2]int{0, kernels.Never}
	if k.FixedRange || k.Range != k.guess.values {
		values = k.Range
	}
	knob := harness.Knob{
		Name:        k.Name,
		Unit:        k.valueUnit,
		Default:     def,
		Min:         k.legal(values[0]),
		Max:         k.legal(values[1]),
		Switch:      k.IsSwitch(),
		Work:        k.work,
		SizesAround: k.spread.around,
	}
	// A range of a few values is raced whole. In a longer one the search starts from the
	// default, and the kernel takes any value above its greatest as that.
	const few = 16
	if values[1] == kernels.Never && knob.Max-knob.Min > few {
		knob.Max = kernels.Never
	}
	return knob
}

// legal returns the nearest value that k's algorithm can work with.
func (k Knob) legal(value int) int {
	value, _ = thresholds(harness.Values{k.Name: value}).Get(k.Name)
	return value
}

// isolated returns the thresholds under which k is timed.
func (k Knob) isolated(values harness.Values) kernels.Thresholds {
	isolated := harness.Values{}
	maps.Copy(isolated, values)
	maps.Copy(isolated, k.meanwhile)
	for _, name := range (kernels.Thresholds{}).Names() {
		if !k.threads && strings.HasSuffix(name, ".threads") {
			isolated[name] = kernels.Never
		}
	}
	return thresholds(isolated)
}

// thresholds lays values over the defaults. It ignores names that this build lacks, which a
// profile may hold. Every threshold is set, even with no values, so that a kernel reaches
// its thresholds by the same route on both sides of a comparison.
func thresholds(values harness.Values) kernels.Thresholds {
	var t kernels.Thresholds
	for _, name := range t.Names() {
		value, given := values[name]
		if !given {
			value = defaultOf(name)
		}
		t, _ = t.With(name, value) // a negative value is an error, which leaves the default
	}
	return t
}

func defaultOf(name string) int {
	value, _ := kernels.Thresholds{}.Get(name)
	return value
}
