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
			if s.n == 1 {
				for x, v := range from(first) {
					out[x] = scaled(first.scale, v)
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

func fullTile[T Number](tile *[2][4]T, a0, a1, b []T, stride int) {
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

func narrowTile[T Number](tile *[2][4]T, cols int, a0, a1, b []T, stride int) {
	for j := range cols {
		var c0, c1 T
		for k, x := range a0 {
			c0 += x * b[k*stride+j]
			c1 += a1[k] * b[k*stride+j]
		}
		tile[0][j], tile[1][j] = c0, c1
	}
}
