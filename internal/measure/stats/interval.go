package stats

import (
	"math"

	morestats "github.com/aclements/go-moremath/stats"

	"github.com/crossover/crossover/harness/result"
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

// Bounded reports whether there were enough observations for a finite interval.
func (i Interval) Bounded() bool { return !math.IsInf(i.Radius, 1) }

// Ratio turns an interval of the logarithm of a ratio into one of the ratio.
func (i Interval) Ratio() result.Ratio {
	return result.Ratio{Estimate: math.Exp(i.Estimate), Low: math.Exp(i.Low()), High: math.Exp(i.High())}
}

// finest is the least radius claimed for a measured ratio. Timings that a coarse clock
// rounds alike have no variance, but are not exact.
const finest = 0.0005

// StandardError returns that of the mean.
func (s Summary) StandardError() float64 { return math.Sqrt(s.variance) }

// Needs returns about how many observations in all would bring the radius down to a goal, if their spread
// stays as it is. It is +Inf for a goal that is out of reach.
func (s Summary) Needs(radius, risk float64) float64 {
	const step, most = 1.1, 1e7
	for n := 2.0; n < most && radius >= finest; n = math.Ceil(n * step) {
		kept := n * s.kept / float64(s.fewest)
		projected := Summary{variance: s.variance * s.kept / kept, freedom: kept - 1, kept: kept}
		if kept >= 2 && projected.Interval(risk).Radius <= radius {
			return n
		}
	}
	return math.Inf(1)
}

// Interval returns the confidence sequence's interval at this sample size.
//
// Put a normal prior of precision c on the mean in units of the deviation. The likelihood
// ratio of Student's statistic t with ν degrees of freedom is then
//
//	√g · ((1 + t²/ν) / (1 + g·t²/ν))^((ν+1)/2),  g = c/(n+c)
//
// which is a martingale, so it ever reaches 1/risk with chance at most risk. Solving for t
// gives the radius. Wang and Ramdas derive it in "Anytime-valid t-tests and confidence
// sequences for Gaussian means with unknown variance" (arXiv:2310.03722).
func (s Summary) Interval(risk float64) Interval {
	// A wide prior, of two deviations, lets a few observations decide a large difference.
	const c = 0.25
	unbounded := Interval{s.Mean, math.Inf(1)}
	if math.IsInf(s.variance, 1) {
		return unbounded
	}
	if s.exact() {
		return Interval{}
	}
	g := c / (s.kept + c)
	q := math.Pow(risk*risk*g, 1/(s.freedom+1))
	if q <= g {
		return unbounded
	}
	return Interval{s.Mean, max(math.Sqrt(s.variance*s.freedom*(1-q)/(q-g)), finest)}
}

// RadiusOf returns the radius for the mean of that many other observations, if they spread as those of s do. The risk
// is for each end. Like [Replication], it holds for one look.
func (s Summary) RadiusOf(count int, risk float64) float64 {
	if s.freedom < 1 {
		return math.Inf(1)
	}
	if s.variance == 0 {
		return 0
	}
	t := morestats.InvCDF(morestats.TDist{V: s.freedom})(1 - risk)
	return t * s.Deviation() / math.Sqrt(float64(count))
}

// Student returns the usual interval, with that risk. Like [Replication], it holds for one look. It nearly holds for
// the first at which it is narrow enough too, since that depends on the spread and not on the mean.
func (s Summary) Student(risk float64) Interval {
	if s.freedom < 1 {
		return Interval{s.Mean, math.Inf(1)}
	}
	t := morestats.InvCDF(morestats.TDist{V: s.freedom})(1 - risk/2)
	return Interval{s.Mean, max(t*s.StandardError(), finest)}
}

// Deviation returns the standard deviation that the observations of one group would have, if they were normal.
func (s Summary) Deviation() float64 { return math.Sqrt(s.variance * float64(max(s.fewest, 1))) }

// Replication returns the interval that the mean of another sample like xs falls into, with that risk. Each observation
// counts for that weight of an independent one. Unlike the other intervals here it holds for one sample size, which
// must not depend on what was seen.
func Replication(xs []float64, weight, risk float64) Interval {
	s := Mean(xs)
	if s.kept < 2 {
		return Interval{s.Mean, math.Inf(1)}
	}
	t := morestats.InvCDF(morestats.TDist{V: s.freedom})(1 - risk/2)
	return Interval{s.Mean, t * math.Sqrt(2*s.variance/weight)}
}
