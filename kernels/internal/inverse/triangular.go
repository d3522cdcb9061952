package inverse

// L is the part of a matrix below its diagonal, with ones on the diagonal, and U
// the rest. Each function splits the triangle into two and a rectangle:
//
//	T(n) = 2T(n/2) + O(M(n))

// quarters splits a square matrix at h.
func quarters(m matrix, h int) (topLeft, topRight, bottomLeft, bottomRight matrix) {
	r := m.Rows - h
	return m.Block(0, 0, h, h), m.Block(0, h, h, r), m.Block(h, 0, r, h), m.Block(h, h, r, r)
}

func sides(m matrix, h int) (left, right matrix) {
	return m.Block(0, 0, m.Rows, h), m.Block(0, h, m.Rows, m.Cols-h)
}

// solveLower sets b = L⁻¹·b.
func (v inverter) solveLower(l, b matrix) {
	n := l.Rows
	if n < v.schur {
		for i := range n {
			for k, factor := range l.Row(i)[:i] {
				subtractRow(b.Row(i), b.Row(k), factor)
			}
		}
		return
	}
	h := half(n)
	l11, _, l21, l22 := quarters(l, h)
	top, bottom := b.Block(0, 0, h, b.Cols), b.Block(h, 0, n-h, b.Cols)
	v.solveLower(l11, top)
	v.subtract(bottom, l21, top)
	v.solveLower(l22, bottom)
}

// divideByLower sets x = x·L⁻¹.
func (v inverter) divideByLower(x, l matrix) {
	n := l.Rows
	if n < v.schur {
		for i := range x.Rows {
			row := x.Data[i*x.Stride:][:n]
			for k := n - 1; k > 0; k-- {
				subtractRow(row, l.Data[k*l.Stride:][:k], row[k])
			}
		}
		return
	}
	l11, _, l21, l22 := quarters(l, half(n))
	left, right := sides(x, half(n))
	v.divideByLower(right, l22)
	v.subtract(left, right, l21)
	v.divideByLower(left, l11)
}

// divideByUpper sets x = x·U⁻¹.
func (v inverter) divideByUpper(x, u matrix) {
	n := u.Rows
	if n < v.schur {
		// A column of many rows at a time lets their divisions overlap.
		const band = 64
		for from := 0; from < x.Rows; from += band {
			for k := range n {
				pivot, rest := u.Row(k)[k], u.Row(k)[k+1:]
				for i := from; i < min(from+band, x.Rows); i++ {
					row := x.Data[i*x.Stride+k:]
					row[0] /= pivot
					subtractRow(row[1:], rest, row[0])
				}
			}
		}
		return
	}
	u11, u12, _, u22 := quarters(u, half(n))
	left, right := sides(x, half(n))
	v.divideByUpper(left, u11)
	v.subtract(right, left, u12)
	v.divideByUpper(right, u22)
}

// invertUpper sets x, which is zero, to U⁻¹. It is divideByUpper on the identity,
// without the blocks that stay zero.
func (v inverter) invertUpper(x, u matrix) {
	n := u.Rows
	if n < v.schur {
		for i := range n {
			x.Row(i)[i] = 1
		}
		v.divideByUpper(x, u)
		return
	}
	u11, u12, _, u22 := quarters(u, half(n))
	x11, x12, _, x22 := quarters(x, half(n))
	v.invertUpper(x11, u11)
	v.subtract(x12, x11, u12)
	v.divideByUpper(x12, u22)
	v.invertUpper(x22, u22)
}
