// Command pi prints that many decimals of π, by the Chudnovskys' series:
//
//	go run ./examples/pi 1000000
//
// It is a math/big program, but for the four calls that take time: Mul, QuoRem, Sqrt and Text.
package main

import (
	"fmt"
	"math/big"
	"os"
	"strconv"

	"github.com/crossover/crossover/kernels"
)

// A sum is some consecutive terms of the series, as the fraction t/q. The terms after them have the factor p/q.
type sum struct{ p, q, t *big.Int }

func mul(x, y *big.Int) *big.Int { return kernels.Mul(new(big.Int), x, y) }

func product(factors ...int64) *big.Int {
	z := big.NewInt(1)
	for _, factor := range factors {
		z.Mul(z, big.NewInt(factor))
	}
	return z
}

// terms adds those from one index up to another by halves, so that the factors of each product are of one size.
func terms(from, end int64) sum {
	if k := from; end == k+1 {
		p := product(5-6*k, 2*k-1, 6*k-1)
		return sum{p, product(k, k, k, 640320*640320*640320/24), mul(p, big.NewInt(13591409+545140134*k))}
	}
	a, b := terms(from, (from+end)/2), terms((from+end)/2, end)
	t := mul(a.t, b.q)
	return sum{mul(a.p, b.p), mul(a.q, b.q), t.Add(t, mul(a.p, b.t))}
}

func powerOfTen(n int) *big.Int {
	if n == 0 {
		return big.NewInt(1)
	}
	z := powerOfTen(n / 2)
	if z = mul(z, z); n%2 == 1 {
		z.Mul(z, big.NewInt(10))
	}
	return z
}

// pi is right unless the decimals that follow start with some twenty nines or zeros.
func pi(decimals int) string {
	const spare, decimalsInTerm = 20, 14
	s := terms(1, int64((decimals+spare)/decimalsInTerm+2))
	root := mul(powerOfTen(2*(decimals+spare)), big.NewInt(10005))
	kernels.Sqrt(root, root)
	above := mul(mul(s.q, big.NewInt(426880)), root)
	below := s.t.Add(s.t, mul(s.q, big.NewInt(13591409)))
	quotient, _ := kernels.QuoRem(new(big.Int), above, below, new(big.Int))
	return "3." + kernels.Text(quotient, 10)[1:][:decimals]
}

func main() {
	decimals, err := strconv.Atoi(os.Args[len(os.Args)-1])
	if len(os.Args) != 2 || err != nil || decimals < 1 || decimals > 1e9 {
		fmt.Fprintln(os.Stderr, "usage: pi DECIMALS, a whole number from 1 to 1000000000")
		os.Exit(2)
	}
	fmt.Println(pi(decimals))
}
