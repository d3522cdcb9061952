// Package stats turns paired timings into intervals that hold under spikes and
// however often they are looked at.
//
// The observations are logarithms of ratios of timings taken side by side, so
// drift has already cancelled. Spikes are removed by trimming. The intervals are
// confidence sequences: the chance that any of them misses, over all sample
// sizes, is at most alpha, so a caller may stop as soon as it likes what it sees.
package stats

import (
	"math"
	"slices"
)

// An Interval is an estimate and the radius of its confidence interval.
type Interval struct {
	Estimate float64
	Radius   float64 // +Inf if there are too few observations
}

// Low returns the lower end.
func (i Interval) Low() float64 { return i.Estimate - i.Radius }

// High returns the upper end.
func (i Interval) High() float64 { return i.Estimate + i.Radius }

// A Summary describes one group of observations. The zero Summary is a mean
// that is known to be exactly zero.
type Summary struct {
	Mean     float64
	variance float64 // of Mean
	freedom  float64 // degrees of freedom of variance
	n        float64 // observations that count
}

// Trimmed summarises xs, which it sorts, by the mean of the middle half, with
// the variance that Tukey and McLaughlin derive from the winsorized sample.
func Trimmed(xs []float64) Summary {
	slices.Sort(xs)
	// The variance of a middle of two or three values is too often near zero.
	return trim(xs, min(len(xs)/4, max(len(xs)-3, 0)/2))
}

func trim(xs []float64, cut int) Summary {
	if len(xs) == 0 {
		return Summary{variance: math.Inf(1)}
	}
	middle := xs[cut : len(xs)-cut]
	if len(middle) == 1 {
		return Summary{Mean: middle[0], variance: math.Inf(1)}
	}
	var total, squares float64
	for _, x := range middle {
		total += x
	}
	lo, hi, h := middle[0], middle[len(middle)-1], float64(len(middle))
	winsorized := (total + float64(cut)*(lo+hi)) / float64(len(xs))
	for _, x := range xs {
		d := min(max(x, lo), hi) - winsorized
		squares += d * d
	}
	return Summary{Mean: total / h, variance: squares / (h * (h - 1)), freedom: h - 1, n: h}
}

// Average summarises the mean of independent groups, each of equal weight, with
// the degrees of freedom of Welch and Satterthwaite.
func Average(groups []Summary) Summary {
	var all Summary
	var spread, freedom float64
	for _, g := range groups {
		all.Mean += g.Mean
		all.variance += g.variance
		all.n += g.n
		freedom += g.freedom
		if g.freedom > 0 {
			spread += g.variance * g.variance / g.freedom
		}
	}
	all.freedom = freedom
	if spread > 0 && !math.IsInf(all.variance, 1) {
		all.freedom = all.variance * all.variance / spread
	}
	count := float64(max(len(groups), 1))
	all.Mean /= count
	all.variance /= count * count
	return all
}

// finest is the least radius claimed for a measured ratio. Timings that a coarse
// clock rounds alike have no variance, but are not exact.
const finest = 0.0005

// Interval returns the confidence sequence's interval at this sample size.
//
// Put a normal prior of precision c on the mean in units of the deviation. The
// likelihood ratio of Student's statistic t with ν degrees of freedom is then
//
//	√g · ((1 + t²/ν) / (1 + g·t²/ν))^((ν+1)/2),  g = c/(n+c)
//
// which is a martingale, so it ever reaches 1/alpha with chance at most alpha.
// Solving for t gives the radius.
func (s Summary) Interval(alpha float64) Interval {
	const c = 0.25
	if math.IsInf(s.variance, 1) {
		return Interval{s.Mean, math.Inf(1)}
	}
	if s.n == 0 {
		return Interval{}
	}
	g := c / (s.n + c)
	q := math.Pow(alpha*alpha*g, 1/(s.freedom+1))
	if q <= g {
		return Interval{s.Mean, math.Inf(1)}
	}
	return Interval{s.Mean, max(math.Sqrt(s.variance*s.freedom*(1-q)/(q-g)), finest)}
}

// Median returns the median of xs, which it sorts, or 0 if there are none.
func Median(xs []float64) float64 {
	if len(xs) == 0 {
		return 0
	}
	slices.Sort(xs)
	return (xs[(len(xs)-1)/2] + xs[len(xs)/2]) / 2
}

// Mean summarises xs by their plain mean, for observations that are each robust
// already, and whose spread must count in full.
func Mean(xs []float64) Summary { return trim(slices.Sorted(slices.Values(xs)), 0) }

// Slope summarises the slope of the least-squares line through some points. Its
// variance comes from their scatter about the line.
func Slope(xs, ys []float64) Summary {
	n := float64(len(xs))
	var meanX, meanY, xx, xy, yy float64
	for i := range xs {
		meanX, meanY = meanX+xs[i]/n, meanY+ys[i]/n
	}
	for i := range xs {
		dx, dy := xs[i]-meanX, ys[i]-meanY
		xx, xy, yy = xx+dx*dx, xy+dx*dy, yy+dy*dy
	}
	if n < 3 || xx == 0 {
		return Summary{variance: math.Inf(1)}
	}
	return Summary{Mean: xy / xx, variance: max(yy-xy*xy/xx, 0) / (n - 2) / xx, freedom: n - 2, n: n}
}
