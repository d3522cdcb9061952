package host

import "slices"

// fastest returns those of the allowed cores that are performance cores, or all of them if none is.
func fastest(allowed, performance []int) []int {
	fast := slices.DeleteFunc(slices.Clone(allowed), func(core int) bool { return !slices.Contains(performance, core) })
	if len(fast) == 0 {
		return allowed
	}
	return fast
}
