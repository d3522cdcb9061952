package param

import (
	"context"
	"fmt"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/table"
)

// tree returns the source with the knob at a value.
func (t *tuner) tree(value int) (build.Tree, error) {
	if value == t.decl.value {
		return t.workspace.WorkingTree(), nil
	}
	name := "the source with " + t.decl.setTo(value)
	return t.workspace.EditedTree(name, t.decl.path, t.decl.sourceWith(value))
}

// build returns a binary for each package of benchmarks.
func (t *tuner) build(ctx context.Context, value int) ([]*build.Binary, error) {
	fmt.Fprintln(t.log, "building", t.decl.setTo(value))
	start := t.clock()
	defer func() { t.buildTime = t.clock() - start }()
	tree, err := t.tree(value)
	if err != nil {
		return nil, err
	}
	var binaries []*build.Binary
	for _, p := range t.packages {
		binary, err := tree.Link(ctx, p, build.PlainLayout)
		if err != nil {
			return nil, fmt.Errorf("does not compile:\n%w", err)
		}
		binaries = append(binaries, binary)
	}
	return binaries, nil
}

// admit builds the values that are new, in order: at least the first few, and then more
// while there is time.
func (t *tuner) admit(ctx context.Context, values []int, atLeast int, until race.Deadline) error {
	for i, value := range values {
		if _, tried := t.binaries[value]; tried {
			continue
		}
		if i >= atLeast && t.buildTime > until.Left() {
			break
		}
		binaries, err := t.build(ctx, value)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			t.drop(value, err)
		default:
			t.binaries[value] = binaries
		}
	}
	return nil
}

// drop takes a value out of the search.
func (t *tuner) drop(value int, why error) {
	t.binaries[value] = nil
	t.dropped = append(t.dropped, Dropped{Value: value, Reason: why.Error()})
	table.PlainLines(t.log, fmt.Sprintf("warning: dropping %s: %v", t.decl.setTo(value), why))
}

// candidates returns the values that are built and not dropped, in ascending order.
func (t *tuner) candidates() []int {
	var values []int
	for value, binaries := range t.binaries {
		if binaries != nil {
			values = append(values, value)
		}
	}
	slices.Sort(values)
	return values
}
