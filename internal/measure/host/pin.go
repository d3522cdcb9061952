package host

import "slices"

// choose picks one of the allowed CPUs: a performance core if one is allowed, and among
// those the current one, which the scheduler picked as the idlest.
func choose(allowed, performance []int, current int) int {
	var fast []int
	for _, cpu := range allowed {
		if slices.Contains(performance, cpu) {
			fast = append(fast, cpu)
		}
	}
	if len(fast) > 0 {
		allowed = fast
	}
	if slices.Contains(allowed, current) {
		return current
	}
	return allowed[len(allowed)-1] // the first CPU takes most interrupts
}
