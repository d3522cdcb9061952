package gonumblas_test

import (
	"fmt"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/mat"

	"github.com/crossover/crossover/kernels/gonumblas"
)

func ExampleUse() {
	gonumblas.Use()

	a := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	var c mat.Dense
	c.Mul(a, a.T())
	fmt.Println(c.RawMatrix().Data)
	// Output: [5 11 11 25]
}

func ExampleImplementation_Dgemm() {
	// c = 2·a·aᵀ + c, for one row of three.
	a, c := []float64{1, 2, 3}, []float64{100}
	gonumblas.Implementation{}.Dgemm(blas.NoTrans, blas.Trans, 1, 1, 3, 2, a, 3, a, 3, 1, c, 1)
	fmt.Println(c)
	// Output: [128]
}

func ExampleImplementation_Sgemm() {
	// c = aᵀ·a, for one row of two.
	a, c := []float32{1, 2}, make([]float32, 4)
	gonumblas.Implementation{}.Sgemm(blas.Trans, blas.NoTrans, 2, 2, 1, 1, a, 2, a, 2, 0, c, 2)
	fmt.Println(c)
	// Output: [1 2 2 4]
}
