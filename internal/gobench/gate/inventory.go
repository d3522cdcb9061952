package gate

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
)

// An inventory is the benchmarks of one binary.
type inventory struct {
	leaves []string
	faults map[string]error // of those that fail or skip, at any level
}

// takeInventory runs each benchmark once to find its leaves, or lists only the top level.
func (g *gate) takeInventory(ctx context.Context, b *build.Binary, topOnly bool) (inventory, error) {
	tops, err := g.List(ctx, b, g.Bench)
	if topOnly || err != nil {
		return inventory{leaves: tops}, err
	}
	found := inventory{faults: map[string]error{}}
	for _, top := range tops {
		leaves, faults := g.Discover(ctx, b, top, g.Bench)
		found.leaves = append(found.leaves, leaves...)
		maps.Copy(found.faults, faults)
	}
	return found, ctx.Err()
}

func (v inventory) ran(name string) bool { return slices.Contains(v.leaves, name) }

// faultOf returns why a benchmark did not run: its own fault, or one above it.
func (v inventory) faultOf(name string) error {
	for !v.ran(name) {
		end := strings.LastIndex(name, "/")
		if v.faults[name] != nil || end < 0 {
			return v.faults[name]
		}
		name = name[:end]
	}
	return nil
}

// allNames returns each name in the inventories once, in their order.
func allNames(inventories ...inventory) []string {
	var names []string
	seen := map[string]bool{}
	for _, v := range inventories {
		for _, name := range slices.Concat(v.leaves, slices.Sorted(maps.Keys(v.faults))) {
			if !seen[name] {
				seen[name] = true
				names = append(names, name)
			}
		}
	}
	return names
}
