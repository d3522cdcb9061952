package parallel_test

import (
	"slices"
	"sync/atomic"
	"testing"

	"github.com/crossover/crossover/kernels/internal/parallel"
)

func TestNestedLoopsRunEachTaskOnce(t *testing.T) {
	for n := range 200 {
		counts := make([]int, 5*n)
		parallel.For(3, 5, func(i int) {
			parallel.For(4, n, func(j int) { counts[i*n+j]++ })
		})
		if slices.ContainsFunc(counts, func(c int) bool { return c != 1 }) {
			t.Fatalf("tasks ran %v times", counts)
		}
	}
}

func TestAtMostThatManyTasksRunAtOnce(t *testing.T) {
	var running atomic.Int32
	parallel.For(2, 100000, func(int) {
		if running.Add(1) > 2 {
			t.Error("three tasks at once")
		}
		running.Add(-1)
	})
}
