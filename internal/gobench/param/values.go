package param

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/measure/search"
)

// A domain is the values that a knob may take: a range with a step, or a list.
type domain struct {
	lo, hi int
	step   int   // of a range
	list   []int // in ascending order; nil for a range

	open   bool // the user gave none, so the search moves outward from the current value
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
func parseDomain(text string, s scale) (domain, error) {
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
		return domain{}, fmt.Errorf("--values is %q; want LO:HI, LO:HI:STEP with LO ≤ HI and a positive step, "+
			"pow2:LO:HI around a power of two, or a list such as %s", text, example)
	}
	d.smooth = s.kind != integer
	return d, nil
}

func listOf(values []int) (domain, bool) {
	if len(values) == 0 {
		return domain{}, false
	}
	slices.Sort(values)
	values = slices.Compact(values)
	return domain{lo: values[0], hi: values[len(values)-1], list: values}, true
}

func parseList(text string, s scale) (domain, bool) { return listOf(parseAll(text, ",", s)) }

func parsePowers(text string, s scale) (domain, bool) {
	ends := parseAll(strings.TrimPrefix(text, powersPrefix), ":", s)
	var powers []int
	for power := 1; len(ends) == 2 && s.kind == integer && power > 0 && power <= ends[1]; power *= 2 {
		if power >= ends[0] {
			powers = append(powers, power)
		}
	}
	return listOf(powers)
}

func parseRange(text string, s scale) (domain, bool) {
	numbers := parseAll(text, ":", s)
	if len(numbers) != 2 && len(numbers) != 3 {
		return domain{}, false
	}
	d := domain{lo: numbers[0], hi: numbers[1], step: 1}
	if len(numbers) == 3 {
		d.step = numbers[2]
	}
	width := d.hi - d.lo // negative, too, if it overflows
	if d.lo > d.hi || width < 0 || d.step < 1 {
		return domain{}, false
	}
	d.hi -= width % d.step
	return d, true
}

// parseAll returns nil if any field is no number.
func parseAll(text, separator string, s scale) (numbers []int) {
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
func (d domain) nearest(x float64) int {
	switch {
	case x <= float64(d.lo):
		return d.lo
	case x >= float64(d.hi):
		return d.hi
	case d.list != nil:
		i, _ := slices.BinarySearch(d.list, int(math.Ceil(x)))
		if i > 0 && x-float64(d.list[i-1]) < float64(d.list[i])-x {
			i--
		}
		return d.list[i]
	case d.step > 1:
		return d.lo + d.step*int(math.Round((x-float64(d.lo))/float64(d.step)))
	}
	const digits = 3
	unit := math.Pow10(max(int(math.Log10(max(math.Abs(x), 1)))+1-digits, 0))
	return min(max(int(unit*math.Round(x/unit)), d.lo), d.hi)
}

// first returns about n values to begin with, in ascending order.
func (d domain) first(current, n int) []int {
	if d.list != nil {
		n = min(2*n, len(d.list)) // the user has chosen each of them
		values := make([]int, n)
		for i := range values {
			values[i] = d.list[i*(len(d.list)-1)/max(n-1, 1)]
		}
		return values
	}
	lo, hi := d.lo, d.hi
	if d.open {
		const reach = 4
		lo, hi = d.times(current, 1.0/reach), d.times(max(current, 1), reach)
	}
	values := []int{lo, hi}
	for i, x := range search.Grid(lo, hi, n) {
		if d.smooth && lo <= 0 {
			x = lo + (hi-lo)/(n-1)*i
		}
		if x != lo && x != hi {
			values = append(values, d.inPlaceOf(x, current))
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// inPlaceOf returns a value near x: the current one times a power of two if that is close, since much code is
// fastest, or only right, at such sizes.
func (d domain) inPlaceOf(x, current int) int {
	const near = 0.3 // of a doubling
	if x > 0 && current > 0 {
		doublings := math.Log2(float64(x) / float64(current))
		if whole := math.Round(doublings); math.Abs(doublings-whole) < near {
			return d.times(current, math.Exp2(whole))
		}
	}
	return d.nearest(float64(x))
}

// times returns the value that is nearest to a multiple of another.
func (d domain) times(value int, factor float64) int {
	x := float64(value) * factor
	_, fraction := math.Modf(math.Log2(factor))
	if isExact := fraction == 0; isExact && d.step == 1 && x > float64(d.lo) && x < float64(d.hi) {
		return int(x)
	}
	return d.nearest(x)
}

// between returns a value in the middle of two, if there is one and they are more than a factor apart.
func (d domain) between(a, b int, factor float64) (value int, ok bool) {
	middle, isWide := (float64(a)+float64(b))/2, float64(b)-float64(a) > (factor-1)*(float64(d.hi)-float64(d.lo))/2
	if a > 0 {
		middle, isWide = math.Sqrt(float64(a)*float64(b)), float64(b) > factor*float64(a)
	}
	value = d.nearest(middle)
	return value, (isWide || d.list != nil || !d.smooth && a <= 0) && a < value && value < b
}
