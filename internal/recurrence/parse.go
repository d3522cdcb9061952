package recurrence

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A parser descends this grammar, with a method for each rule that returns its value:
//
//	recurrence = [ "T(n)" ( "=" | "≤" ) ] sum
//	sum        = product { ( "+" | "-" ) product }
//	product    = power { [ "*" | "/" ] power }
//	power      = atom [ "^" atom ]
//	atom       = number | letter | "n" | "(" sum ")" | "-" power | "√" atom
//	           | "log" [ "^" atom ] atom | ( "T" | "O" | "Θ" | "floor" | "ceil" ) "(" sum ")"
//
// At a fault it panics with an *Error, which Parse recovers.
type parser struct {
	text   string
	tokens []token // those not yet taken
	upper  bool    // "≤" or "O" was seen
	depth  int     // of nested atoms
}

// deepestNesting keeps any text from overflowing the stack.
const deepestNesting = 100

var (
	// closingBracket pairs the brackets. A floor or a ceiling changes no bound.
	closingBracket = map[string]string{"(": ")", "⌊": "⌋", "⌈": "⌉"}

	// constantLetters may stand for an unknown constant. With every letter allowed, a word
	// such as sin, or f(n), would pass for a product of constants.
	constantLetters = []string{"a", "b", "c", "d", "k", "C"}
)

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
	p.leftSide()
	start := p.peek()
	right := p.sum()
	if extra := p.peek(); extra.text != endOfText {
		p.fail(extra, fmt.Sprintf("%q was not expected here; the form is T(n) = 2T(n/2) + n", extra.text))
	}
	r = Recurrence{Calls: right.calls, Cost: right.lead, Upper: p.upper}
	p.checkSolvable(r, start)
	return r, nil
}

// leftSide takes "T(n) =" or "T(n) ≤", if the text has a left side.
func (p *parser) leftSide() {
	left := []string{"T", "(", "n", ")"}
	if len(p.tokens) <= len(left) {
		return
	}
	relation := p.tokens[len(left)].text
	if relation != "=" && relation != "≤" {
		return
	}
	for _, text := range left {
		p.expect(text)
	}
	p.take()
	p.upper = relation == "≤"
}

// checkSolvable fails unless Solve can take r, whose right side begins at start.
func (p *parser) checkSolvable(r Recurrence, start token) {
	subproblems := 0.0
	for _, c := range r.Calls {
		at := token{column: c.column}
		alone := len(r.Calls) == 1 && c.Count == 1
		switch {
		case c.Count <= 0:
			p.fail(at, "the number of subproblems must be positive")
		case c.subtracts() && !alone:
			p.fail(at, "T(n - k) is solved only as the one subproblem; "+
				"with more, the growth is usually exponential")
		}
		subproblems += c.Count
	}
	switch {
	case len(r.Calls) == 0:
		p.fail(start, "there is no T(…) on the right, so this is not a recurrence")
	case subproblems < 1:
		p.fail(start, "there must be at least one subproblem in all")
	case r.Cost.Factor < 0:
		p.fail(start, "the cost is negative for large n")
	}
}

// fail ends the parse. It does not return.
func (p *parser) fail(at token, reason string) {
	panic(&Error{Text: p.text, Column: at.column, Reason: reason})
}

func (p *parser) peek() token { return p.tokens[0] }

// take returns the next token and moves past it, but never past the end of the text.
func (p *parser) take() token {
	t := p.peek()
	if t.text != endOfText {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) expect(text string) {
	if t := p.take(); t.text != text {
		p.fail(t, fmt.Sprintf("%q is missing here", text))
	}
}

func (p *parser) sum() value {
	sum := p.product()
	for p.peek().text == "+" || p.peek().text == "-" {
		sign := p.take()
		term := p.product()
		if sign.text == "-" {
			term = p.negate(sign, term)
		}
		sum = p.add(sign, sum, term)
	}
	return sum
}

func (p *parser) product() value {
	product := p.power()
	for {
		var factor value
		next := p.peek()
		switch next.text {
		case endOfText, "+", "-", ")", "⌋", "⌉", "=", "≤":
			return product
		case "/":
			p.take()
			factor = p.raise(next, p.power(), -1)
		case "*":
			p.take()
			factor = p.power()
		default: // no sign, as in 2n
			factor = p.power()
		}
		product = p.multiply(next, product, factor)
	}
}

func (p *parser) power() value { return p.withExponent(p.atom()) }

// withExponent raises base to the power that follows, if one does.
func (p *parser) withExponent(base value) value {
	if p.peek().text != "^" {
		return base
	}
	sign := p.take()
	exponent := p.atom()
	if !exponent.isNumber() {
		p.fail(sign, "an exponent must be a number; the cost must be of the form n^d log^k n")
	}
	return p.raise(sign, base, exponent.lead.Factor)
}

// bracketed takes a sum between a bracket and its partner.
func (p *parser) bracketed(opening string) value {
	p.expect(opening)
	inside := p.sum()
	p.expect(closingBracket[opening])
	return inside
}

func (p *parser) atom() value {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > deepestNesting {
		p.fail(p.peek(), "this is nested too deeply")
	}
	if opening := p.peek().text; closingBracket[opening] != "" {
		return p.bracketed(opening)
	}
	t := p.take()
	switch t.text {
	case endOfText:
		p.fail(t, "the recurrence ends too soon")
	case "n":
		return value{lead: Term{Factor: 1, Power: 1}, linear: true}
	case "-":
		return p.negate(t, p.power())
	case "floor", "ceil":
		return p.bracketed("(")
	case "O", "Θ":
		return p.bound(t)
	case "√":
		return p.raise(t, p.atom(), 0.5)
	case "log":
		return p.logarithm(t)
	case "T":
		return p.call(t)
	}
	return p.constant(t)
}

// constant returns the value of a number, or of a letter that stands for one.
func (p *parser) constant(t token) value {
	if x, err := strconv.ParseFloat(t.text, 64); err == nil {
		return p.checked(t, number(x))
	}
	if !slices.Contains(constantLetters, t.text) {
		p.fail(t, fmt.Sprintf("%q has no meaning here; the cost must be of the form n^d log^k n", t.text))
	}
	return value{lead: Term{Factor: 1}}
}

// bound takes what follows "O" or "Θ".
func (p *parser) bound(letter token) value {
	if letter.text == "O" {
		p.upper = true
	}
	inside := p.bracketed("(")
	inside.linear = false // its factor is now unknown
	return inside
}

// logarithm takes what follows "log". That of any power of n grows as log n does.
func (p *parser) logarithm(word token) value {
	logN := p.withExponent(value{lead: Term{Factor: 1, Logs: 1}})
	argument := p.atom()
	if argument.isNumber() {
		log := p.checked(word, number(math.Log2(argument.lead.Factor)))
		return p.raise(word, log, logN.lead.Logs)
	}
	if argument.hasCalls() || argument.lead.Power <= 0 {
		p.fail(word, "only the logarithm of a power of n is supported")
	}
	return logN
}

// call takes what follows "T".
func (p *parser) call(letter token) value {
	size := p.bracketed("(")
	if !size.linear || size.hasCalls() || size.lead.Power != 1 {
		p.fail(letter, "the size of a subproblem must be like n/2, 9n/10 or n-1, with numbers")
	}
	c := Call{Count: 1, Fraction: size.lead.Factor, Less: -size.constant, column: letter.column}
	smaller := c.Fraction < 1 || c.subtracts() && c.Less > 0
	if c.Fraction <= 0 || !smaller {
		p.fail(letter, "a subproblem must be smaller than n, and not empty")
	}
	return value{calls: []Call{c}}
}
