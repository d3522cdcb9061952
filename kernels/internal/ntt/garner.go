package ntt

// A garnerRow recovers one digit of a number from its residues, by Garner's
// algorithm. With P[i] the product of the first i primes, the number is the sum
// of digit[i]·P[i], where
//
//	digit[i] = (residue[i] - Σ digit[k]·P[k]) / P[i]  mod prime i, over k < i
//
// weights holds the factor of each earlier digit, and then that of the residue.
// The assembly knows the layout.
type garnerRow struct {
	p, reciprocal uint64
	weights       [maxPrimes]residue
}

func (f *field) initGarner(index int) {
	product := uint64(1)
	for k := range index {
		f.garner[k], product = f.neg(product), f.mul(product, primes[k])
	}
	f.garner[index] = 1
	for k := range index + 1 {
		f.garner[k] = f.mul(f.garner[k], f.inverse(product))
	}
}

// garnerRow returns the row of prime number index, for residues that a transform
// has multiplied by 2^log.
func (f *field) garnerRow(index, log int) garnerRow {
	row := garnerRow{p: f.p, reciprocal: f.reciprocal}
	for k, weight := range f.garner[:index] {
		row.weights[k] = f.encode(weight)
	}
	row.weights[index] = f.encode(f.mul(f.garner[index], f.halves(log)))
	return row
}
