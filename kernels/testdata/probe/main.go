// Command probe calls one kernel on one size, under the active thresholds.
package main

import (
	"cmp"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"os"
	"strconv"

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

func matMul[T kernels.Number](n int) {
	a := kernels.NewMatrix[T](n, n)
	for i := range a.Data {
		a.Data[i] = 1
	}
	kernels.MatMul(kernels.NewMatrix[T](n, n), a, a)
}

var calls = map[string]func(n int){
	"Mul":            func(n int) { kernels.Mul(new(big.Int), integer(n), integer(n)) },
	"Lopsided":       func(n int) { kernels.Mul(new(big.Int), integer(5*n), integer(n)) },
	"Sqr":            func(n int) { x := integer(n); kernels.Mul(new(big.Int), x, x) },
	"Exp":            func(n int) { kernels.Exp(new(big.Int), integer(n), integer(2048/bits.UintSize), integer(n)) },
	"PolyMul":        func(n int) { kernels.PolyMul(nil, make([]uint64, n), make([]uint64, n), 7) },
	"MatMul":         matMul[float64],
	"Sort":           func(n int) { kernels.Sort(rng.Perm(n)) },
	"SortStableFunc": func(n int) { kernels.SortStableFunc(rng.Perm(n), cmp.Compare) },
}

func main() {
	n, _ := strconv.Atoi(os.Args[2])
	calls[os.Args[1]](n)
}
