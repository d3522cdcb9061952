// Package closest finds the closest pair of points in the plane.
//
// It sorts once by x, and merges by y. It never squares a distance.
package closest

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/crossover/crossover/kernels/internal/scratch"
	"github.com/crossover/crossover/kernels/internal/sorts"
)

// A Point has finite coordinates.
type Point struct{ X, Y float64 }

// MinDivide is the fewest points that can be split in two.
const MinDivide = 2

// Cutoffs are the sizes from which brute force gives way. Only the first split needs the points
// sorted, so it pays from a larger size than those below it.
type Cutoffs struct {
	Divide int // of a whole set
	Split  int // of a piece that is in order already
}

// A search holds the closest pair so far. Distances are never squared, so nothing
// overflows or underflows unless the distance itself does.
type search struct {
	a, b     Point
	distance float64
	cutoffs  Cutoffs
	examined int // pairs
}

// Pair returns the closest of at least two points, and their distance.
func Pair(c Cutoffs, sorting *sorts.Cutoffs, points []Point) (a, b Point, distance float64) {
	s := search{a: points[0], b: points[1], distance: math.Inf(1), cutoffs: c}
	s.run(sorting, points)
	return s.a, s.b, s.distance
}

func (s *search) run(c *sorts.Cutoffs, points []Point) {
	if len(points) < s.cutoffs.Divide {
		s.bruteForce(points)
		return
	}
	stack := scratch.Get()
	defer stack.Put()
	byX, spare := scratch.Take[Point](stack, len(points)), scratch.Take[Point](stack, len(points))
	sortByX(c, byX, points, scratch.Take[int64](stack, len(points)))
	s.split(byX, spare, byX)
}

// split finds the closest pair of src, which is in order of x, and leaves its points
// in dst in order of y. src is dst or spare, as in a mergesort:
//
//	T(n) = 2T(n/2) + O(n) = O(n log n)
func (s *search) split(dst, spare, src []Point) {
	if len(src) < s.cutoffs.Split {
		s.bruteForce(src)
		insertByY(dst, src)
		return
	}
	half := len(src) / 2
	line := src[half].X
	s.split(spare[:half], dst[:half], src[:half])
	s.split(spare[half:], dst[half:], src[half:])
	mergeByY(dst, spare)

	// A closer pair has a point on each side of the line, both near it. The points
	// of a side are at least the distance apart, so each has few such neighbours.
	near, distance := 0, s.distance
	for _, p := range dst {
		spare[near] = p
		near += one(math.Abs(p.X-line) < distance)
	}
	for i, p := range spare[:near] {
		for _, q := range spare[i+1 : near] {
			if q.Y-p.Y >= s.distance {
				break
			}
			s.consider(p, q)
		}
	}
}

func (s *search) bruteForce(points []Point) {
	for i, p := range points {
		for _, q := range points[:i] {
			if math.Abs(p.X-q.X)+math.Abs(p.Y-q.Y) <= 2*s.distance {
				s.consider(q, p)
			}
		}
	}
}

func (s *search) consider(p, q Point) {
	s.examined++
	if d := math.Hypot(p.X-q.X, p.Y-q.Y); d < s.distance {
		s.a, s.b, s.distance = p, q, d
	}
}

// sortByX sets dst to src in order of x. It sorts integers that hold the leading
// bits of x and the point's index, and then the points that those leave tied.
func sortByX(c *sorts.Cutoffs, dst, src []Point, keys []int64) {
	index := int64(1)<<bits.Len(uint(len(src))) - 1
	for i, p := range src {
		x := int64(math.Float64bits(p.X))
		keys[i] = (x^x>>63&math.MaxInt64)&^index | int64(i)
	}
	sorts.Sort(c, keys)
	for i, key := range keys {
		dst[i] = src[key&index]
	}
	for from, end := 0, 1; end <= len(keys); end++ {
		if end < len(keys) && keys[end]|index == keys[from]|index {
			continue
		}
		if end-from > 1 {
			sorts.StableFunc(c, dst[from:end], func(p, q Point) int { return cmp.Compare(p.X, q.X) })
		}
		from = end
	}
}

func insertByY(dst, src []Point) {
	for sorted, p := range src {
		i := sorted
		for ; i > 0 && p.Y < dst[i-1].Y; i-- {
			dst[i] = dst[i-1]
		}
		dst[i] = p
	}
}

// mergeByY merges the halves of src into dst, from both ends and without branches.
func mergeByY(dst, src []Point) {
	left, right, leftEnd, rightEnd := 0, len(src)/2, len(src)/2-1, len(src)-1
	for front, back := 0, len(src)-1; front < back; front, back = front+1, back-1 {
		took := one(src[right].Y < src[left].Y)
		dst[front] = src[left+(right-left)&-took]
		left, right = left+1-took, right+took

		took = one(src[rightEnd].Y < src[leftEnd].Y)
		dst[back] = src[rightEnd+(leftEnd-rightEnd)&-took]
		leftEnd, rightEnd = leftEnd-took, rightEnd-1+took
	}
	if len(src)%2 == 1 {
		dst[len(src)/2] = src[right+(left-right)*one(left <= leftEnd)]
	}
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}
