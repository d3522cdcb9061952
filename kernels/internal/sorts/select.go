package sorts

import "cmp"

// Select moves the element of rank k to s[k], with none greater before it and
// none less after it.
func Select[E cmp.Ordered](c *Cutoffs, s []E, k int) {
	if len(s) < c.Select {
		Sort(c, s)
		return
	}
	onKeys(c, s, task{choose: true, k: k})
}

// quickselect splits s round a pivot, and goes on in the part that holds k:
//
//	T(n) = T(n/2) + O(n) = O(n)
//
// Sampled pivots may pass over four times the elements in all. After that each
// pivot is a median of medians, which leaves at most 7/10 of them:
//
//	T(n) = T(n/5) + T(7n/10) + O(n) = O(n)
func (r *sorter[E]) quickselect(s []E, k int) {
	var least floor[E]
	for allowance := 4 * float64(len(s)); len(s) >= r.Select; {
		var pivot E
		sure := allowance < 0 && len(s) >= 5
		if allowance -= float64(len(s)); sure {
			pivot = r.medianOfMedians(s)
		} else {
			// Aim a little past k, towards the middle, to leave it in the small part.
			margin := len(s) / 10
			pivot = r.pivot(s, min(max(len(s)/2, k-margin), k+margin))
		}
		if !least.known || pivot != least.value {
			below := r.partition(s, pivot, false)
			if k < below {
				s = s[:below]
				continue
			}
			if s, k, least = s[below:], k-below, (floor[E]{pivot, true}); !sure {
				continue
			}
		}
		equal := r.partition(s, pivot, true)
		if k < equal {
			return
		}
		s, k = s[equal:], k-equal
	}
	Sort(r.Cutoffs, s)
}

// medianOfMedians gathers the median of each five at the front, and selects theirs.
func (r *sorter[E]) medianOfMedians(s []E) E {
	r.count(len(s))
	groups := len(s) / 5
	for i := range groups {
		five := s[5*i : 5*i+5]
		insertionSort(five, five)
		s[i], five[2] = five[2], s[i]
	}
	r.quickselect(s[:groups], groups/2)
	return s[groups/2]
}
