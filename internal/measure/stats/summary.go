// Package stats turns paired timings into intervals that hold under spikes, however
// often they are looked at.
//
// An observation is the logarithm of a ratio of two timings that were taken side by side,
// so the machine's drift has already cancelled. A group of observations becomes a
// [Summary] by [Trimmed], which removes spikes, or by [Mean]. [Average] joins independent
// groups, such as those of several sizes, and [Summary.Interval] gives the interval.
//
// The intervals are confidence sequences: the chance that any of them misses, over all
// sample sizes, is at most the risk. So a caller may stop as soon as it likes what it sees.
package stats

import (
	"math"
	"slices"
)

// A Summary describes one group of observations. The zero Summary is a mean that is known
// to be exactly zero, as that of an arm against itself is.
type Summary struct {
	Mean     float64
	variance float64 // of Mean
	freedom  float64 // degrees of freedom of variance
	kept     float64 // observations that count, after trimming
	fewest   int     // observations in the smallest of its groups, before trimming
}

// Unknown is the Summary of no observations.
func Unknown() Summary { return Summary{variance: math.Inf(1)} }

// exact reports whether the mean is known without measuring.
func (s Summary) exact() bool { return s.kept == 0 && s.variance == 0 }

// HasAtLeast reports whether each group in s has that many observations, or needs none.
func (s Summary) HasAtLeast(observations int) bool {
	return s.exact() || s.fewest >= observations
}

// Trimmed summarises xs, which it sorts, by the mean of the middle half, with the variance
// that Tukey and McLaughlin derive from the winsorized sample.
func Trimmed(xs []float64) Summary { return TrimmedTo(xs, LeastMiddle) }

// LeastMiddle is the fewest observations that Trimmed keeps. The variance of fewer is too often
// near zero.
const LeastMiddle = 3

// TrimmedTo is Trimmed, but trims less if the middle would have fewer observations than that.
func TrimmedTo(xs []float64, leastMiddle int) Summary {
	slices.Sort(xs)
	return trim(xs, min(len(xs)/4, max(len(xs)-leastMiddle, 0)/2))
}

// Mean summarises xs by their plain mean, for observations that are each robust already,
// and whose spread must count in full.
func Mean(xs []float64) Summary { return trim(slices.Sorted(slices.Values(xs)), 0) }

// LightlyTrimmed is Mean without the least and the greatest tenth, for observations of which a few lie far out.
func LightlyTrimmed(xs []float64) Summary {
	const roundedUpFrom = 8 // fewer have none to spare
	return trim(slices.Sorted(slices.Values(xs)), (len(xs)+10-roundedUpFrom)/10)
}

// Alternating is LightlyTrimmed for observations that take turns between two conditions of equal weight. A
// difference between the two is then no error of their mean, so it is taken out, at the cost of a degree of freedom.
func Alternating(xs []float64) Summary {
	const fewest = 10 // fewer cannot spare it
	if len(xs) < fewest {
		return LightlyTrimmed(xs)
	}
	var groups [2][]float64
	for i, x := range xs {
		groups[i%2] = append(groups[i%2], x)
	}
	half := (Trimmed(groups[0]).Mean - Trimmed(groups[1]).Mean) / 2
	shifts := [2]float64{-half, half}
	level := make([]float64, len(xs))
	for i, x := range xs {
		level[i] = x + shifts[i%2]
	}
	s := LightlyTrimmed(level)
	s.variance *= s.freedom / (s.freedom - 1)
	s.freedom--
	return s
}

// trim summarises sorted values without the first and the last cut of them.
func trim(xs []float64, cut int) Summary {
	if len(xs) == 0 {
		return Unknown()
	}
	middle := xs[cut : len(xs)-cut]
	if len(middle) == 1 {
		return Summary{Mean: middle[0], variance: math.Inf(1), fewest: len(xs)}
	}
	var total float64
	for _, x := range middle {
		total += x
	}
	lo, hi := middle[0], middle[len(middle)-1]
	winsorized := (total + float64(cut)*(lo+hi)) / float64(len(xs))
	var squares float64
	for _, x := range xs {
		d := min(max(x, lo), hi) - winsorized
		squares += d * d
	}
	kept := float64(len(middle))
	return Summary{
		Mean:     total / kept,
		variance: squares / (kept * (kept - 1)),
		freedom:  kept - 1,
		kept:     kept,
		fewest:   len(xs),
	}
}

// Average summarises the mean of independent groups, each of equal weight.
func Average(groups []Summary) Summary { return Weighted(groups, func(int) float64 { return 1 }) }

// Weighted summarises a weighted mean of independent groups, with the degrees of freedom of Welch and Satterthwaite.
func Weighted(groups []Summary, weightOf func(group int) float64) Summary {
	var all Summary
	var spread, total float64
	for i, g := range groups {
		weight := weightOf(i)
		total += weight
		if g.exact() {
			continue
		}
		g.Mean *= weight
		g.variance *= weight * weight
		if all.exact() || g.fewest < all.fewest {
			all.fewest = g.fewest
		}
		all.Mean += g.Mean
		all.variance += g.variance
		all.kept += g.kept
		all.freedom += g.freedom
		if g.freedom > 0 {
			spread += g.variance * g.variance / g.freedom
		}
	}
	if spread > 0 && !math.IsInf(all.variance, 1) {
		all.freedom = all.variance * all.variance / spread
	}
	if total > 0 {
		all.Mean /= total
		all.variance /= total * total
	}
	return all
}

// Sum summarises the sum of two independent means.
func Sum(a, b Summary) Summary {
	s := Average([]Summary{a, b})
	s.Mean, s.variance = 2*s.Mean, 4*s.variance
	return s
}

// Lend summarises the mean of some other observations, which are too few to show their own spread. They are taken to
// spread as those of s do, or as they do themselves if that is more.
func (s Summary) Lend(xs []float64) Summary {
	lent := Mean(xs)
	variance := s.variance * float64(s.fewest) / float64(len(xs))
	if len(xs) > 1 {
		variance = max(variance, lent.variance)
	}
	lent.variance, lent.freedom, lent.kept = variance, s.freedom, s.kept
	return lent
}

// Median returns the median of xs, which it sorts, or 0 if there are none.
func Median(xs []float64) float64 {
	if len(xs) == 0 {
		return 0
	}
	slices.Sort(xs)
	return (xs[(len(xs)-1)/2] + xs[len(xs)/2]) / 2
}

// Slope summarises the slope of the least-squares line through some points. Its variance
// comes from their scatter about the line.
func Slope(xs, ys []float64) Summary {
	n := float64(len(xs))
	var meanX, meanY float64
	for i := range xs {
		meanX += xs[i] / n
		meanY += ys[i] / n
	}
	var xx, xy, yy float64
	for i := range xs {
		dx, dy := xs[i]-meanX, ys[i]-meanY
		xx += dx * dx
		xy += dx * dy
		yy += dy * dy
	}
	freedom := n - 2 // a line takes two
	if freedom < 1 || xx == 0 {
		return Unknown()
	}
	return Summary{
		Mean:     xy / xx,
		variance: max(yy-xy*xy/xx, 0) / freedom / xx,
		freedom:  freedom,
		kept:     n,
		fewest:   len(xs),
	}
}
