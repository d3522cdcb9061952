// Command probe calls one kernel on one size, under the active thresholds.
package main

import (
	"cmp"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/kernels"
)

var rng = rand.New(rand.NewPCG(1, 2))

func integer(n int) *big.Int {
	words := make([]big.Word, n)
	for i := range words {
		words[i] = big.Word(rng.Uint() | 1)
	}
	return new(big.Int).SetBits(words)
}

func matMul[T kernels.Number](element T) func(n int) {
	return func(n int) {
		a := kernels.Matrix[T]{Rows: n, Cols: n, Stride: n, Data: slices.Repeat([]T{element}, n*n)}
		kernels.MatMul(kernels.NewMatrix[T](n, n), a, a)
	}
}

func polyMul(m uint64) func(n int) {
	return func(n int) { kernels.PolyMul(nil, make([]uint64, n), make([]uint64, n), m) }
}

const digitsInWord = bits.UintSize * 3 / 10

func inverse(n int) {
	a := kernels.NewMatrix[float64](n, n)
	for i := range a.Data {
		a.Data[i] = rng.NormFloat64()
	}
	if err := kernels.Inverse(a, a); err != nil {
		panic(err)
	}
}

func sortStrings(n int) {
	var s []string
	for _, x := range rng.Perm(n) {
		s = append(s, strconv.Itoa(x))
	}
	kernels.Sort(s)
}

func square(n int) kernels.Matrix[float64] { return kernels.NewMatrix[float64](n, n) }

var calls = map[string]func(n int){
	"Mul":             func(n int) { kernels.Mul(new(big.Int), integer(n), integer(n)) },
	"Lopsided":        func(n int) { kernels.Mul(new(big.Int), integer(5*n), integer(n)) },
	"Sqr":             func(n int) { x := integer(n); kernels.Mul(new(big.Int), x, x) },
	"Exp":             func(n int) { kernels.Exp(new(big.Int), integer(n), integer(2048/bits.UintSize), integer(n)) },
	"PolyMul":         polyMul(1<<61 - 1),
	"PolyMulNarrow":   polyMul(3331),
	"PolyMulPacked":   polyMul(3),
	"PolyMulBinary":   func(n int) { polyMul(2)(64 * n) },
	"QuoRem":          func(n int) { kernels.QuoRem(new(big.Int), integer(2*n), integer(n), new(big.Int)) },
	"Sqrt":            func(n int) { kernels.Sqrt(new(big.Int), integer(2*n)) },
	"Text":            func(n int) { _ = kernels.Text(integer(n), 10) },
	"SetString":       func(n int) { kernels.SetString(new(big.Int), strings.Repeat("7", n*digitsInWord), 10) },
	"SortStableByKey": func(n int) { kernels.SortStableByKey(rng.Perm(n), func(x int) int { return x }) },
	"MatMul":          matMul[float64](1),
	"MatMul32":        matMul[float32](1),
	"MatMulInt":       matMul[int64](1),
	"MatMulComplex":   matMul(1 + 1i),
	"Inverse":         inverse,
	"SolveLower":      func(n int) { kernels.SolveLower(square(n), square(n)) },
	"Gram":            func(n int) { kernels.Gram(square(n), square(n)) },
	"SortStrings":     sortStrings,
	"Sort":            func(n int) { kernels.Sort(rng.Perm(n)) },
	"Select":          func(n int) { kernels.Select(rng.Perm(n), n/2) },
	"BinarySearch":    func(n int) { kernels.BinarySearch(make([]int, n), 1) },
	"ClosestPair":     func(n int) { _, _, _, _ = kernels.ClosestPair(make([]kernels.Point, n)) },
	"SortStableFunc":  func(n int) { kernels.SortStableFunc(rng.Perm(n), cmp.Compare) },
}

func main() {
	n, _ := strconv.Atoi(os.Args[2])
	calls[os.Args[1]](n)
}
