package suite

import (
	"maps"
	"slices"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// The functions here make the rows of the table.

// A spread says which sizes a switch is tuned for, as multiples of its crossover.
type spread struct {
	from, to float64
	count    int

	// levelsUpTo, if set, takes the sizes further, so that a recursion meets several levels:
	// up to this size, or to mostLevels times the crossover if that is less.
	levelsUpTo int
}

const (
	// manySizes is enough for a halving algorithm to meet many different leaf sizes.
	manySizes = 23

	// someSizes is for a switch that must be timed for every value.
	someSizes = 16

	// fewSizes is for calls that are costly.
	fewSizes = 10

	// mostLevels is a factor of five halvings, beyond which the sizes only repeat their leaves.
	mostLevels = 40

	// usualLevels is a size whose calls still take under a millisecond.
	usualLevels = 3000
)

func (s spread) ends(crossover int) [2]int {
	at := float64(min(crossover, 1<<24)) // which keeps the multiples within an int
	levels := min(s.levelsUpTo, int(mostLevels*at))
	return [2]int{max(int(s.from*at), 1), max(int(s.to*at), levels)}
}

func (s spread) around(crossover int) []int {
	ends := s.ends(crossover)
	near := spread{from: s.from, to: s.to}.ends(crossover)
	if near == ends {
		return harness.Spread(ends[0], ends[1], s.count)
	}
	// Most sizes lie near the crossover, where each tells two values apart.
	far := s.count / 4
	return append(harness.Spread(near[0], near[1], s.count-far), harness.Spread(near[1], ends[1], far+1)[1:]...)
}

// direct is a switch to an algorithm that does not recurse through it.
func direct(name string, k anyKernel, lower, upper string) Knob {
	return Knob{
		Name:   name,
		kernel: k,
		spread: spread{from: 0.25, to: 4, count: manySizes},
		work:   onOrOff,
		pairs:  []pair{{lower: lower, upper: upper}},
	}
}

// digits is the switch from words to vectors of digits, within the schoolbook method.
func digits(name string, k anyKernel) Knob {
	knob := direct(name, k, "schoolbook", "schoolbook in vectors")
	knob.work = digitPieces
	knob.vectors = true
	return knob
}

// transform is a switch to the transform of integers, which multiplies some pieces apart.
func transform(name string, k anyKernel, lower string) Knob {
	knob := direct(name, k, lower, "transform")
	knob.work = transformPieces
	return knob
}

// recursive is a switch that also decides the leaves of larger calls.
func recursive(name string, k anyKernel, lower, upper string, work func(size, value int) int) Knob {
	knob := direct(name, k, lower, upper)
	knob.spread = spread{from: 0.33, to: 4, count: manySizes, levelsUpTo: usualLevels}
	knob.work = work
	return knob
}

// irregular is a recursive switch whose pieces may have any size, so that each value must be
// timed on every larger size. Its levels share a set-up, such as a buffer.
func irregular(name string, k anyKernel, lower, upper string, levelsUpTo int) Knob {
	knob := recursive(name, k, lower, upper, upToSize).withSetUp().levelsUpTo(levelsUpTo)
	knob.spread.count = someSizes
	return knob
}

// threads is the size from which a kernel uses every thread. That changes with the machine's
// other work, so its sizes reach further.
func threads(name string, k anyKernel) Knob {
	knob := direct(name, k, "one thread", "all threads").costly(2)
	knob.spread.to = 6
	knob.threads = true
	return knob
}

// packing is a switch that may lie where calls take milliseconds, so its sizes end sooner.
func packing(name string, k anyKernel) Knob {
	knob := direct(name, k, "in place", "packed").costly(1.5)
	knob.spread.to = 3
	return knob
}

// strassen is a switch whose calls may be so long that it gets few and close sizes.
func strassen(name string, k anyKernel, cost float64) Knob {
	knob := direct(name, k, "blocked", "Strassen").costly(cost)
	knob.spread.from = 0.33
	knob.spread.to = 2.5
	knob.work = strassenLevels
	return knob
}

// blockSize is the most columns in one of equal blocks.
func blockSize(name string, k anyKernel, elementBytes int, sizes ...int) Knob {
	knob := setting(name, "elements", k, sizes...)
	knob.work = blockWidth(elementBytes)
	knob.cost = 2
	return knob
}

// setting is a tuned value that is not a size at which to switch.
func setting(name, unit string, k anyKernel, sizes ...int) Knob {
	return Knob{
		Name:      name,
		SizeRange: [2]int{sizes[0], sizes[len(sizes)-1]},
		kernel:    k,
		spread:    spread{count: len(sizes)},
		valueUnit: unit,
	}
}

// withGuesses completes a row with its ranges round the default.
func (k Knob) withGuesses() Knob {
	def := defaultOf(k.Name)
	if k.IsSwitch() {
		k.SizeRange = k.spread.ends(def)
		k.Range = spread{from: 0.25, to: 4.4}.ends(def) // just past the sizes of a direct switch
	} else {
		k.Range = spread{from: 0.6, to: 1.6}.ends(def)
		k.Range[1] = k.legal(k.Range[1])
	}
	k.guess.values = k.Range
	k.guess.sizes = k.SizeRange
	return k
}

// after names the thresholds that k is tuned after.
func (k Knob) after(names ...string) Knob {
	k.dependencies = names
	return k
}

// reaching names thresholds that k's kernel uses, but that hardly change where k lies.
func (k Knob) reaching(names ...string) Knob {
	k.reaches = names
	return k
}

// disabling names switches that are off while k is timed, since they would take its calls.
func (k Knob) disabling(names ...string) Knob { return k.setting(kernels.Never, names) }

// enabling names switches that are on while k is timed, since k matters most behind them.
func (k Knob) enabling(names ...string) Knob { return k.setting(0, names) }

func (k Knob) setting(value int, names []string) Knob {
	meanwhile := harness.Values{}
	maps.Copy(meanwhile, k.meanwhile)
	for _, name := range names {
		meanwhile[name] = value
	}
	k.meanwhile = meanwhile
	return k
}

// levelsUpTo sets how far the sizes of a recursive switch are taken beyond the usual multiple.
func (k Knob) levelsUpTo(size int) Knob {
	k.spread.levelsUpTo = size
	return k
}

// withSetUp marks a recursion whose top level pays for something that the others use. One level
// alone would then say little of the algorithm, so its crossover is timed with all of them.
func (k Knob) withSetUp() Knob {
	k.allLevels = true
	return k
}

// doing sets the Work function of k.
func (k Knob) doing(work func(size, value int) int) Knob {
	k.work = work
	return k
}

// against adds a row to the crossover table.
func (k Knob) against(p pair) Knob {
	k.pairs = append(slices.Clone(k.pairs), p)
	return k
}

// costly gives a switch fewer sizes, which its crossover shares, and that many times the usual
// share of the budget.
func (k Knob) costly(cost float64) Knob {
	k.spread.count = fewSizes
	k.cost = cost
	k.pairs[0].shared = true
	return k
}

// first puts k ahead of the other thresholds, with about the time that it needs to settle.
func (k Knob) first(reserve time.Duration) Knob {
	k.reserve = reserve
	return k
}
