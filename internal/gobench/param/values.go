package param

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/measure/search"
)

// Values is the set of values to try: a range with a step, or a list.
type Values struct {
	lo, hi, step int
	list         []int
}

// ParseValues parses LO:HI, LO:HI:STEP or A,B,C.
func ParseValues(text string) (Values, error) {
	wrong := fmt.Errorf("--values is %q; want LO:HI, LO:HI:STEP with LO ≤ HI and a positive step, or a list such as 8,16,32", text)
	separator := ","
	if strings.Contains(text, ":") {
		separator = ":"
	}
	var numbers []int
	for field := range strings.SplitSeq(text, separator) {
		n, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil {
			return Values{}, wrong
		}
		numbers = append(numbers, n)
	}
	if separator == "," {
		list := slices.Compact(slices.Sorted(slices.Values(numbers)))
		return Values{lo: list[0], hi: list[len(list)-1], list: list}, nil
	}
	v := Values{lo: numbers[0], hi: numbers[1], step: append(numbers, 1)[2]}
	if len(numbers) > 3 || v.lo > v.hi || v.step < 1 || v.hi-v.lo < 0 {
		return Values{}, wrong
	}
	v.hi -= (v.hi - v.lo) % v.step
	return v, nil
}

// spread returns up to n of the values from lo to hi, in ascending order.
func (v Values) spread(lo, hi, n int) (values []int) {
	lo, hi = max(lo, v.lo), min(hi, v.hi)
	if v.list != nil {
		within := slices.DeleteFunc(slices.Clone(v.list), func(x int) bool { return x < lo || x > hi })
		for i := range min(n, len(within)) {
			values = append(values, within[i*(len(within)-1)/max(min(n, len(within))-1, 1)])
		}
		return values
	}
	// In steps from zero, so that the spacing is logarithmic in the values.
	origin := max(v.lo/v.step, 0)
	first, last := (lo-v.lo+v.step-1)/v.step, (hi-v.lo)/v.step
	if lo > hi || first > last {
		return nil
	}
	for _, steps := range search.Grid(origin+first, origin+last, n) {
		values = append(values, v.lo+(steps-origin)*v.step)
	}
	return values
}
