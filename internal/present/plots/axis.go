package plots

import (
	"math"

	"gonum.org/v1/plot"
)

const (
	// largestDrawable is far beyond any size, time or ratio that can be measured, and far
	// enough from overflow for the arithmetic of an axis.
	largestDrawable = 1e30

	// An axis is a single point if its ends differ by less than this share of their size.
	sameEnds = 1e-9

	// An axis is wide if its ends differ by more than this factor, and then has ticks only at
	// powers of ten. It is narrow below the other factor, and then needs extra ticks.
	wide   = 300
	narrow = 8

	// mostDecades is how many powers of ten have room for a label.
	mostDecades = 8
)

// drawable reports whether x can have a place on an axis. NaN and the infinities cannot.
func drawable(x float64) bool { return math.Abs(x) <= largestDrawable }

// fitScale chooses the scale and the ticks of an axis that has all its data. The scale is
// logarithmic unless the axis reaches 0.
func fitScale(axis *plot.Axis, label func(float64) string) {
	size := max(math.Abs(axis.Min), math.Abs(axis.Max))
	if axis.Max-axis.Min <= sameEnds*size {
		// Left to itself, package plot would widen the axis by 1, perhaps to 0 or below.
		room := size / 2
		if size == 0 {
			room = 1
		}
		axis.Min -= room
		axis.Max += room
	}
	switch {
	case axis.Min > 0:
		axis.Scale = plot.LogScale{}
		axis.Tick.Marker = logTicks(label)
	case size > wide:
		axis.Scale = signedLogScale{}
		axis.Tick.Marker = signedLogTicks(label)
	default:
		axis.Scale = plot.LinearScale{}
		axis.Tick.Marker = plot.DefaultTicks{}
	}
}

// logTicks labels a few round values of a logarithmic axis, or else its ends.
func logTicks(label func(float64) string) plot.TickerFunc {
	return func(low, high float64) []plot.Tick {
		values := roundValues(low, high)
		if len(values) < 2 {
			values = []float64{low, high}
		}
		return ticksAt(values, label)
	}
}

// roundValues returns a few round numbers from low to high, about evenly spaced in their
// logarithms. It returns none unless both ends are positive and drawable.
func roundValues(low, high float64) []float64 {
	if !(low > 0 && drawable(low) && high >= low && drawable(high)) {
		return nil
	}
	multiples := []float64{1, 2, 5}
	switch {
	case high/low > wide:
		multiples = []float64{1}
	case high/low < narrow:
		multiples = []float64{1, 1.5, 2, 3, 4, 5, 7}
	}
	first := int(math.Floor(math.Log10(low)))
	last := int(math.Ceil(math.Log10(high)))
	stride := 1 + (last-first)/mostDecades

	var values []float64
	for exponent := first; exponent <= last; exponent += stride {
		for _, multiple := range multiples {
			if v := multiple * math.Pow10(exponent); low <= v && v <= high {
				values = append(values, v)
			}
		}
	}
	return values
}

// A signedLogScale is linear near 0, and logarithmic away from it on both sides.
type signedLogScale struct{}

// Normalize returns how far along the axis x lies, from 0 to 1.
func (signedLogScale) Normalize(low, high, x float64) float64 {
	return (math.Asinh(x) - math.Asinh(low)) / (math.Asinh(high) - math.Asinh(low))
}

// signedLogTicks labels 0, and round values on both sides of it.
func signedLogTicks(label func(float64) string) plot.TickerFunc {
	const nearest = 10 // a label nearer to 0 would run into that of 0
	return func(low, high float64) []plot.Tick {
		var values []float64
		for _, v := range roundValues(max(nearest, -high), -low) {
			values = append(values, -v)
		}
		if high >= 0 {
			values = append(values, 0)
		}
		return ticksAt(append(values, roundValues(nearest, high)...), label)
	}
}

func ticksAt(values []float64, label func(float64) string) []plot.Tick {
	var ticks []plot.Tick
	for _, v := range values {
		ticks = append(ticks, plot.Tick{Value: v, Label: label(v)})
	}
	return ticks
}
