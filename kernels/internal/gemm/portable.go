package gemm

// These are the portable twins of the assembly.

func (k *kernel[T]) packGo(dst packed[T], s *sum[T], of block) {
	width := k.tileCols
	if dst.step == width {
		width = of.cols
	}
	for i := range of.rows {
		for j, at := 0, i*dst.stride; j < of.cols; j, at = j+width, at+dst.step {
			out := dst.data[at:][:min(width, of.cols-j)]
			from := func(t *term[T]) []T { return t.data[(of.row+i)*t.stride+of.col+j:][:len(out)] }
			first := &s.terms[0]
			if s.n == 1 && first.scale == 1 {
				copy(out, from(first))
				continue
			}
			if s.n == 1 {
				for x, v := range from(first) {
					out[x] = first.scale * v
				}
				continue
			}
			// The first two terms go together, since dst may be the second.
			second := &s.terms[1]
			other := from(second)
			for x, v := range from(first) {
				out[x] = first.scale*v + second.scale*other[x]
			}
			for n := 2; n < s.n; n++ {
				for x, v := range from(&s.terms[n]) {
					out[x] += s.terms[n].scale * v
				}
			}
		}
	}
}

// packTransposed is pack for a single matrix, unscaled and transposed. It reads
// four rows of the source at once, to write four elements side by side.
func (k *kernel[T]) packTransposed(dst packed[T], s *sum[T], of block) {
	t := &s.terms[0]
	column := func(j int) []T { return t.data[(of.col+j)*t.stride+of.row:][:of.rows] }
	for j := 0; j < of.cols; {
		out := dst.data[j/k.tileCols*dst.step+j%k.tileCols:]
		if j+4 > of.cols {
			for i, v := range column(j) {
				out[i*dst.stride] = v
			}
			j++
			continue
		}
		c1, c2, c3 := column(j+1), column(j+2), column(j+3)
		for i, v := range column(j) {
			*(*[4]T)(out[i*dst.stride:]) = [4]T{v, c1[i], c2[i], c3[i]}
		}
		j += 4
	}
}

// magnitudesGo adds the magnitude of each element of row to its column, and
// returns their sum and the largest.
func magnitudesGo[T Real](row, columns []T) (total, largest T) {
	for j, x := range row {
		x = max(x, -x)
		columns[j] += x
		total, largest = total+x, max(largest, x)
	}
	return total, largest
}

func (k *kernel[T]) multiplyGo(c *sum[T], of block, depth int, a, b packed[T]) {
	for i := 0; i < of.rows; i += 2 {
		rows := min(2, of.rows-i)
		// A lone last row is computed twice.
		a0, a1 := a.data[i*a.stride:][:depth], a.data[(i+rows-1)*a.stride:][:depth]
		for j := 0; j < of.cols; j += 4 {
			var tile [2][4]T
			cols, panel := min(4, of.cols-j), b.data[j/4*b.step:]
			if cols == 4 {
				fullTile(&tile, a0, a1, panel, b.stride)
			} else {
				narrowTile(&tile, cols, a0, a1, panel, b.stride)
			}
			for y := range rows {
				for x, v := range tile[y][:cols] {
					c.receive(of.row+i+y, of.col+j+x, v)
				}
			}
		}
	}
}

func fullTile[T Real](tile *[2][4]T, a0, a1, b []T, stride int) {
	var c00, c01, c02, c03, c10, c11, c12, c13 T
	a1 = a1[:len(a0)]
	at := 0
	for k, x := range a0 {
		y, row := a1[k], b[at:at+4:at+4]
		c00 += x * row[0]
		c10 += y * row[0]
		c01 += x * row[1]
		c11 += y * row[1]
		c02 += x * row[2]
		c12 += y * row[2]
		c03 += x * row[3]
		c13 += y * row[3]
		at += stride
	}
	*tile = [2][4]T{{c00, c01, c02, c03}, {c10, c11, c12, c13}}
}

func narrowTile[T Real](tile *[2][4]T, cols int, a0, a1, b []T, stride int) {
	for j := range cols {
		var c0, c1 T
		for k, x := range a0 {
			c0 += x * b[k*stride+j]
			c1 += a1[k] * b[k*stride+j]
		}
		tile[0][j], tile[1][j] = c0, c1
	}
}
