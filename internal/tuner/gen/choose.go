package gen

import (
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/param"
	"github.com/crossover/crossover/internal/profile"
)

// A curve is what one machine knows of a threshold, in the scale of its knob.
type curve struct {
	machine profile.Machine
	tuned   int
	values  []int // in ascending order
	costs   []float64
	barred  []int
}

func curveOf(m profile.Machine, stored param.Stored, k *numbers.Knob) (c curve, err error) {
	c.machine = m
	if c.tuned, err = stored.ValueFor(k); err != nil {
		return c, err
	}
	for _, cost := range stored.Costs {
		value, _ := k.Scale.From(int(cost.Value), stored.Unit)
		c.values, c.costs = append(c.values, value), append(c.costs, cost.Cost)
	}
	for _, barred := range stored.Barred {
		value, _ := k.Scale.From(int(barred), stored.Unit)
		c.barred = append(c.barred, value)
	}
	return c, nil
}

// costAt returns that of a value over that of the tuned one. Between two that were timed it is the greater of theirs,
// since a threshold's cost moves in steps. It is +Inf for a value that is barred, or of which nothing is known.
func (c curve) costAt(value int) float64 {
	if value == c.tuned {
		return 1
	}
	overLeast := func(value int) float64 {
		switch i, wasTimed := slices.BinarySearch(c.values, value); {
		case slices.Contains(c.barred, value):
		case wasTimed:
			return c.costs[i]
		case i > 0 && i < len(c.values):
			return max(c.costs[i-1], c.costs[i])
		}
		return math.Inf(1)
	}
	if own := overLeast(c.tuned); !math.IsInf(own, 1) {
		return overLeast(value) / own
	}
	return overLeast(value)
}

// A compromise is one value for several machines.
type compromise struct {
	value int
	cost  float64         // on the machine where it is worst, over that of the machine's own value
	worst profile.Machine // that machine
}

// leastWorst returns the value whose worst cost on some machines is least. A value that was only raced must gain 0.5%
// on the source's and on the tuned ones, which have passed the tests and the gate somewhere.
func leastWorst(curves []curve, written int) compromise {
	const margin = 1.005
	try := func(value int) (c compromise) {
		c.value = value
		for _, on := range curves {
			if cost := on.costAt(value); cost > c.cost {
				c.cost, c.worst = cost, on.machine
			}
		}
		return c
	}
	best := try(curves[0].tuned)
	for _, on := range curves {
		if c := try(on.tuned); c.cost < best.cost {
			best = c
		}
	}
	if c := try(written); c.cost < best.cost || math.IsInf(best.cost, 1) {
		best = c
	}
	toBeat := best.cost / margin
	for _, on := range curves {
		for _, value := range on.values {
			if c := try(value); c.cost < toBeat && len(curves) > 1 {
				best, toBeat = c, c.cost
			}
		}
	}
	return best
}
