// Package gemm multiplies dense row-major matrices: Strassen's recursion over a
// packed, cache-blocked product round a micro-kernel.
//
// Each operand of the blocked product is a signed sum of up to four matrices.
// The sums of A and B are formed while packing, and the micro-kernel adds its
// tile to each term of C, so the last two levels of Strassen's recursion need
// no temporary matrices and no extra passes over memory (Huang, Smith, Henry
// and van de Geijn, "Strassen's Algorithm Reloaded", 2016).
package gemm

// Number is an element type.
type Number interface {
	float32 | float64 | complex128 | int64
}

// A Matrix has element (i, j) at Data[i*Stride+j].
type Matrix[T Number] struct {
	Rows, Cols int
	Data       []T
	Stride     int
}

// Row returns row i.
func (m Matrix[T]) Row(i int) []T { return m.Data[i*m.Stride:][:m.Cols] }

// A term is one matrix of a sum. The assembly knows its layout.
type term[T Number] struct {
	data   []T
	stride int
	fresh  bool // in C: holds nothing yet, so is overwritten, not added to
	_      [7]byte
	scale  T
}

const maxTerms = 4

// A sum is an operand: as A or B, the sum of its scaled terms; as C, the
// matrices that each receive the product, scaled.
type sum[T Number] struct {
	rows, cols int
	n          int
	terms      [maxTerms]term[T]
}

func single[T Number](m Matrix[T], fresh bool) sum[T] {
	s := sum[T]{rows: m.Rows, cols: m.Cols, n: 1}
	s.terms[0] = term[T]{data: m.Data, stride: m.Stride, fresh: fresh, scale: 1}
	return s
}

// A block is a rectangle within a matrix.
type block struct{ row, col, rows, cols int }

// part returns a block of s.
func (s *sum[T]) part(b block) sum[T] {
	p := *s
	p.rows, p.cols = b.rows, b.cols
	for i := range p.n {
		t := &p.terms[i]
		t.data = t.data[b.row*t.stride+b.col:]
	}
	return p
}

// written notes that every term now holds a value.
func (s *sum[T]) written() {
	for i := range s.n {
		s.terms[i].fresh = false
	}
}

// receive adds x to element (i, j) of each term of C.
func (s *sum[T]) receive(i, j int, x T) {
	for n := range s.n {
		t := &s.terms[n]
		if p := &t.data[i*t.stride+j]; t.fresh {
			*p = scaled(t.scale, x)
		} else {
			*p += scaled(t.scale, x)
		}
	}
}

// scaled returns scale·x, and x itself for a scale of 1, where a complex product
// would turn an infinite part into NaN.
func scaled[T Number](scale, x T) T {
	if scale == 1 {
		return x
	}
	return scale * x
}
