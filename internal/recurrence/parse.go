// Package recurrence reads and solves the recurrences of divide and conquer.
package recurrence

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Recurrence is T(n) = Σ Count·T(Fraction·n - Less) + Cost.
type Recurrence struct {
	Calls []Call
	Cost  Term
	Upper bool // Cost is only a bound from above
}

// A Call is some subproblems of one size.
type Call struct {
	Count, Fraction, Less float64
	column                int
}

// A Term is Factor·n^Power·log^Logs n. It stands for any sum that it leads.
type Term struct {
	Factor, Power, Logs float64
}

// A value is what an expression comes to.
type value struct {
	calls    []Call
	lead     Term
	constant float64 // the part that does not depend on n, if that is not the lead
	linear   bool    // it is exactly lead + constant, with numbers for factors
}

func number(x float64) value { return value{lead: Term{Factor: x}, linear: true} }

func (v value) isNumber() bool { return v.linear && v.calls == nil && v.lead.Power == 0 }

type parser struct {
	text   string
	tokens []token
	upper  bool
	depth  int
}

// Parse reads a recurrence as people type it. An error is an *Error.
func Parse(text string) (r Recurrence, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Error:
			err = fault
		default:
			panic(fault)
		}
	}()
	p := &parser{text: text, tokens: scan(text)}
	if len(p.tokens) > 5 && (p.tokens[4].text == "=" || p.tokens[4].text == "≤") {
		for _, want := range []string{"T", "(", "n", ")"} {
			p.expect(want)
		}
		p.upper = p.take().text == "≤"
	}
	start := p.peek()
	v := p.sum()
	if p.peek().text != "" {
		p.fail(p.peek(), "%q was not expected here; the form is T(n) = 2T(n/2) + n", p.peek().text)
	}
	r = Recurrence{v.calls, v.lead, p.upper}
	p.check(r, start)
	return r, nil
}

func (p *parser) check(r Recurrence, start token) {
	total := 0.0
	for _, c := range r.Calls {
		at := token{column: c.column}
		switch total += c.Count; {
		case c.Count <= 0:
			p.fail(at, "the number of subproblems must be positive")
		case c.Fraction == 1 && (len(r.Calls) > 1 || c.Count != 1):
			p.fail(at, "T(n - k) is solved only as the one subproblem; with more, the growth is usually exponential")
		}
	}
	switch {
	case len(r.Calls) == 0:
		p.fail(start, "there is no T(…) on the right, so this is not a recurrence")
	case total < 1:
		p.fail(start, "there must be at least one subproblem in all")
	case r.Cost.Factor < 0:
		p.fail(start, "the cost is negative for large n")
	}
}

func (p *parser) fail(at token, format string, args ...any) {
	panic(&Error{p.text, at.column, fmt.Sprintf(format, args...)})
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) take() token {
	t := p.tokens[0]
	if t.text != "" {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) expect(text string) {
	if t := p.take(); t.text != text {
		p.fail(t, "%q is missing here", text)
	}
}

func (p *parser) sum() value {
	v := p.product()
	for p.peek().text == "+" || p.peek().text == "-" {
		sign := p.take()
		w := p.product()
		if sign.text == "-" {
			w = p.multiply(sign, number(-1), w)
		}
		v = p.add(sign, v, w)
	}
	return v
}

func (p *parser) product() value {
	v := p.power()
	for {
		switch op := p.peek(); op.text {
		case "", "+", "-", ")", "⌋", "⌉", "=", "≤":
			return v
		case "/":
			p.take()
			v = p.multiply(op, v, p.raise(op, p.power(), -1))
		case "*":
			p.take()
			v = p.multiply(op, v, p.power())
		default:
			v = p.multiply(op, v, p.power())
		}
	}
}

func (p *parser) power() value { return p.exponent(p.atom()) }

// exponent raises v to the power that follows, if one does.
func (p *parser) exponent(v value) value {
	if p.peek().text != "^" {
		return v
	}
	op := p.take()
	e := p.atom()
	if !e.isNumber() {
		p.fail(op, "an exponent must be a number; the cost must be of the form n^d log^k n")
	}
	return p.raise(op, v, e.lead.Factor)
}

func (p *parser) enclosed(open, end string) value {
	p.expect(open)
	v := p.sum()
	p.expect(end)
	return v
}

func (p *parser) atom() value {
	t := p.peek()
	if p.depth++; p.depth > 100 {
		p.fail(t, "this is nested too deeply")
	}
	defer func() { p.depth-- }()
	if end, ok := map[string]string{"(": ")", "⌊": "⌋", "⌈": "⌉"}[t.text]; ok {
		return p.enclosed(t.text, end)
	}
	switch p.take(); t.text {
	case "":
		p.fail(t, "the recurrence ends too soon")
	case "n":
		return value{lead: Term{1, 1, 0}, linear: true}
	case "-":
		return p.multiply(t, number(-1), p.power())
	case "floor", "ceil":
		return p.enclosed("(", ")")
	case "O", "Θ":
		p.upper = p.upper || t.text == "O"
		v := p.enclosed("(", ")")
		v.linear = false
		return v
	case "√":
		return p.raise(t, p.atom(), 0.5)
	case "log":
		return p.logarithm(t)
	case "T":
		return p.call(t)
	}
	if x, err := strconv.ParseFloat(t.text, 64); err == nil {
		return p.finite(t, number(x))
	}
	// Other letters would let a word such as sin, or f(n), pass for a product of constants.
	if !slices.Contains([]string{"a", "b", "c", "d", "k", "C"}, t.text) {
		p.fail(t, "%q has no meaning here; the cost must be of the form n^d log^k n", t.text)
	}
	return value{lead: Term{Factor: 1}} // a letter such as c is some constant
}

func (p *parser) logarithm(t token) value {
	log := p.exponent(value{lead: Term{1, 0, 1}})
	switch of := p.atom(); {
	case of.isNumber():
		return p.raise(t, p.finite(t, number(math.Log2(of.lead.Factor))), log.lead.Logs)
	case of.calls != nil || of.lead.Power <= 0:
		p.fail(t, "only the logarithm of a power of n is supported")
	}
	return log
}

func (p *parser) call(t token) value {
	size := p.enclosed("(", ")")
	switch fraction := size.lead.Factor; {
	case !size.linear || size.calls != nil || size.lead.Power != 1:
		p.fail(t, "the size of a subproblem must be like n/2, 9n/10 or n-1, with numbers")
	case fraction <= 0 || fraction > 1 || fraction == 1 && size.constant >= 0:
		p.fail(t, "a subproblem must be smaller than n, and not empty")
	}
	return value{calls: []Call{{1, size.lead.Factor, -size.constant, t.column}}}
}
