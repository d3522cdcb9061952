package gemm

// These are the portable twins of the assembly.

func (k *kernel[T]) packGo(dst packed[T], s *sum[T], of block) {
	var room [256]T // a multiple of every tile's width
	for i := range of.rows {
		for j := 0; j < of.cols; j += len(room) {
			row := s.row(of.row+i, of.col+j, room[:min(len(room), of.cols-j)])
			out := dst.data[i*dst.stride+j/k.tileCols*dst.step:]
			at := 0
			for ; dst.step != k.tileCols && len(row) > k.tileCols; at, row = at+dst.step, row[k.tileCols:] {
				for x := 0; x < k.tileCols; x += 4 {
					*(*[4]T)(out[at+x:]) = [4]T(row[x:])
				}
			}
			copy(out[at:], row)
		}
	}
}

// row returns len(room) elements of s from (i, j), in room if they must be summed.
func (s *sum[T]) row(i, j int, room []T) []T {
	from := func(n int) ([]T, T) { return s.terms[n].data[i*s.terms[n].stride+j:][:len(room)], s.terms[n].scale }
	first, scale := from(0)
	if s.n == 1 && scale == 1 {
		return first
	}
	for x, v := range first {
		room[x] = scale * v
	}
	for n := 1; n < s.n; n++ {
		next, scale := from(n)
		for x, v := range next {
			room[x] += scale * v
		}
	}
	return room
}

// packTransposed is pack for a single matrix, unscaled and transposed. It reads
// four rows of the source at once, to write four elements side by side.
func (k *kernel[T]) packTransposed(dst packed[T], s *sum[T], of block) {
	t := &s.terms[0]
	column := func(j int) []T { return t.data[(of.col+j)*t.stride+of.row:][:of.rows] }
	for j := 0; j < of.cols; {
		out := k.column(dst, j)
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
				c.receive(of.row+i+y, of.col+j, tile[y][:cols])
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
