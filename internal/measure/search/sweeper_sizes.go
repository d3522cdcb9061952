package search

import (
	"math"
	"slices"
)

// This file chooses the sizes that a sweep adds: within its crossings, and past its ends.

const (
	// knownTo is the ratio of its ends at which a crossing needs no more sizes.
	knownTo = 1.1

	// A candidate that loses by this much on both sides of a new size is left out there, where it might take long.
	farBehind = 1

	// The limits on what is added: to one crossing, and after which the code is taken to want only its own sizes.
	mostAdded, mostRefused = 14, 6
)

// moreSizes returns the sizes to add, with their arms.
func (s *Sweeper) moreSizes(sheet *sheet) map[int][]int {
	contested := sheet.contested()
	if s.Reach[1] == 0 || len(contested) == 0 {
		return nil
	}
	added, refused := 0, 0
	for size, arms := range s.entered {
		if !sheet.isGiven(size) {
			added++
		}
		if !sheet.isGiven(size) && len(arms) < 2 {
			refused++
		}
	}
	handovers := sheet.handovers()
	if refused >= mostRefused || added >= mostAdded*(len(handovers)+1) {
		return nil
	}

	round := roundingFor(sheet.Sizes, refused)
	sizes := map[int][]int{}
	for _, h := range handovers {
		for _, size := range s.within(sheet, h, round) {
			sizes[size] = insert(insert(mayWinAt(contested, size), h.from), h.to)
		}
	}
	backward := slices.Clone(contested)
	slices.Reverse(backward)
	for _, outward := range [][]placing{contested, backward} {
		if size, arms := s.beyond(sheet, outward, round); len(arms) > 1 {
			sizes[size] = arms
		}
	}
	return sizes
}

// A rounding returns a size that the code may take, near x: below it, above it or either, as math.Floor, Ceil or Round
// say.
type rounding func(x float64, toWhole func(float64) float64) int

// roundingFor takes code that has refused a size to want whole blocks, and if it refuses those too, perhaps powers of
// two.
func roundingFor(given []int, refused int) rounding {
	const refusedBlocks = 3
	isOther := func(size int) bool { return size&(size-1) != 0 }
	if refused >= refusedBlocks && !slices.ContainsFunc(given, isOther) {
		return func(x float64, toWhole func(float64) float64) int { return int(math.Exp2(toWhole(math.Log2(x)))) }
	}
	step := 1
	if refused > 0 {
		step = max(greatestDivisor(given), 1)
	}
	return func(x float64, toWhole func(float64) float64) int { return step * int(toWhole(x/float64(step))) }
}

func greatestDivisor(sizes []int) (divisor int) {
	for _, size := range sizes {
		for size != 0 {
			divisor, size = size, divisor%size
		}
	}
	return divisor
}

func (s *Sweeper) isNew(size int) bool {
	_, isEntered := s.entered[size]
	return !isEntered && size >= s.Reach[0] && size <= s.Reach[1]
}

// mayWinAt returns the arms that are not far behind at both neighbours of a size.
func mayWinAt(contested []placing, size int) (arms []int) {
	i := slices.IndexFunc(contested, func(at placing) bool { return at.size > size })
	below, above := contested[i-1], contested[i]

	// The farther apart they are, the more one can gain between them and lose again.
	limit := farBehind + math.Log(float64(above.size)/float64(max(below.size, 1)))/2
	for _, arm := range below.arms {
		if above.has(arm) && min(below.losses[arm].estimate, above.losses[arm].estimate) < limit {
			arms = insert(arms, arm)
		}
	}
	return arms
}

// within returns a size on each side of where a crossing seems to be. A size at the crossing itself would take many
// rounds and decide nothing, so each lies far enough from it for a lead that the noise allows to be seen.
func (s *Sweeper) within(sheet *sheet, h handover, round rounding) (sizes []int) {
	low, high := math.Log(float64(max(h.low(), 1))), math.Log(float64(h.high()))
	width := high - low
	if width <= math.Log(knownTo) {
		return nil
	}
	noise := math.Inf(1)
	for _, end := range []int{h.low(), h.high()} {
		noise = min(noise, sheet.loss(end, h.from, h.to).short.Deviation())
	}
	const errorsInRadius = 5
	visible := max(1.5*MostLoss, errorsInRadius*noise/math.Sqrt(float64(s.mostRounds())))
	slope := (lastOf(h.between).lead.Estimate - h.between[0].lead.Estimate) / width

	// The wider the crossing, the more its curves may bend. At a cliff they say nothing, so it is nearly halved.
	const leastShare, bend = 0.2, 0.1
	centre := min(max(math.Log(h.place()), low+leastShare*width), high-leastShare*width)
	distance := max(0.45*math.Log(knownTo), visible/max(slope, tolerance), bend*width)
	below, above := centre-distance, centre+distance
	if level := h.between[1 : len(h.between)-1]; len(level) > 0 { // these were too near
		below = min(below, (low+math.Log(float64(level[0].Size)))/2)
		above = max(above, (high+math.Log(float64(lastOf(level).Size)))/2)
	}
	leastGain := max(tolerance, min(noise, MostLoss), width/10) // less would take the most rounds, and narrow it least
	add := func(size int) {
		gain := min(math.Log(float64(size))-low, high-math.Log(float64(size)))
		if gain >= leastGain && s.isNew(size) {
			sizes = insert(sizes, size)
		}
	}
	add(round(math.Exp(below), math.Floor))
	add(round(min(math.Exp(above), Farthest), math.Ceil))
	if len(sizes) == 0 && len(h.between) == 2 { // as between 13 and 15
		add(round(math.Exp(centre), math.Round))
	}
	return sizes
}

// beyond returns a size past the last of some placings, and the arms that may win there. It returns only the leader if
// no other is closing in on it fast enough to cross within reach.
func (s *Sweeper) beyond(sheet *sheet, outward []placing, round rounding) (size int, arms []int) {
	const leastApart, leastClosing, leastFactor, mostFactor = 1.4, 0.05, 2, 4
	end := lastOf(outward)
	apart := func(size int) float64 { return math.Abs(math.Log(float64(max(size, 1)) / float64(max(end.size, 1)))) }
	limit, sign := s.Reach[1], 1.0
	if outward[0].size > end.size {
		limit, sign = s.Reach[0], -1
	}
	arms, nearest := []int{end.leader()}, math.Inf(1)
	for _, arm := range end.arms[1:] {
		for _, before := range slices.Backward(outward) {
			if apart(before.size) < math.Log(leastApart) || !before.has(arm) || !before.has(end.leader()) {
				continue
			}
			then, now := sheet.loss(before.size, arm, end.leader()), end.losses[arm]
			closing := then.estimate - now.estimate
			noise := 2 * math.Hypot(then.short.StandardError(), now.short.StandardError())

			// A lead that has only just changed hands has been won by the leader, so its rival was closing too.
			isLevel := !end.isBeaten(arm) && math.Abs(closing) > leastClosing+noise
			toGo := apart(before.size) * now.estimate / closing
			if isLevel || closing > leastClosing+noise && toGo <= apart(limit) {
				arms, nearest = insert(arms, arm), min(nearest, max(toGo, 0))
			}
			break
		}
	}
	factor := min(max(leastApart*math.Exp(nearest), leastFactor), mostFactor)
	size = int(min(max(float64(end.size)*math.Pow(factor, sign), float64(s.Reach[0])), float64(s.Reach[1])))
	if size = round(float64(size), math.Floor); !s.isNew(size) || sign*float64(size-end.size) <= 0 {
		return 0, nil
	}
	return size, arms
}
