package suite

import (
	"slices"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels"
)

// The functions here make the rows of the table. Their ranges lie round the
// default, which follows the code path.

func defaultOf(name string) int {
	value, _ := kernels.Thresholds{}.Get(name)
	return value
}

// around returns the range from lo to hi times the threshold's default.
func around(name string, lo, hi float64) [2]int {
	def := float64(defaultOf(name))
	return [2]int{max(int(lo*def), 1), int(hi * def)}
}

// direct is a switch to an algorithm that does not recurse through it. Its range ends
// just past its sizes, and not at Never: each algorithm wins in the end, so one that
// loses on all of them is still used on larger ones.
func direct(name string, k subject, below, above string) Knob {
	return Knob{
		Name: name, Range: around(name, 0.25, 4.4), SizeRange: around(name, 0.25, 4), kernel: k,
		work: func(size, value int) int {
			if size >= value {
				return 1
			}
			return 0
		},
		rivals: []rival{{below: below, above: above, sizes: around(name, 0.25, 4)}},
	}
}

// recursive is a switch that also decides the leaves of larger calls.
func recursive(name string, k subject, below, above string, work func(size, value int) int) Knob {
	knob := direct(name, k, below, above)
	knob.rivals[0].sizes = around(name, 0.25, 8)
	if work == nil { // every value must be timed on every size
		knob.sizes = 10
	}
	knob.SizeRange, knob.work = around(name, 0.33, min(max(3000/float64(defaultOf(name)), 5), 40)), work
	return knob
}

// threads is the size from which a kernel uses every thread.
func threads(name string, k subject) Knob {
	knob := direct(name, k, "one thread", "all threads").costly(2)
	knob.threads = true
	return knob
}

// strassen is a switch whose calls may be so long that it gets few and close sizes.
func strassen(name string, k subject) Knob {
	knob, from, reach := direct(name, k, "blocked", "Strassen").costly(2), 0.33, 2.0
	if defaultOf(name) > 500 { // it then turns on the speed of memory, which varies most
		knob.weight, from, reach = 6, 0.2, 1.25
	}
	knob.Range, knob.SizeRange, knob.work = around(name, from, 3), around(name, from, reach), strassenLevels
	return knob
}

// blockSize is the most rows or columns in one of equal blocks.
func blockSize(name string, k subject, sizes ...int) Knob {
	knob := setting(name, "elements", k, around(name, 0.6, 1.6), sizes...)
	knob.work, knob.weight = func(size, value int) int { return (size + value - 1) / value }, 3
	return knob
}

// setting is a tuned value that is not a size at which to switch.
func setting(name, unit string, k subject, values [2]int, sizes ...int) Knob {
	return Knob{Name: name, Range: values, SizeRange: [2]int{sizes[0], sizes[len(sizes)-1]}, sizes: len(sizes), kernel: k, valueUnit: unit}
}

// over names the thresholds that k is tuned after.
func (k Knob) over(names ...string) Knob {
	k.after = names
	return k
}

// below names the rungs above k, which are off while k is tuned.
func (k Knob) below(names ...string) Knob {
	k.off = names
	return k
}

// upTo sets the largest size that k is timed on.
func (k Knob) upTo(size int) Knob {
	k.SizeRange[1], k.rivals[0].sizes[1] = size, min(k.rivals[0].sizes[1], size)
	return k
}

// reaching stretches a direct switch's sizes to that many times its default.
func (k Knob) reaching(times float64) Knob {
	k.Range[1], k.SizeRange[1] = around(k.Name, 0, 1.1*times)[1], around(k.Name, 0, times)[1]
	return k
}

// pastNetworks starts the range at the default if there are sorting networks. They
// take every slice shorter than that, whatever the value.
func (k Knob) pastNetworks() Knob {
	if cpu.Best().Has(cpu.AVX2) {
		k.Range[0] = defaultOf(k.Name)
	}
	return k
}

// against adds a row to the crossover table.
func (k Knob) against(r rival) Knob {
	k.rivals = append(slices.Clone(k.rivals), r)
	return k
}

// costly gives a direct switch fewer sizes, which its crossover shares, and that many
// times the usual share of the budget.
func (k Knob) costly(weight float64) Knob {
	k.sizes, k.weight, k.rivals[0].shared = 10, weight, true
	return k
}

// strassenLevels counts the levels of Strassen's recursion. A second level needs
// halves of twice the value.
func strassenLevels(size, value int) (levels int) {
	for value = max(value, 2); size/min(levels+1, 2) >= value; size /= 2 {
		levels++
	}
	return levels
}

// thirds counts the levels of Toom-3, whose longest pieces have a word more than
// a third.
func thirds(size, value int) (levels int) {
	for ; size >= max(value, 9); size = (size+2)/3 + 1 {
		levels++
	}
	return levels
}
