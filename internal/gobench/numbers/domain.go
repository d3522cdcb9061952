package numbers

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/measure/search"
)

// A Domain is the values that a knob may take: a range with a step, or a list.
type Domain struct {
	Lo, Hi int
	step   int   // of a range
	list   []int // in ascending order; nil for a range

	Open   bool // the user gave none, so the search moves outward from the current value
	smooth bool // its values are not counts, so that zero is not far from the others
}

const powersPrefix = "pow2:"

// magnitudes returns the numbers in the text of --values, from which a float takes its scale.
func magnitudes(text string) (all []float64) {
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ':' || r == ',' }) {
		if x, err := strconv.ParseFloat(strings.TrimSpace(field), 64); err == nil {
			all = append(all, x)
		}
	}
	return all
}

// parseDomain parses LO:HI, LO:HI:STEP, pow2:LO:HI or A,B,C.
func parseDomain(text string, s Scale) (Domain, error) {
	parse := parseList
	switch {
	case strings.HasPrefix(text, powersPrefix):
		parse = parsePowers
	case strings.Contains(text, ":"):
		parse = parseRange
	}
	d, ok := parse(text, s)
	if !ok {
		example := map[kind]string{integer: "8,16,32", duration: "1ms,5ms,20ms", float: "0.5,0.75,0.9"}[s.kind]
		return Domain{}, fmt.Errorf("--values is %q; want LO:HI, LO:HI:STEP with LO ≤ HI and a positive step, "+
			"pow2:LO:HI around a power of two, or a list such as %s", text, example)
	}
	d.smooth = s.kind != integer
	return d, nil
}

func listOf(values []int) (Domain, bool) {
	if len(values) == 0 {
		return Domain{}, false
	}
	slices.Sort(values)
	values = slices.Compact(values)
	return Domain{Lo: values[0], Hi: values[len(values)-1], list: values}, true
}

func parseList(text string, s Scale) (Domain, bool) { return listOf(parseAll(text, ",", s)) }

func parsePowers(text string, s Scale) (Domain, bool) {
	ends := parseAll(strings.TrimPrefix(text, powersPrefix), ":", s)
	var powers []int
	for power := 1; len(ends) == 2 && s.kind == integer && power > 0 && power <= ends[1]; power *= 2 {
		if power >= ends[0] {
			powers = append(powers, power)
		}
	}
	return listOf(powers)
}

func parseRange(text string, s Scale) (Domain, bool) {
	numbers := parseAll(text, ":", s)
	if len(numbers) != 2 && len(numbers) != 3 {
		return Domain{}, false
	}
	d := Domain{Lo: numbers[0], Hi: numbers[1], step: 1}
	if len(numbers) == 3 {
		d.step = numbers[2]
	}
	width := d.Hi - d.Lo // negative, too, if it overflows
	if d.Lo > d.Hi || width < 0 || d.step < 1 {
		return Domain{}, false
	}
	d.Hi -= width % d.step
	return d, true
}

// parseAll returns nil if any field is no number.
func parseAll(text, separator string, s Scale) (numbers []int) {
	for field := range strings.SplitSeq(text, separator) {
		n, ok := s.parse(field)
		if !ok {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// nearest returns a value near x. In a range with no step, it is one that a person would write.
func (d Domain) nearest(x float64) int {
	switch {
	case x <= float64(d.Lo):
		return d.Lo
	case x >= float64(d.Hi):
		return d.Hi
	case d.list != nil:
		i, _ := slices.BinarySearch(d.list, int(math.Ceil(x)))
		if i > 0 && x-float64(d.list[i-1]) < float64(d.list[i])-x {
			i--
		}
		return d.list[i]
	case d.step > 1:
		return d.Lo + d.step*int(math.Round((x-float64(d.Lo))/float64(d.step)))
	}
	const digits = 3
	unit := math.Pow10(max(int(math.Log10(max(math.Abs(x), 1)))+1-digits, 0))
	return min(max(int(unit*math.Round(x/unit)), d.Lo), d.Hi)
}

// Times returns the value that is nearest to a multiple of another.
func (d Domain) Times(value int, factor float64) int {
	x := float64(value) * factor
	_, fraction := math.Modf(math.Log2(factor))
	if isExact := fraction == 0; isExact && d.step == 1 && x > float64(d.Lo) && x < float64(d.Hi) {
		return int(x)
	}
	return d.nearest(x)
}

// grid returns about n values from lo to hi, in ascending order. Where it can, it takes the current value times a power
// of two, since much code is fastest, or only right, at such sizes.
func (d Domain) grid(lo, hi, n, current int) (values []int) {
	if d.list != nil {
		listed := slices.DeleteFunc(slices.Clone(d.list), func(value int) bool { return value < lo || value > hi })
		n = min(2*n, len(listed)) // the user has chosen each of them
		for i := range n {
			values = append(values, listed[i*(len(listed)-1)/max(n-1, 1)])
		}
		return values
	}
	halfStep := math.Log2(float64(hi)/float64(max(lo, 1))) / float64(2*(n-1))
	for i, x := range search.Grid(lo, hi, n) {
		if d.smooth && lo <= 0 {
			x, halfStep = lo+int(float64(hi-lo)*float64(i)/float64(n-1)), 0
		}
		doublings := math.Log2(float64(x) / float64(current))
		switch whole := math.Round(doublings); {
		case (x == lo || x == hi) && d.step == 1:
			values = append(values, x)
		case math.Abs(doublings-whole) <= halfStep && x != lo && x != hi:
			values = append(values, d.Times(current, math.Exp2(whole)))
		default:
			values = append(values, d.nearest(float64(x)))
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// powersIn returns the powers of two from lo to hi that are in the domain.
func (d Domain) powersIn(lo, hi int) (powers []int) {
	for power := 1; power > 0 && power <= hi && !d.smooth; power *= 2 {
		if power >= lo && d.Has(power) {
			powers = append(powers, power)
		}
	}
	return powers
}

// Has reports whether a value is in the domain.
func (d Domain) Has(value int) bool {
	if d.list != nil {
		return slices.Contains(d.list, value)
	}
	return value >= d.Lo && value <= d.Hi && (value-d.Lo)%d.step == 0
}
