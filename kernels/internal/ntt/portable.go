package ntt

import (
	"math/bits"

	"github.com/crossover/crossover/kernels/internal/modular"
)

// portable is the engine in plain Go. A constant c is held as c·2^64 mod p, for
// Montgomery's multiplication, and data as any integer below 2^62 of the right
// residue. The 12 spare bits make nearly all reductions needless.
type portable struct{}

var portableKit = newKit(portable{})

func (portable) lanes() int      { return 4 }
func (portable) tailLevels() int { return 2 }

// takesAnyPrime is false because of shrink.
func (portable) takesAnyPrime() bool { return false }

var portableCosts = costs{[2]float64{2.4, 3.8}, 0.5, 200, ladder{0.3, 40}}

func (portable) costs() *costs { return &portableCosts }

func (portable) modulus(p prime) (encoded, reciprocal uint64) {
	reciprocal = uint64(p) // right to 3 bits, and Newton's step doubles that
	for range 5 {
		reciprocal *= 2 - uint64(p)*reciprocal
	}
	return uint64(p), reciprocal
}

func (portable) encode(p prime, x uint64) residue {
	_, rem := bits.Div64(x, 0, uint64(p))
	return rem
}

// montgomery multiplies modulo p.
type montgomery struct{ p, reciprocal uint64 }

// mul returns a·b/2^64, between 0 and 2p if a·b < 2^64·p.
func (m montgomery) mul(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	cancel, _ := bits.Mul64(lo*m.reciprocal, m.p)
	return hi - cancel + m.p
}

// least takes x below 2p to x mod p.
func (m montgomery) least(x uint64) uint64 { return min(x, x-m.p) }

// shrink takes x below 2^55 to a residue below 2p, since p is nearly 2^50.
func (m montgomery) shrink(x uint64) uint64 { return x - x>>50*m.p }

// down is the forward butterfly. It adds at most 2p to the bound of x.
func (m montgomery) down(x, y, w uint64) (uint64, uint64) {
	t := m.mul(y, w)
	return x + t, x - t + 2*m.p
}

// up is the inverse butterfly, for y below 8p.
func (m montgomery) up(x, y, w uint64) (uint64, uint64) { return x + y, m.mul(x-y+8*m.p, w) }

func (k *constants) montgomery() montgomery { return montgomery{k.p, k.reciprocal} }

func (portable) split(k *constants, dst []residue, src []uint64, chunkBits int) {
	m, half := k.montgomery(), uint(chunkBits/2)
	weight, mask := k.halfChunk[chunkBits/88], uint64(1)<<half-1
	if chunkBits == 64 {
		for i, x := range src[:len(dst)] {
			dst[i] = x&mask + m.mul(x>>32, weight)
		}
		return
	}
	field := func(bit uint64) uint64 { return (src[bit/64]>>(bit%64) | src[bit/64+1]<<1<<(63-bit%64)) & mask }
	for i := range dst {
		dst[i] = field(88*uint64(i)) + m.mul(field(88*uint64(i)+44), weight)
	}
}

func (portable) radix4(k *constants, dir int, at nodes, roots []residue) {
	m := k.montgomery()
	for i := range at.count {
		j, data := at.first+i, at.data[4*at.quarter*i:]
		w, w0, w1 := roots[j], roots[2*j], roots[2*j+1]
		a := data[:at.width]
		b, c, d := data[at.quarter:][:len(a)], data[2*at.quarter:][:len(a)], data[3*at.quarter:][:len(a)]
		if dir == forward {
			for i := range a {
				x0, x2 := m.down(a[i], c[i], w)
				x1, x3 := m.down(b[i], d[i], w)
				a[i], b[i] = m.down(x0, x1, w0)
				c[i], d[i] = m.down(x2, x3, w1)
			}
			continue
		}
		for i := range a { // all below 4p, before and after
			x0, x1 := m.up(a[i], b[i], w0)
			x2, x3 := m.up(c[i], d[i], w1)
			x0, c[i] = m.up(x0, x2, w)
			b[i], d[i] = m.up(x1, x3, w)
			a[i] = m.shrink(x0)
		}
	}
}

func (portable) pairwise(k *constants, s step, xs, ys []residue, c residue) {
	m, ys := k.montgomery(), ys[:len(xs)]
	for i, x := range xs {
		switch y := ys[i]; s {
		case butterfly:
			xs[i], ys[i] = m.down(x, y, c)
		case inverseButterfly:
			x, ys[i] = m.up(x, y, c)
			xs[i] = m.shrink(x)
		case fold:
			xs[i] = x + m.mul(y, c)
		case unfold:
			xs[i] = m.shrink(2*x + m.mul(y, c))
		case cross:
			y = x + m.mul(y, c)
			xs[i], ys[i] = m.shrink(x+y), m.shrink(y)
		case crossZero:
			xs[i], ys[i] = 2*x, x
		case scale:
			ys[i] = m.least(m.mul(x, c))
		}
	}
}

// tail leaves its products divided by 2^64, which garner makes up for.
func (portable) tail(k *constants, a, b, forwardSeeds, inverseSeeds, _ []residue) {
	m, square := k.montgomery(), &a[0] == &b[0]
	rootsOf := func(dir int, seed residue, lane int) (w, w0, w1 uint64) {
		w0 = m.least(m.mul(seed, k.lanes[dir][lane]))
		return m.mul(w0, w0), w0, m.mul(w0, k.firstRoots[dir][1])
	}
	down := func(x []residue, w, w0, w1 uint64) (x0, x1, x2, x3 uint64) {
		x0, x2 = m.down(x[0], x[2], w)
		x1, x3 = m.down(x[1], x[3], w)
		x0, x1 = m.down(x0, x1, w0)
		x2, x3 = m.down(x2, x3, w1)
		return x0, x1, x2, x3
	}
	for j := range len(a) / 4 {
		x := a[4*j : 4*j+4]
		w, w0, w1 := rootsOf(forward, forwardSeeds[j/4], j%4)
		x0, x1, x2, x3 := down(x, w, w0, w1)
		y0, y1, y2, y3 := x0, x1, x2, x3
		if !square {
			y0, y1, y2, y3 = down(b[4*j:4*j+4], w, w0, w1)
		}
		// Each factor is below 64p, so a product is below 2^62·p.
		w, w0, w1 = rootsOf(inverse, inverseSeeds[j/4], j%4)
		x0, x1 = m.up(m.mul(x0, y0), m.mul(x1, y1), w0)
		x2, x3 = m.up(m.mul(x2, y2), m.mul(x3, y3), w1)
		x0, x[2] = m.up(x0, x2, w)
		x[1], x[3] = m.up(x1, x3, w)
		x[0] = m.shrink(x0)
	}
}

func (portable) garner(rows []garnerRow, data []residue, stride, n int) {
	for i, row := range rows {
		m := montgomery{row.p, row.reciprocal}
		own := portable{}.encode(prime(m.p), row.weights[i])
		for at := range n {
			sum := m.mul(data[i*stride+at], own)
			for k, weight := range row.weights[:i] {
				sum += m.mul(data[k*stride+at], weight)
			}
			data[i*stride+at] = m.least(m.shrink(sum))
		}
	}
}

func (portable) join(z, digits []uint64, stride, n, chunkBits int, carry *[2]uint64) {
	mulAdd := func(x, y, a uint64) (hi, lo uint64) {
		hi, lo = bits.Mul64(x, y)
		lo, c := bits.Add64(lo, a, 0)
		return hi + c, lo
	}
	var spare, spareBits uint64 // bits that await a whole word
	for i := range n {
		var x0, x1, x2, x3, c uint64
		x0 = digits[2*stride+i]
		if chunkBits == 88 {
			x1, x0 = mulAdd(digits[3*stride+i], primes[2], x0)
		}
		for k := 1; k >= 0; k-- {
			c, x0 = mulAdd(x0, primes[k], digits[k*stride+i])
			c, x1 = mulAdd(x1, primes[k], c)
			x3, x2 = mulAdd(x2, primes[k], c)
		}
		x0, c = bits.Add64(x0, carry[0], 0)
		x1, c = bits.Add64(x1, carry[1], c)
		x2, c = bits.Add64(x2, 0, c)
		x3 += c
		if chunkBits == 64 {
			z[i], *carry = x0, [2]uint64{x1, x2}
			continue
		}
		*carry = [2]uint64{x1>>24 | x2<<40, x2>>24 | x3<<40}
		x1 &= 1<<24 - 1
		z[0], z, spare = spare|x0<<spareBits, z[1:], x0>>(64-spareBits)|x1<<spareBits
		if spareBits += 24; spareBits >= 64 {
			spareBits -= 64
			z[0], z, spare = spare, z[1:], x1>>(24-spareBits)
		}
	}
}

func (portable) combine(z, digits []uint64, stride, primes int, weights [maxPrimes]uint64, m modular.Modulus) {
	mulAdd := func(hi, lo, x, y uint64) (uint64, uint64) {
		h, l := bits.Mul64(x, y)
		lo, carry := bits.Add64(lo, l, 0)
		hi, _ = bits.Add64(hi, h, carry)
		return hi, lo
	}
	// A prime that is not in use has the weight 0, on any digits.
	row := func(i int) []uint64 { return digits[min(i, primes-1)*stride:][:len(z)] }
	d0, d1, d2, d3 := row(0), row(1), row(2), row(3)
	for i := range z {
		hi, lo := bits.Mul64(d0[i], weights[0])
		hi, lo = mulAdd(hi, lo, d1[i], weights[1])
		hi, lo = mulAdd(hi, lo, d2[i], weights[2])
		z[i] = m.Reduce(mulAdd(hi, lo, d3[i], weights[3]))
	}
}
