package param

import (
	"context"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// This file gives a program the values of a point: while it runs, or before it starts.

// switchedArms returns an arm for each point that sets the variables of a running program.
func (t *tuner) switchedArms(ctx context.Context, l *leaf, points []point) (arms []driver.Arm, _ func(), _ error) {
	for _, p := range points {
		built, err := t.program(ctx, l.pkg, p)
		if err != nil {
			return nil, nil, err
		}
		arms = append(arms, t.switched(built, p, points))
	}
	return arms, func() {}, nil
}

// startingArms returns an arm for each point whose binary has it from the start. release must follow.
func (t *tuner) startingArms(
	ctx context.Context, l *leaf, points []point,
) (arms []driver.Arm, release func(), _ error) {
	var releases []func()
	release = func() {
		for _, one := range releases {
			one()
		}
	}
	for _, p := range points {
		built, err := t.program(ctx, l.pkg, p)
		if err != nil {
			release()
			return nil, nil, err
		}
		binary, releaseOne, err := t.startingAt(built, p)
		if err != nil {
			release()
			return nil, nil, err
		}
		arms, releases = append(arms, driver.Arm{Binary: binary}), append(releases, releaseOne)
	}
	return arms, release, nil
}

func (t *tuner) locateVariables(p *program) error {
	anchor := agent.Anchor(t.base.Target())
	prefix := objfile.Prefix(t.source.ImportPath)
	suffixes := []string{anchor}
	for i, k := range t.knobs {
		suffixes = append(suffixes, "."+numbers.HolderName(i))
		for _, name := range k.Variables() {
			suffixes = append(suffixes, "."+name)
		}
	}
	found, err := objfile.Locate(p.Path, suffixes...)
	byName := map[string]objfile.Located{}
	for _, symbol := range found {
		byName[symbol.Name] = symbol
	}
	p.anchor = byName[anchor].Address
	p.holders, p.globals = map[int]objfile.Located{}, map[int][]objfile.Located{}
	for i, k := range t.knobs {
		for _, pkg := range []string{prefix, strings.TrimSuffix(prefix, ".") + "_test."} {
			holder, ok := byName[pkg+numbers.HolderName(i)]
			if !ok {
				continue
			}
			p.holders[i] = holder
			for _, name := range k.Variables() {
				if own, ok := byName[pkg+name]; ok {
					p.globals[i] = append(p.globals[i], own)
				}
			}
		}
	}
	return err
}

// switched returns the arm that sets a program's variables to a point while it runs. It sets only the knobs in which
// some points differ.
func (t *tuner) switched(p *program, values point, among []point) driver.Arm {
	arm := driver.Arm{Binary: p.Binary}
	store := func(at objfile.Located, bytes []byte) {
		arm.Stores = append(arm.Stores, inside.Store{Offset: int64(at.Address - p.anchor), Bytes: string(bytes)})
	}
	for i, holder := range p.holders {
		if !slices.ContainsFunc(among, func(other point) bool { return other[i] != t.knobs[i].Current }) {
			continue
		}
		number := t.knobs[i].Number(values[i])
		store(holder, number.Bytes(numbers.HolderSize))
		for _, global := range p.globals[i] {
			store(global, number.Bytes(global.Size))
		}
	}
	return arm
}

// startingAt returns a binary whose variables are at a point from the start. release must follow.
func (t *tuner) startingAt(p *program, values point) (b *build.Binary, release func(), err error) {
	patches := map[int64][]byte{}
	for i, holder := range p.holders {
		switch {
		case values[i] == t.knobs[i].Current:
		case slices.Contains(t.probes, p):
			patches[holder.Offset] = numbers.ProbeBytes(values[i])
		default:
			patches[holder.Offset] = t.knobs[i].Number(values[i]).Bytes(numbers.HolderSize)
		}
	}
	if len(patches) == 0 {
		return p.Binary, func() {}, nil
	}
	b, err = t.base.Patched(p.Binary, patches)
	return b, b.Remove, err
}
