package recurrence

import (
	"fmt"
	"math"
)

// A Solution is the growth of a recurrence: n^Exponent·log^Logs n.
type Solution struct {
	Bound    string  `json:"bound"` // such as Θ(n^1.585)
	Exponent float64 `json:"exponent"`
	Logs     float64 `json:"logs"`
	Method   string  `json:"method"`
	Reason   string  `json:"reason"`
}

const (
	// tolerance is how close two exponents, or two fractions, must be to count as equal.
	tolerance = 1e-9

	// bisections is many more halvings than the 53 bits of a float64 need.
	bisections = 200
)

// A regime says where in the tree the work lies. Its number is the case of the master theorem.
type regime int

const (
	leavesDominate regime = 1 + iota
	everyLevelCounts
	rootDominates
)

// comparisons say how the cost grows beside n^p in each regime.
var comparisons = map[regime]string{
	leavesDominate:   "more slowly than n^%s, so the leaves dominate",
	everyLevelCounts: "as fast as n^%s, up to logarithms, so every level counts",
	rootDominates:    "faster than n^%s, so the root dominates",
}

// Solve returns the growth of r.
//
// Let p be the exponent for which Σ Count·Fraction^p = 1. By the theorem of Akra and Bazzi,
// with a cost of f(n), the solution is n^p·(1 + ∫ f(u)/u^(p+1) du), from 1 to n. The master
// theorem is the special case of one fraction. T(n) = T(n-k) + f(n) is a sum of about n/k
// costs, which is the same formula with p = 0 and n·f(n) for the cost.
func (r Recurrence) Solve() Solution {
	if r.Calls[0].subtracts() {
		return r.sum()
	}
	p := r.criticalExponent()
	s, where := r.integrate(r.Cost, p)

	method := "Akra–Bazzi"
	derivation := "Σ a·b^p = 1 at p = " + decimal(p)
	if r.hasOneFraction() {
		fraction := r.Calls[0].Fraction
		a, b := math.Pow(fraction, -p), 1/fraction // of aT(n/b)
		method = "master theorem"
		derivation = fmt.Sprintf("log_%s %s = %s", decimal(b), decimal(a), decimal(p))
	}
	comparison := fmt.Sprintf(comparisons[where], decimal(p))
	s.Method = fmt.Sprintf("%s, case %d", method, where)
	s.Reason = fmt.Sprintf("%s; the cost, %v, grows %s", derivation, r.Cost, comparison)
	return s
}

// sum solves T(n) = T(n-k) + f(n).
func (r Recurrence) sum() Solution {
	timesN := r.Cost
	timesN.Power++
	s, _ := r.integrate(timesN, 0)
	s.Method = "summation"
	if r.Cost.isZero() {
		s.Reason = "there is no cost to sum"
	} else {
		step := decimal(r.Calls[0].Less)
		s.Reason = fmt.Sprintf("the cost, %v, is paid for each of about n/%s sizes", r.Cost, step)
	}
	return s
}

// integrate returns the growth of n^p·(1 + ∫ f(u)/u^(p+1) du), with no method or reason yet.
func (r Recurrence) integrate(f Term, p float64) (Solution, regime) {
	switch {
	case f.isZero() || f.Power < p-tolerance:
		return r.growsAs(p, 0), leavesDominate
	case f.Power > p+tolerance:
		return r.growsAs(f.Power, f.Logs), rootDominates
	case f.Logs != -1:
		// The integral of (log^k u)/u is log^(k+1) n, which is bounded if k < -1.
		return r.growsAs(f.Power, max(f.Logs+1, 0)), everyLevelCounts
	}
	// The integral of 1/(u log u) is log log n.
	growth := "log log n"
	if f.Power != 0 {
		growth = raised("n", f.Power) + " " + growth
	}
	return Solution{Bound: r.bound(growth), Exponent: f.Power}, everyLevelCounts
}

func (r Recurrence) growsAs(exponent, logs float64) Solution {
	growth := Term{Factor: 1, Power: exponent, Logs: logs}
	return Solution{Bound: r.bound(growth.String()), Exponent: exponent, Logs: logs}
}

// bound returns a growth within Θ(…), or within O(…) if the cost is only a bound from above.
func (r Recurrence) bound(growth string) string {
	if r.Upper {
		return "O(" + growth + ")"
	}
	return "Θ(" + growth + ")"
}

// hasOneFraction reports whether all the subproblems are of one size.
func (r Recurrence) hasOneFraction() bool {
	for _, c := range r.Calls {
		if math.Abs(c.Fraction-r.Calls[0].Fraction) > tolerance {
			return false
		}
	}
	return true
}

// criticalExponent returns the p for which Σ Count·Fraction^p = 1. That sum is at least 1 at
// p = 0, and falls as p rises, so bisection finds it.
func (r Recurrence) criticalExponent() float64 {
	tooSmall := func(p float64) bool {
		sum := 0.0
		for _, c := range r.Calls {
			sum += c.Count * math.Pow(c.Fraction, p)
		}
		return sum > 1
	}
	low, high := 0.0, 1.0
	for tooSmall(high) {
		high *= 2
	}
	for range bisections {
		if middle := (low + high) / 2; tooSmall(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	if whole := math.Round(high); math.Abs(high-whole) < tolerance {
		return whole
	}
	return high
}

// Slope returns the exponent that a power of n would need to grow as much between two sizes.
func (s Solution) Slope(from, to float64) float64 {
	// The logarithm of a size must be positive.
	from = max(from, 2)
	to = max(to, 3)
	return s.Exponent + s.Logs*math.Log(math.Log(to)/math.Log(from))/math.Log(to/from)
}
