package recurrence

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Solution is the growth of a recurrence: n^Exponent·log^Logs n.
type Solution struct {
	Bound    string  `json:"bound"` // such as Θ(n^1.585)
	Exponent float64 `json:"exponent"`
	Logs     float64 `json:"logs"`
	Method   string  `json:"method"`
	Reason   string  `json:"reason"`
}

// near is how close two exponents must be to count as equal.
const near = 1e-9

// Solve returns the growth of r.
func (r Recurrence) Solve() Solution {
	// With f(n) = n^d log^k n, the solution is n^p·(1 + ∫ f(u)/u^(p+1) du), by Akra
	// and Bazzi. Summing f is the same with p = 0 and n·f(n) for the cost.
	p, d, k := 0.0, r.Cost.Power, r.Cost.Logs
	var s Solution
	switch c := r.Calls[0]; {
	case c.Fraction == 1:
		d++
	case r.even():
		p = r.critical()
		s.Method, s.Reason = "master theorem", fmt.Sprintf("log_%s %s = %s", short(1/c.Fraction), short(math.Pow(c.Fraction, -p)), short(p))
	default:
		p = r.critical()
		s.Method, s.Reason = "Akra–Bazzi", "Σ a·b^p = 1 at p = "+short(p)
	}
	number, relation, tail, letter := 2, "as fast as n^%s, up to logarithms, so every level counts", "", "Θ"
	switch {
	case d < p-near || r.Cost.Factor == 0:
		number, relation, s.Exponent = 1, "more slowly than n^%s, so the leaves dominate", p
	case d > p+near:
		number, relation, s.Exponent, s.Logs = 3, "faster than n^%s, so the root dominates", d, k
	default:
		if s.Exponent, s.Logs = d, max(k+1, 0); k == -1 {
			tail = "log log n"
		}
	}
	if r.Calls[0].Fraction == 1 {
		s.Method, s.Reason = "summation", "the cost, "+r.Cost.String()+", is paid for each of about n/"+short(r.Calls[0].Less)+" sizes"
		if r.Cost.Factor == 0 {
			s.Reason = "there is no cost to sum"
		}
	} else {
		s.Method += fmt.Sprint(", case ", number)
		s.Reason += "; the cost, " + r.Cost.String() + ", grows " + fmt.Sprintf(relation, short(p))
	}
	if r.Upper {
		letter = "O"
	}
	s.Bound = letter + "(" + strings.TrimPrefix(strings.TrimSpace(Term{1, s.Exponent, s.Logs}.String()+" "+tail), "1 ") + ")"
	return s
}

func (r Recurrence) even() bool {
	return !slices.ContainsFunc(r.Calls, func(c Call) bool { return math.Abs(c.Fraction-r.Calls[0].Fraction) > near })
}

// critical returns the p for which the subproblems' sizes to the power p add up to n^p.
func (r Recurrence) critical() float64 {
	excess := func(p float64) (sum float64) {
		for _, c := range r.Calls {
			sum += c.Count * math.Pow(c.Fraction, p)
		}
		return sum - 1
	}
	lo, hi := 0.0, 1.0
	for excess(hi) > 0 {
		hi *= 2
	}
	for range 200 {
		if mid := (lo + hi) / 2; excess(mid) > 0 {
			lo = mid
		} else {
			hi = mid
		}
	}
	if whole := math.Round(hi); math.Abs(hi-whole) < near {
		return whole
	}
	return hi
}

// Slope returns the exponent that a power of n would need to grow as much between two sizes.
func (s Solution) Slope(from, to float64) float64 {
	return s.Exponent + s.Logs*math.Log(math.Log(max(to, 3))/math.Log(max(from, 2)))/math.Log(max(to, 3)/max(from, 2))
}

func short(x float64) string { return strconv.FormatFloat(math.Round(x*1000)/1000+0, 'f', -1, 64) }

// String returns the growth without its factor, such as "n log^2 n".
func (t Term) String() string {
	if t.Factor == 0 {
		return "0"
	}
	var parts []string
	for i, e := range []float64{t.Power, t.Logs} {
		switch name := []string{"n%s", "log%s n"}[i]; e {
		case 0:
		case 1:
			parts = append(parts, fmt.Sprintf(name, ""))
		default:
			parts = append(parts, fmt.Sprintf(name, "^"+short(e)))
		}
	}
	return cmp.Or(strings.Join(parts, " "), "1")
}
