package simulate

import (
	"math"

	"github.com/crossover/crossover/harness/result"
)

// Karatsuba returns the cost T(n) = 3T(n/2) + overhead·n from the value up, and n² below it.
// One level pays from n = 4·overhead.
func Karatsuba(overhead float64) Cost {
	var cost func(value result.Value, n float64) float64
	cost = func(value result.Value, n float64) float64 {
		if n < max(float64(value), 2) {
			return n * n
		}
		return 3*cost(value, n/2) + overhead*n
	}
	return func(value result.Value, size int) float64 { return cost(value, float64(size)) }
}

// Levels is the Work function of Karatsuba.
func Levels(size, value int) int {
	levels := 0
	for n := float64(size); n >= float64(max(value, 2)); n /= 2 {
		levels++
	}
	return levels
}

// Pair returns the cost of A and B, where B is faster by a factor that depends on the size.
func Pair(speedup func(size float64) float64) Cost {
	return func(arm result.Value, size int) float64 {
		return 10 * float64(size) / math.Pow(speedup(float64(size)), float64(arm))
	}
}

// Overtaking returns the cost of A and B, where B wins from a size.
func Overtaking(from float64) Cost {
	return Pair(func(size float64) float64 { return math.Sqrt(size / from) })
}

// Switch returns the cost of a switch to an algorithm that wins from a size.
func Switch(from float64) Cost {
	pair := Overtaking(from)
	return func(value result.Value, size int) float64 {
		return pair(result.Value(OnOrOff(size, int(value))), size)
	}
}

// A Stretch is the sizes up to one, on which an algorithm is that many times as fast as the one that it replaces.
type Stretch struct {
	UpTo    int
	Speedup float64
}

// Stretches returns the cost of a switch to an algorithm that may win and lose several times as the size grows. The
// stretches ascend, and the last has no end.
func Stretches(stretches ...Stretch) Cost {
	pair := Pair(func(size float64) float64 {
		for _, s := range stretches {
			if int(size) <= s.UpTo {
				return s.Speedup
			}
		}
		return stretches[len(stretches)-1].Speedup
	})
	return func(value result.Value, size int) float64 {
		return pair(result.Value(OnOrOff(size, int(value))), size)
	}
}

// OnOrOff is the Work function of Switch.
func OnOrOff(size, value int) int {
	if size >= value {
		return 1
	}
	return 0
}

// Block returns the cost of a block size, which rises by a tenth at half and at twice the best.
func Block(best float64) Cost {
	return func(value result.Value, size int) float64 {
		octaves := math.Log2(float64(max(value, 1)) / best)
		return 10 * float64(size) * (1 + 0.1*min(octaves*octaves, 9))
	}
}

// Loss returns how much more a value costs on some sizes than the best of the values up to most.
func (cost Cost) Loss(value result.Value, sizes []int, most int) float64 {
	meanLog := func(value result.Value) float64 {
		var sum float64
		for _, size := range sizes {
			sum += math.Log(cost(value, size))
		}
		return sum / float64(len(sizes))
	}
	best := math.Inf(1)
	for v := 1; v <= most; v += 1 + v/200 {
		best = min(best, meanLog(result.Value(v)))
	}
	return math.Expm1(meanLog(value) - best)
}
