package param

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/measure/search"
)

// Values is the set of values to try: a range with a step, or a list.
type Values struct {
	lo, hi int
	step   int   // of a range
	list   []int // in ascending order; nil for a range
}

// ParseValues parses LO:HI, LO:HI:STEP or A,B,C.
func ParseValues(text string) (Values, error) {
	parse := parseList
	if strings.Contains(text, ":") {
		parse = parseRange
	}
	values, ok := parse(text)
	if !ok {
		return Values{}, fmt.Errorf("--values is %q; want LO:HI, LO:HI:STEP with LO ≤ HI and "+
			"a positive step, or a list such as 8,16,32", text)
	}
	return values, nil
}

func parseList(text string) (Values, bool) {
	list, ok := parseIntegers(text, ",")
	if !ok {
		return Values{}, false
	}
	slices.Sort(list)
	list = slices.Compact(list)
	return Values{lo: list[0], hi: list[len(list)-1], list: list}, true
}

func parseRange(text string) (Values, bool) {
	numbers, ok := parseIntegers(text, ":")
	if !ok || len(numbers) > 3 {
		return Values{}, false
	}
	v := Values{lo: numbers[0], hi: numbers[1], step: 1}
	if len(numbers) == 3 {
		v.step = numbers[2]
	}
	width := v.hi - v.lo // negative, too, if it overflows
	if v.lo > v.hi || width < 0 || v.step < 1 {
		return Values{}, false
	}
	v.hi -= width % v.step
	return v, true
}

func parseIntegers(text, separator string) ([]int, bool) {
	var numbers []int
	for field := range strings.SplitSeq(text, separator) {
		n, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil {
			return nil, false
		}
		numbers = append(numbers, n)
	}
	return numbers, true
}

// spread returns up to n of the values from lo to hi, in ascending order.
func (v Values) spread(lo, hi, n int) []int {
	lo, hi = max(lo, v.lo), min(hi, v.hi)
	if v.list != nil {
		return v.spreadList(lo, hi, n)
	}
	first := (lo - v.lo + v.step - 1) / v.step
	last := (hi - v.lo) / v.step
	if lo > hi || first > last {
		return nil
	}

	// Count steps from zero, so that the spacing is logarithmic in the values.
	origin := max(v.lo/v.step, 0)
	var values []int
	for _, steps := range search.Grid(origin+first, origin+last, n) {
		values = append(values, v.lo+(steps-origin)*v.step)
	}
	return values
}

// spreadList is spread for a list, whose values it spaces evenly by position.
func (v Values) spreadList(lo, hi, n int) []int {
	var within []int
	for _, value := range v.list {
		if lo <= value && value <= hi {
			within = append(within, value)
		}
	}
	if len(within) <= n {
		return within
	}
	values := make([]int, n)
	for i := range values {
		values[i] = within[i*(len(within)-1)/max(n-1, 1)]
	}
	return values
}

// endsFirst orders values so that any first few of them cover the range.
func endsFirst(values []int) []int {
	var ordered []int
	for step := max(len(values)-1, 1); step >= 1; step /= 2 {
		for i := 0; i < len(values); i += step {
			if !slices.Contains(ordered, values[i]) {
				ordered = append(ordered, values[i])
			}
		}
	}
	return ordered
}

// inWidestGaps returns up to n of the values, each as far as can be from the known ones and
// from those chosen before it.
func inWidestGaps(values, known []int, n int) []int {
	var chosen []int
	gap := func(value int) float64 {
		least := math.Inf(1)
		for _, other := range slices.Concat(known, chosen) {
			least = min(least, relativeDistance(float64(value), float64(other)))
		}
		return least
	}
	for len(chosen) < n && len(values) > 0 {
		widest := slices.MaxFunc(values, func(a, b int) int { return cmp.Compare(gap(a), gap(b)) })
		if gap(widest) == 0 {
			break
		}
		chosen = append(chosen, widest)
	}
	return chosen
}

// relativeDistance is a distance in proportion to the values, which is defined at zero too.
func relativeDistance(a, b float64) float64 {
	return math.Abs(a-b) / (1 + math.Abs(a) + math.Abs(b))
}
