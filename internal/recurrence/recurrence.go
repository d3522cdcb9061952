// Package recurrence reads and solves the recurrences of divide and conquer, such as
// T(n) = 3T(n/2) + n.
//
// [Parse] reads one as people type it. It splits the text into tokens, and evaluates the
// right-hand side as it parses it. The growth of the solution depends only on the subproblems
// and on the leading term of the cost, so the evaluation keeps only those: a [Recurrence] is
// some [Call]s and one [Term].
//
// [Recurrence.Solve] then gives the growth with the reason for it, and [Recurrence.Tree] lists
// the work at each level of the recursion for one size.
package recurrence

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Recurrence is T(n) = Σ Count·T(Fraction·n - Less) + Cost.
type Recurrence struct {
	Calls []Call
	Cost  Term
	Upper bool // Cost is only a bound from above
}

// A Call is Count subproblems of size Fraction·n - Less.
type Call struct {
	Count, Fraction, Less float64

	column int // where it stands in the text
}

// subtracts reports whether the call is T(n - k), and not one on a fraction of n.
func (c Call) subtracts() bool { return c.Fraction == 1 }

// A Term is Factor·n^Power·log^Logs n. It stands for any sum that it leads.
type Term struct {
	Factor, Power, Logs float64
}

func (t Term) isZero() bool     { return t.Factor == 0 }
func (t Term) isConstant() bool { return t.Power == 0 && t.Logs == 0 }

// String returns the growth without its factor, such as "n log^2 n".
func (t Term) String() string {
	if t.isZero() {
		return "0"
	}
	if t.isConstant() {
		return "1"
	}
	var parts []string
	if t.Power != 0 {
		parts = append(parts, raised("n", t.Power))
	}
	if t.Logs != 0 {
		parts = append(parts, raised("log", t.Logs)+" n")
	}
	return strings.Join(parts, " ")
}

// raised returns text such as "n^2", or just the base if the exponent is 1.
func raised(base string, exponent float64) string {
	if exponent == 1 {
		return base
	}
	return base + "^" + decimal(exponent)
}

// decimal returns x with at most three decimals.
func decimal(x float64) string {
	rounded := math.Round(x*1000) / 1000
	if rounded == 0 {
		return "0" // never "-0"
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// An Error is a fault in the text of a recurrence.
type Error struct {
	Text   string
	Column int // in characters, from 1
	Reason string
}

// Error returns the reason, and the text with a mark under the fault.
func (e *Error) Error() string {
	indent := strings.Repeat(" ", e.Column-1)
	return fmt.Sprintf("column %d: %s\n  %s\n  %s^", e.Column, e.Reason, e.Text, indent)
}
