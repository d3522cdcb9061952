package kernels_test

import (
	"cmp"
	"fmt"
	"math/big"

	"github.com/crossover/crossover/kernels"
)

func ExampleMul() {
	x := new(big.Int).Lsh(big.NewInt(1), 100)
	fmt.Println(kernels.Mul(new(big.Int), x, big.NewInt(-3)))
	// Output: -3802951800684688204490109616128
}

func ExampleExp() {
	fmt.Println(kernels.Exp(new(big.Int), big.NewInt(4), big.NewInt(13), big.NewInt(497)))
	// Output: 445
}

func ExamplePolyMul() {
	// (1 + 2x)(3 + 4x + 5x²) modulo 7
	fmt.Println(kernels.PolyMul(nil, []uint64{1, 2}, []uint64{3, 4, 5}, 7))
	// Output: [3 3 6 3]
}

func ExampleMatMul() {
	a := kernels.Matrix[float64]{Rows: 2, Cols: 2, Stride: 2, Data: []float64{1, 2, 3, 4}}
	c := kernels.NewMatrix[float64](2, 2)
	kernels.MatMul(c, a, a)
	fmt.Println(c.Data)
	// Output: [7 10 15 22]
}

func ExampleMatMulClassical() {
	a := kernels.Matrix[float64]{Rows: 1, Cols: 2, Stride: 2, Data: []float64{1e30, 1}}
	b := kernels.Matrix[float64]{Rows: 2, Cols: 1, Stride: 1, Data: []float64{0, 3}}
	c := kernels.NewMatrix[float64](1, 1)
	kernels.MatMulClassical(c, a, b)
	fmt.Println(c.Data)
	// Output: [3]
}

func ExampleMatMulNaive() {
	a := kernels.Matrix[complex128]{Rows: 1, Cols: 1, Stride: 1, Data: []complex128{1i}}
	c := kernels.NewMatrix[complex128](1, 1)
	kernels.MatMulNaive(c, a, a)
	fmt.Println(c.Data)
	// Output: [(-1+0i)]
}

func ExampleNewMatrix() {
	m := kernels.NewMatrix[float64](2, 3)
	m.Data[1*m.Stride+2] = 7
	fmt.Println(m.Data)
	// Output: [0 0 0 0 0 7]
}

func ExampleInverse() {
	a := kernels.Matrix[float64]{Rows: 2, Cols: 2, Stride: 2, Data: []float64{2, 1, 4, 4}}
	err := kernels.Inverse(a, a)
	fmt.Println(a.Data, err)
	fmt.Println(kernels.Inverse(a, kernels.NewMatrix[float64](2, 2)))
	// Output:
	// [1 -0.25 -1 0.5] <nil>
	// kernels: the matrix is singular to working precision
}

func ExampleSort() {
	s := []int{3, 1, 2}
	kernels.Sort(s)
	fmt.Println(s)
	// Output: [1 2 3]
}

func ExampleSortStableFunc() {
	words := []string{"pear", "fig", "plum", "yam"}
	kernels.SortStableFunc(words, func(a, b string) int { return cmp.Compare(len(a), len(b)) })
	fmt.Println(words)
	// Output: [fig yam pear plum]
}

func ExampleSelect() {
	fmt.Println(kernels.Select([]float64{9, 2, 7, 4, 5}, 2))
	// Output: 5
}

func ExampleBinarySearch() {
	fmt.Println(kernels.BinarySearch([]int{10, 20, 30}, 25))
	// Output: 2 false
}

func ExampleClosestPair() {
	fmt.Println(kernels.ClosestPair([]kernels.Point{{X: 0, Y: 0}, {X: 20, Y: 0}, {X: 3, Y: 4}}))
	// Output: 0 2 5 <nil>
}

func ExampleQuoRem() {
	x, _ := kernels.SetString(new(big.Int), "0x1_0000_0000_0000_0000", 0)
	q, r := kernels.QuoRem(new(big.Int), x, big.NewInt(1000), new(big.Int))
	fmt.Println(kernels.Text(q, 10), kernels.Text(r, 10))
	// Output: 18446744073709551 616
}

func ExampleSortStableByKey() {
	words := []string{"pear", "fig", "plum", "yam"}
	kernels.SortStableByKey(words, func(word string) int { return len(word) })
	fmt.Println(words)
	// Output: [fig yam pear plum]
}

func ExampleSqrt() {
	x, _ := kernels.SetString(new(big.Int), "2_0000000000_0000000000_0000000000_0000000000", 0)
	fmt.Println(kernels.Sqrt(x, x))
	// Output: 141421356237309504880
}

func ExampleSolveLower() {
	l := kernels.Matrix[float64]{Rows: 2, Cols: 2, Stride: 2, Data: []float64{2, 0, 1, 4}}
	b := kernels.Matrix[float64]{Rows: 2, Cols: 1, Stride: 1, Data: []float64{6, 11}}
	kernels.SolveLower(b, l)
	fmt.Println(b.Data)
	// Output: [3 2]
}

func ExampleGram() {
	a := kernels.Matrix[float64]{Rows: 2, Cols: 3, Stride: 3, Data: []float64{1, 2, 3, 4, 5, 6}}
	dst := kernels.NewMatrix[float64](2, 2)
	kernels.Gram(dst, a)
	fmt.Println(dst.Data)
	// Output: [14 32 32 77]
}
