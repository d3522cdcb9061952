package param

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/crossover/crossover/internal/gobench/driver"
)

// This file has the method of ordinary runs that share a core.

// preferHeat gives a benchmark that method, if it is likely to be the sharper one for its cost. That is so where
// slices are long, or where each point needs a process anyway. But runs that cannot share a core gain nothing, unless
// a slice is as long as they are.
func (t *tuner) preferHeat(ctx context.Context, l *leaf) {
	const usualArms, worthOfSharing = 9, 4
	rotation := l.rotation
	isSharp := rotation.HasShortSlices() && l.method == inOneProcess && !t.buildsEach()
	if l.method >= inHeats || isSharp || rotation.Shares() && !rotation.HasLongSlices() || t.makeHeat(ctx, l) != nil {
		return
	}
	most := t.costOfRotation(l, usualArms)
	switch {
	case !l.heat.IsAlone():
		most *= worthOfSharing
	case !rotation.HasLongSlices():
		return
	}
	if l.heat.Forecast(usualArms) <= most {
		l.method = inHeats
	}
}

// makeHeat calibrates a benchmark's heat, if it has none yet.
func (t *tuner) makeHeat(ctx context.Context, l *leaf) error {
	built, err := t.program(ctx, l.pkg, t.start())
	if err == nil && l.heat == nil {
		l.heat, err = driver.New(t.options(), t.workspace).NewHeat(ctx, built.Binary, l.name, l.took)
	}
	return err
}

// timeInHeat returns a round of some points. Each core takes one, so the others are kept for the next calls.
func (t *tuner) timeInHeat(ctx context.Context, l *leaf, points []point) ([]driver.Figures, error) {
	if figures := l.takeSpare(points); figures != nil {
		return figures, nil
	}
	if err := t.makeHeat(ctx, l); err != nil {
		return nil, drop{point: t.start(), why: err}
	}
	arms, release, err := t.startingArms(ctx, l, points)
	if err != nil {
		return nil, err
	}
	defer release()
	var entrants []driver.Entrant
	for i, arm := range arms {
		entrants = append(entrants, driver.Entrant{Name: fmt.Sprint(points[i]), Binary: arm.Binary})
	}
	most := racePasses
	if t.buildsEach() { // whose rounds each need a layout of their own
		most = 1
	}
	rounds, err := l.heat.Time(ctx, entrants, most)
	if failure, failed := errors.AsType[*driver.ArmError](err); failed {
		return nil, drop{point: points[failure.Arm], why: failure.Err}
	}
	if len(rounds) == 0 {
		return nil, nil
	}
	l.sparePoints, l.spares = points, rounds[1:]
	return rounds[0], nil
}

// takeSpare returns a round that has not been used yet, if there is one with all of some points.
func (l *leaf) takeSpare(points []point) (figures []driver.Figures) {
	for _, p := range points {
		arm := slices.IndexFunc(l.sparePoints, func(other point) bool { return slices.Equal(p, other) })
		if arm < 0 || len(l.spares) == 0 {
			return nil
		}
		figures = append(figures, l.spares[0][arm])
	}
	l.spares = l.spares[1:]
	return figures
}
