package main

import (
	"errors"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels/gonumblas"
)

// A job is a positive definite matrix, and a third as many right-hand sides.
type job struct {
	a *mat.SymDense
	b *mat.Dense
}

// jobContests are whole calls of package mat, on our BLAS and on gonum's own.
func jobContests() []contest {
	sizes := []int{3, 10, 30, 100, 300, 3000}
	return []contest{
		{name: "mat Solve / gonum", sizes: sizes, at: onEachBLAS(solve)},
		{name: "mat SymOuterK / gonum", sizes: sizes, at: onEachBLAS(symOuterK)},
		{name: "mat Cholesky / gonum", sizes: sizes, at: onEachBLAS(cholesky)},
	}
}

func solve(j job) mat.Matrix {
	var x mat.Dense
	if err := x.Solve(j.a, j.b); err != nil {
		panic(err)
	}
	return &x
}

func symOuterK(j job) mat.Matrix {
	var s mat.SymDense
	s.SymOuterK(1, j.b)
	return &s
}

func cholesky(j job) mat.Matrix {
	var c mat.Cholesky
	if !c.Factorize(j.a) {
		panic("the matrix is not positive definite")
	}
	return c.RawU()
}

func newJob(rng *rand.Rand, n int) job {
	noise := func(count int) []float64 {
		s := make([]float64, count)
		for i := range s {
			s[i] = rng.Float64() - 0.5
		}
		return s
	}
	sides := max(n/3, 1)
	j := job{mat.NewSymDense(n, noise(n*n)), mat.NewDense(n, sides, noise(n*sides))}
	for i := range n {
		j.a.SetSym(i, i, float64(n))
	}
	return j
}

func onEachBLAS(do func(job) mat.Matrix) func(int) (harness.Experiment, int) {
	on := func(implementation blas.Float64) func(job) mat.Matrix {
		return func(j job) mat.Matrix {
			defer blas64.Use(blas64.Implementation())
			blas64.Use(implementation)
			return do(j)
		}
	}
	theirs, ours := on(gonum.Implementation{}), on(gonumblas.Implementation{})
	check := func(j job, got mat.Matrix) error {
		if !mat.EqualApprox(got, theirs(j), 1e-10) {
			return errors.New("the result differs from that of gonum alone")
		}
		return nil
	}
	return versus(harness.Workload[job, mat.Matrix]{Input: newJob, Check: check}, theirs, ours)
}
