package kernels

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/closest"
)

// A Point is a place in the plane.
type Point struct{ X, Y float64 }

// ClosestPair returns the indexes i < j of the two closest points, and their
// distance, in O(n log n). It leaves points as they are. The error is
// [ErrTooFewPoints], or wraps [ErrNotFinite]. A distance beyond the largest
// float64 is +Inf.
//
// Distances are compared as float64, not exactly. Of pairs whose distances
// differ only by rounding, it may return any.
func ClosestPair(points []Point) (i, j int, dist float64, err error) {
	return ClosestPairWith(active(), points)
}

// ClosestPairWith is [ClosestPair] under the thresholds t.
func ClosestPairWith(t Thresholds, points []Point) (i, j int, dist float64, err error) {
	if len(points) < 2 {
		return 0, 0, 0, ErrTooFewPoints
	}
	for i, p := range points {
		if !(math.Abs(p.X) <= math.MaxFloat64 && math.Abs(p.Y) <= math.MaxFloat64) {
			return 0, 0, 0, fmt.Errorf("%w: point %d is (%v, %v)", ErrNotFinite, i, p.X, p.Y)
		}
	}
	c := t.cutoffs()
	a, b, dist := closest.Pair(c.closest, &c.sorts, unsafe.Slice((*closest.Point)(&points[0]), len(points)))
	if math.IsInf(dist, 1) { // every distance overflows, so rank them at a smaller scale
		points = slices.Clone(points)
		for i, p := range points {
			points[i] = Point{p.X / 4, p.Y / 4}
		}
		i, j, _, err = ClosestPairWith(t, points)
		return i, j, dist, err
	}
	i = slices.IndexFunc(points, func(p Point) bool { return p == Point(a) || p == Point(b) })
	if points[i] == Point(b) {
		b = a
	}
	return i, i + 1 + slices.Index(points[i+1:], Point(b)), dist, nil
}
