package kernels

import (
	"fmt"
	"math/bits"
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Number is the element type of a matrix. Arithmetic on int64 wraps.
type Number interface {
	float32 | float64 | complex128 | int64
}

// A Matrix has element (i, j) at Data[i*Stride+j]. It is laid out as gonum's
// blas64.General, so Matrix[float64](dense.RawMatrix()) converts without a copy.
type Matrix[T Number] struct {
	Rows, Cols int
	Data       []T
	Stride     int
}

// NewMatrix returns a matrix of zeros.
func NewMatrix[T Number](rows, cols int) Matrix[T] {
	if rows < 0 || cols < 0 || cols > 0 && rows > Never/cols {
		panic(fmt.Sprintf("kernels: NewMatrix: no matrix is %d×%d", rows, cols))
	}
	return Matrix[T]{rows, cols, make([]T, rows*cols), cols}
}

// The checks take pointers, since copies of a Matrix would be most of their time.

func (m *Matrix[T]) empty() bool { return m.Rows == 0 || m.Cols == 0 }

// check panics unless Data holds every element of m, the named argument of fn.
func (m *Matrix[T]) check(fn, name string) {
	switch {
	case m.Rows < 0 || m.Cols < 0:
		panic(fmt.Sprintf("kernels: %s: %s has a negative dimension: %d×%d", fn, name, m.Rows, m.Cols))
	case m.empty():
	case m.Stride < m.Cols:
		panic(fmt.Sprintf("kernels: %s: %s has stride %d, less than its %d columns", fn, name, m.Stride, m.Cols))
	case !m.fits():
		panic(fmt.Sprintf("kernels: %s: %s has %d elements, too few for %d×%d with stride %d",
			fn, name, len(m.Data), m.Rows, m.Cols, m.Stride))
	}
}

func (m *Matrix[T]) fits() bool {
	overflow, lastRow := bits.Mul(uint(m.Rows-1), uint(m.Stride))
	return overflow == 0 && len(m.Data) >= m.Cols && lastRow <= uint(len(m.Data)-m.Cols)
}

// span returns the memory from the first element of m to the last.
func (m *Matrix[T]) span() []T {
	if m.empty() {
		return nil
	}
	return m.Data[:(m.Rows-1)*m.Stride+m.Cols]
}

// overlaps reports whether m and other share an element. Blocks of one matrix
// that lie side by side interleave in memory, but do not overlap.
func (m *Matrix[T]) overlaps(other *Matrix[T]) bool {
	if !scratch.Overlap(m.span(), other.span()) {
		return false
	}
	// Walk the rows of both in order of address, counted from m's start.
	size := int(unsafe.Sizeof(m.Data[0]))
	offset := int(uintptr(unsafe.Pointer(&other.Data[0])) - uintptr(unsafe.Pointer(&m.Data[0])))
	for i, j := 0, 0; i < m.Rows && j < other.Rows; {
		switch mine, theirs := i*m.Stride*size, offset+j*other.Stride*size; {
		case mine+m.Cols*size <= theirs:
			i++
		case theirs+other.Cols*size <= mine:
			j++
		default:
			return true
		}
	}
	return false
}
