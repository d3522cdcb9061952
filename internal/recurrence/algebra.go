package recurrence

import (
	"cmp"
	"math"
	"slices"
)

// A value is what an expression comes to: its subproblems, plus the leading term of the rest.
//
// The size of a subproblem, such as n/2 - 1, must be known exactly and not just by its leading
// term. So a value also keeps its constant part, for as long as it is linear.
type value struct {
	calls    []Call
	lead     Term
	constant float64 // the part that does not depend on n, unless that is the lead
	linear   bool    // the value is exactly lead + constant, and its factors are numbers
}

func number(x float64) value { return value{lead: Term{Factor: x}, linear: true} }

func (v value) hasCalls() bool { return len(v.calls) > 0 }

// isNumber reports whether v is a known number, which is then v.lead.Factor.
func (v value) isNumber() bool { return v.linear && !v.hasCalls() && v.lead.Power == 0 }

// A number other than 0 must lie between these, so that the solution can be computed.
const (
	smallestNumber = 1e-15
	largestNumber  = 1e15
)

func inRange(x float64) bool {
	return x == 0 || smallestNumber < math.Abs(x) && math.Abs(x) < largestNumber
}

// The operations below are methods of the parser because they may fail, at the given token.

// checked returns v, and fails if any number in it is out of range.
func (p *parser) checked(at token, v value) value {
	numbers := []float64{v.lead.Factor, v.lead.Power, v.lead.Logs, v.constant}
	for _, c := range v.calls {
		numbers = append(numbers, c.Count)
	}
	for _, x := range numbers {
		if !inRange(x) {
			p.fail(at, "this gives a number that is undefined, or out of range")
		}
	}
	return v
}

func (p *parser) add(at token, v, w value) value {
	sum := value{calls: slices.Concat(v.calls, w.calls), linear: v.linear && w.linear}

	// Let v be the one that grows faster.
	order := cmp.Or(cmp.Compare(v.lead.Power, w.lead.Power), cmp.Compare(v.lead.Logs, w.lead.Logs))
	if v.lead.isZero() || order < 0 && !w.lead.isZero() {
		v, w = w, v
	}
	sum.lead = v.lead
	sum.constant = v.constant
	switch {
	case w.lead.isZero():
	case order != 0:
		sum.constant += w.lead.Factor // if the sum is linear, then w is a number
	case v.lead.Factor == -w.lead.Factor && !v.lead.isConstant():
		// The next term would lead, but it was not kept.
		p.fail(at, "the leading terms cancel; simplify the cost first")
	default:
		sum.lead.Factor += w.lead.Factor
	}
	sum.constant += w.constant
	return p.checked(at, sum)
}

func (p *parser) multiply(at token, v, w value) value {
	// If only one is a number, let that be w.
	if w.hasCalls() || v.isNumber() {
		v, w = w, v
	}
	if v.hasCalls() && !w.isNumber() {
		p.fail(at, "the number of subproblems must be a number")
	}
	product := value{
		calls: slices.Clone(v.calls),
		lead: Term{
			Factor: v.lead.Factor * w.lead.Factor,
			Power:  v.lead.Power + w.lead.Power,
			Logs:   v.lead.Logs + w.lead.Logs,
		},
		constant: v.constant * w.lead.Factor,
		linear:   v.linear && w.isNumber(),
	}
	for i := range product.calls {
		product.calls[i].Count *= w.lead.Factor
	}
	return p.checked(at, product)
}

func (p *parser) negate(at token, v value) value { return p.multiply(at, number(-1), v) }

func (p *parser) raise(at token, v value, exponent float64) value {
	if v.hasCalls() {
		p.fail(at, "T(…) can only be multiplied by a number, and added")
	}
	lead := Term{
		Factor: math.Pow(v.lead.Factor, exponent),
		Power:  v.lead.Power * exponent,
		Logs:   v.lead.Logs * exponent,
	}
	return p.checked(at, value{lead: lead, linear: v.isNumber()})
}
