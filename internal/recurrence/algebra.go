package recurrence

import (
	"cmp"
	"math"
	"slices"
)

// finite refuses numbers so extreme that the solution could not be computed.
func (p *parser) finite(at token, v value) value {
	numbers := []float64{v.lead.Factor, v.lead.Power, v.lead.Logs, v.constant}
	for _, c := range v.calls {
		numbers = append(numbers, c.Count)
	}
	if slices.ContainsFunc(numbers, func(x float64) bool { return x != 0 && !(math.Abs(x) > 1e-15 && math.Abs(x) < 1e15) }) {
		p.fail(at, "this gives a number that is undefined, or out of range")
	}
	return v
}

func (p *parser) add(at token, v, w value) value {
	calls, linear := slices.Concat(v.calls, w.calls), v.linear && w.linear
	order := cmp.Or(cmp.Compare(v.lead.Power, w.lead.Power), cmp.Compare(v.lead.Logs, w.lead.Logs))
	if v.lead.Factor == 0 || order < 0 && w.lead.Factor != 0 {
		v, w = w, v
	}
	switch {
	case w.lead.Factor == 0:
	case order != 0:
		v.constant += w.lead.Factor // which matters only if both are linear
	case v.lead.Factor == -w.lead.Factor && v.lead != Term{Factor: v.lead.Factor}:
		p.fail(at, "the leading terms cancel; simplify the cost first")
	default:
		v.lead.Factor += w.lead.Factor
	}
	v.calls, v.linear, v.constant = calls, linear, v.constant+w.constant
	return p.finite(at, v)
}

func (p *parser) multiply(at token, v, w value) value {
	if w.calls != nil || v.isNumber() {
		v, w = w, v
	}
	if v.calls != nil && !w.isNumber() {
		p.fail(at, "the number of subproblems must be a number")
	}
	product := value{
		calls:    slices.Clone(v.calls),
		lead:     Term{v.lead.Factor * w.lead.Factor, v.lead.Power + w.lead.Power, v.lead.Logs + w.lead.Logs},
		constant: v.constant * w.lead.Factor, linear: v.linear && w.isNumber(),
	}
	for i := range product.calls {
		product.calls[i].Count *= w.lead.Factor
	}
	return p.finite(at, product)
}

func (p *parser) raise(at token, v value, e float64) value {
	if v.calls != nil {
		p.fail(at, "T(…) can only be multiplied by a number, and added")
	}
	return p.finite(at, value{lead: Term{math.Pow(v.lead.Factor, e), v.lead.Power * e, v.lead.Logs * e}, linear: v.isNumber()})
}
