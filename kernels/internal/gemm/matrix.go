package gemm

// Number is an element type.
type Number interface {
	float32 | float64 | complex128 | int64
}

// Real is an element type that has a kernel. A complex product is made of real
// ones.
type Real interface {
	float32 | float64 | int64
}

// A Matrix has element (i, j) at Data[i*Stride+j].
type Matrix[T Number] struct {
	Rows, Cols int
	Data       []T
	Stride     int
}

// Row returns row i.
func (m Matrix[T]) Row(i int) []T { return m.Data[i*m.Stride:][:m.Cols] }

// Block returns a view of the block at (row, col), which is not empty.
func (m Matrix[T]) Block(row, col, rows, cols int) Matrix[T] {
	return Matrix[T]{rows, cols, m.Data[row*m.Stride+col:], m.Stride}
}

// A term is one matrix of a sum. The assembly knows its layout.
type term[T Real] struct {
	data   []T
	stride int
	fresh  bool // in C: holds nothing yet, so is overwritten, not added to
	_      [7]byte
	scale  T
}

const maxTerms = 4

// A sum is an operand: as A or B, the sum of its scaled terms; as C, the
// matrices that each receive the product, scaled.
type sum[T Real] struct {
	rows, cols int
	n          int
	transposed bool // the terms hold element (i, j) at (j, i)
	terms      [maxTerms]term[T]
}

func single[T Real](m Matrix[T], fresh bool) sum[T] {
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
	if s.transposed {
		b.row, b.col = b.col, b.row
	}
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

// receive adds values to each term of C, from element (i, j) on.
func (s *sum[T]) receive(i, j int, values []T) {
	for n := range s.n {
		t := &s.terms[n]
		row, scale := t.data[i*t.stride+j:][:len(values)], t.scale
		if t.fresh {
			for x, v := range values {
				row[x] = scale * v
			}
			continue
		}
		for x, v := range values {
			row[x] += scale * v
		}
	}
}

// times returns s with its one term scaled.
func (s sum[T]) times(scale T) sum[T] {
	s.terms[0].scale = scale
	return s
}

// plus returns s with the one term of other added.
func (s sum[T]) plus(other sum[T]) sum[T] {
	s.terms[s.n] = other.terms[0]
	s.n++
	return s
}
