package suite

import "github.com/crossover/crossover/internal/cpu"

// The functions here are those of harness.Knob.Work: each returns a number that is equal for
// values under which a call of that size does the same work. Where that is in doubt, a value
// gets a number of its own.

// own returns a number that no other value has.
func own(value int) int { return -1 - value }

// onOrOff is for an algorithm that looks at its threshold once.
func onOrOff(size, value int) int {
	if size >= value {
		return 1
	}
	return 0
}

// upToSize holds for every switch: all values above the size leave it off.
func upToSize(size, value int) int {
	if value > size {
		return 0
	}
	return own(value)
}

// pastNetworks is upToSize for quicksort, which leaves to a sorting network all that one takes.
func pastNetworks(size, value int) int {
	network := 0 // keys of 64 bits
	if cpu.Best().Has(cpu.AVX512) {
		network = 128
	} else if cpu.Best().Has(cpu.AVX2) {
		network = 64
	}
	return upToSize(size, max(value, network+1))
}

// digitPieces is for vectors of digits. An operand too long for them is cut into pieces, which meet the threshold too.
func digitPieces(size, value int) int {
	const mostWords = 512
	if size > mostWords {
		return upToSize(size, value)
	}
	return onOrOff(size, value)
}

// transformPieces is for the transform of integers. It may first peel some words off the
// operands, and may multiply up to half of them again to undo a wrap. Each of those products
// meets the threshold too.
func transformPieces(size, value int) int {
	const mostPeeled = 40
	if value > max(size/2, mostPeeled) && value <= size-mostPeeled {
		return 1
	}
	return upToSize(size, value)
}

// thirds counts the levels of Toom-3. Its pieces have from two words less than a third to one
// word more, by their values, so a threshold among those splits only some.
func thirds(size, value int) int {
	const leastSplit = 9
	value = max(value, leastSplit)
	levels := 0
	for least, most := size, size; most >= value; levels++ {
		if least < value {
			return own(value)
		}
		least = (least+2)/3 - 2
		most = (most+2)/3 + 1
	}
	return levels
}

// strassenLevels counts the levels of Strassen's recursion. A second level needs halves of twice
// the value.
func strassenLevels(size, value int) int {
	value = max(value, 2)
	levels := 0
	for ; size/min(levels+1, 2) >= value; size /= 2 {
		levels++
	}
	return levels
}

// blockWidth returns the function for the most columns in a block, of elements of that many
// bytes. The blocks are of equal width, which is rounded up to whole tiles of the product's kernel.
func blockWidth(elementBytes int) func(size, value int) int {
	const cacheLine = 64
	tile := 4 // of the portable kernel, and a divisor of any other's
	if cpu.Best().Has(cpu.AVX512) {
		tile = 4 * cacheLine / elementBytes
	} else if cpu.Best().Has(cpu.AVX2) {
		tile = cacheLine / elementBytes
	}
	ceilDiv := func(a, b int) int { return (a-1)/b + 1 }
	return func(size, value int) int {
		if size <= value {
			return 0
		}
		blocks := ceilDiv(size, max(value, 1))
		return ceilDiv(ceilDiv(size, blocks), tile)
	}
}
