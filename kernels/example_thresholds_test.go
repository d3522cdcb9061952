package kernels_test

import (
	"cmp"
	"fmt"
	"log"
	"math/big"
	"strings"

	"github.com/crossover/crossover/kernels"
)

// with returns the defaults, but for one threshold.
func with(name string, value int) kernels.Thresholds {
	t, err := kernels.Thresholds{}.With(name, value)
	if err != nil {
		log.Fatal(err)
	}
	return t
}

func ExampleThresholds_With() {
	// Karatsuba's method cannot split one word.
	t, err := kernels.Thresholds{}.With("mul.karatsuba", 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.Get("mul.karatsuba"))
	// Output: 2 true
}

func ExampleThresholds_Get() {
	fmt.Println(with("sort.merge", 30).Get("sort.merge"))
	fmt.Println(kernels.Thresholds{}.Get("sort.bogus"))
	// Output:
	// 30 true
	// 0 false
}

func ExampleThresholds_Names() {
	fmt.Println(kernels.Thresholds{}.Names()[:3])
	// Output: [mul.karatsuba mul.toom3 mul.ntt]
}

func ExampleLoadProfile() {
	if err := kernels.LoadProfile("no-such-profile.json"); err != nil {
		fmt.Println("the thresholds are as they were")
	}
	// Output: the thresholds are as they were
}

func ExampleActive() {
	active, source := kernels.Active()
	log.Print(source.Origin) // such as: defaults
	serial, err := active.With("sort.threads", kernels.Never)
	if err != nil {
		log.Fatal(err)
	}
	s := []int{3, 1, 2}
	kernels.SortWith(serial, s)
	fmt.Println(s)
	// Output: [1 2 3]
}

func ExampleUseCompiledProfile() {
	kernels.UseCompiledProfile(`{"version": 1, "profiles": [
		{"machine": {"arch": "vax"}, "thresholds": {"mul.karatsuba": 9}}
	]}`)
	_, source := kernels.Active()
	fmt.Println("it fits:", source.Origin == kernels.FromCompiled)
	// Output: it fits: false
}

func ExampleMulWith() {
	schoolbook := with("mul.karatsuba", kernels.Never)
	fmt.Println(kernels.MulWith(schoolbook, new(big.Int), big.NewInt(6), big.NewInt(7)))
	// Output: 42
}

func ExampleExpWith() {
	fmt.Println(kernels.ExpWith(with("exp.window", 1), new(big.Int), big.NewInt(4), big.NewInt(13), big.NewInt(497)))
	// Output: 445
}

func ExamplePolyMulWith() {
	fmt.Println(kernels.PolyMulWith(with("poly.ntt", 1), nil, []uint64{1, 2}, []uint64{3, 4, 5}, 7))
	// Output: [3 3 6 3]
}

func ExampleMatMulWith() {
	a := kernels.Matrix[int64]{Rows: 2, Cols: 2, Stride: 2, Data: []int64{1, 2, 3, 4}}
	c := kernels.NewMatrix[int64](2, 2)
	kernels.MatMulWith(with("matmulint.strassen", 2), c, a, a)
	fmt.Println(c.Data)
	// Output: [7 10 15 22]
}

func ExampleMatMulClassicalWith() {
	a := kernels.Matrix[float32]{Rows: 2, Cols: 2, Stride: 2, Data: []float32{1, 2, 3, 4}}
	c := kernels.NewMatrix[float32](2, 2)
	kernels.MatMulClassicalWith(with("matmul32.threads", kernels.Never), c, a, a)
	fmt.Println(c.Data)
	// Output: [7 10 15 22]
}

func ExampleInverseWith() {
	a := kernels.Matrix[float64]{Rows: 2, Cols: 2, Stride: 2, Data: []float64{2, 1, 4, 4}}
	err := kernels.InverseWith(with("inverse.schur", 2), a, a)
	fmt.Println(a.Data, err)
	// Output: [1 -0.25 -1 0.5] <nil>
}

func ExampleSortWith() {
	s := []float64{3, 1, 2}
	kernels.SortWith(with("sort.quick", kernels.Never), s)
	fmt.Println(s)
	// Output: [1 2 3]
}

func ExampleSortStableFuncWith() {
	words := []string{"pear", "fig", "plum", "yam"}
	kernels.SortStableFuncWith(with("sort.stable", 2), words, func(a, b string) int {
		return cmp.Compare(len(a), len(b))
	})
	fmt.Println(words)
	// Output: [fig yam pear plum]
}

func ExampleSelectWith() {
	fmt.Println(kernels.SelectWith(with("select.quick", 2), []int{9, 2, 7, 4, 5}, 2))
	// Output: 5
}

func ExampleBinarySearchWith() {
	fmt.Println(kernels.BinarySearchWith(with("search.binary", kernels.Never), []int{10, 20, 30}, 20))
	// Output: 1 true
}

func ExampleClosestPairWith() {
	bruteForce := with("closest.divide", kernels.Never)
	fmt.Println(kernels.ClosestPairWith(bruteForce, []kernels.Point{{X: 0, Y: 0}, {X: 20, Y: 0}, {X: 3, Y: 4}}))
	// Output: 0 2 5 <nil>
}

func ExampleThresholds_String() {
	first, _, _ := strings.Cut(with("mul.karatsuba", kernels.Never).String(), " ")
	fmt.Println(first)
	// Output: mul.karatsuba=never
}

func ExampleOrigin_String() {
	fmt.Println(kernels.FromDefaults)
	// Output: defaults
}
