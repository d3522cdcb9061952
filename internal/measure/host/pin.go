package host

import "slices"

// choose picks one of the allowed CPUs: a performance core if one is allowed,
// and among those the current one, which the scheduler picked as the idlest.
func choose(allowed, performance []int, current int) int {
	fast := slices.DeleteFunc(slices.Clone(allowed), func(cpu int) bool { return !slices.Contains(performance, cpu) })
	if len(fast) > 0 {
		allowed = fast
	}
	if slices.Contains(allowed, current) {
		return current
	}
	return allowed[len(allowed)-1] // the first CPU takes most interrupts
}
