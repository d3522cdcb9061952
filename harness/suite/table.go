package suite

import (
	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// Knobs returns a Knob for each threshold of the kernels, as it is tuned unless
// the caller changes it.
func Knobs() []Knob {
	strassen := defaultOf("matmul.strassen")
	return []Knob{
		{
			Name: "mul.karatsuba", Range: [2]int{4, 160}, SizeRange: [2]int{12, 600},
			kernel: mul, work: harness.Halvings,
			rivals: []rival{{"schoolbook", "Karatsuba", [2]int{4, 256}, nil}},
		},
		{
			Name: "matmul.strassen", Range: [2]int{strassen / 3, strassen * 2}, SizeRange: [2]int{strassen / 3, strassen * 5 / 4},
			kernel: matMul[float64]("MatMul"), work: floorHalvings, tryNever: true, sizes: 10, weight: 6,
			rivals: []rival{
				{"blocked", "Strassen", [2]int{strassen / 8, strassen * 5 / 4}, nil},
				{"naive", "Strassen", [2]int{2, 128}, naiveMatMul},
			},
		},
		{
			Name: "sort.merge", Range: [2]int{2, 128}, SizeRange: [2]int{8, 3000},
			kernel: sortInts, work: harness.Halvings,
			rivals: []rival{{"insertion sort", "mergesort", [2]int{2, 256}, nil}},
		},
		{
			Name: "sort.stable", Range: [2]int{2, 64}, SizeRange: [2]int{4, 1500},
			kernel: sortRecords, work: harness.Halvings,
			rivals: []rival{{"insertion sort", "mergesort", [2]int{2, 128}, nil}},
		},
	}
}

func defaultOf(name string) int {
	value, _ := kernels.Thresholds{}.Get(name)
	return value
}

// floorHalvings counts the levels of a recursion that halves the size, rounding
// down, for as long as it is at least value.
func floorHalvings(size, value int) (levels int) {
	for ; size >= max(value, 2); size /= 2 {
		levels++
	}
	return levels
}
