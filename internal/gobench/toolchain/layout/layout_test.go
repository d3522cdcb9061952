package layout

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
	"github.com/crossover/crossover/internal/testkit"
)

const quantum = 32

// place does what the linker does, and returns the address of each function.
// One whose name starts with "hot" is aligned to a cache line.
func place(functions []objfile.Placed, padding map[int]uint64) map[string]uint64 {
	addresses := map[string]uint64{}
	var next uint64
	for i, f := range functions {
		next = roundUp(next, alignOf(f))
		addresses[f.Name] = next
		next += (f.Size + padding[i] + quantum - 1) / quantum * quantum
	}
	return addresses
}

func alignOf(f objfile.Placed) uint64 {
	if strings.HasPrefix(f.Name, "hot") {
		return 2 * halfLine
	}
	return quantum
}

// planFor can pad every function but one whose name starts with "C".
func planFor(functions [2][]objfile.Placed, changed map[string]bool) *Plan {
	p := &Plan{quantum: quantum}
	for i := range p.sides {
		s := &side{aligns: map[int]uint64{}, sizes: map[int][]field{}}
		addresses := place(functions[i], nil)
		for j, f := range functions[i] {
			f.Address = addresses[f.Name]
			if s.functions = append(s.functions, f); !strings.HasPrefix(f.Name, "C") {
				s.sizes[j], s.aligns[j] = []field{{}}, alignOf(f)
			}
		}
		p.sides[i] = s
	}
	p.findStops(changed)
	return p
}

func TestSharedFunctionsGetTheSameAddress(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, _ *rand.Rand) {
		size := rapid.Uint64Range(1, 500)
		first := objfile.Placed{Name: "first", Size: 40}
		functions := [2][]objfile.Placed{
			{{Name: "C", Size: size.Draw(t, "size in C")}, first},
			{{Name: "C", Size: size.Draw(t, "new size in C")}, first},
		}
		for i := range rapid.IntRange(1, 30).Draw(t, "functions") {
			heat := rapid.SampledFrom([]string{"", "", "hot"}).Draw(t, "heat")
			f := objfile.Placed{Name: fmt.Sprint(heat, i), Size: size.Draw(t, "size")}
			edit := rapid.SampledFrom([]string{"none", "resized", "added", "removed"}).Draw(t, "edit")
			if edit != "added" {
				functions[0] = append(functions[0], f)
			}
			if edit == "resized" {
				f.Size = size.Draw(t, "new size")
			}
			if edit != "removed" {
				functions[1] = append(functions[1], f)
			}
		}
		padding := planFor(functions, nil).padding(rapid.IntRange(0, 1000).Draw(t, "layout"))
		before, after := place(functions[0], padding[0]), place(functions[1], padding[1])
		for name, address := range before {
			if other, isShared := after[name]; isShared && other != address && name != first.Name {
				t.Fatalf("function %s is at %d and at %d", name, address, other)
			}
		}
	})
}

func TestAChangedFunctionMovesAgainstBothNeighbors(t *testing.T) {
	list := []objfile.Placed{{Name: "a", Size: 32}, {Name: "f", Size: 32}, {Name: "b", Size: 32}}
	p := planFor([2][]objfile.Placed{list, list}, map[string]bool{"f": true})
	const layouts = 20
	before, after := map[uint64]bool{}, map[uint64]bool{}
	for layout := range layouts {
		at := place(list, p.padding(layout)[0])
		before[at["f"]-at["a"]] = true
		after[at["b"]-at["f"]] = true
		if got, want := at["f"]/halfLine%2, uint64(1-layout%2); got != want {
			t.Errorf("layout %d: got half %d of a cache line, want %d", layout, got, want)
		}
	}
	if len(before) < layouts/2 || len(after) < layouts/2 {
		t.Errorf("got %d and %d distances in %d layouts", len(before), len(after), layouts)
	}
}

func TestAMovedFunctionIsNotShared(t *testing.T) {
	list := func(names string) (functions []objfile.Placed) {
		for _, name := range names {
			functions = append(functions, objfile.Placed{Name: string(name)})
		}
		return functions
	}
	got := fmt.Sprint(shared([2][]objfile.Placed{list("abcde"), list("aebcd")}))
	if want := "[[0 0] [1 2] [2 3] [3 4]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestALinkerThatIgnoresThePlanIsNoticed(t *testing.T) {
	var functions [2][]objfile.Placed
	for i := range 30 {
		for side := range functions {
			functions[side] = append(functions[side], objfile.Placed{Name: fmt.Sprint(i), Size: 40})
		}
	}
	functions[1][3].Size = 400
	linked := func(padding [2]map[int]uint64) (all [2][]objfile.Placed) {
		for side := range all {
			addresses := place(functions[side], padding[side])
			for _, f := range functions[side] {
				all[side] = append(all[side], objfile.Placed{Name: f.Name, Address: addresses[f.Name]})
			}
		}
		return all
	}
	plain := linked([2]map[int]uint64{})
	p := planFor(functions, map[string]bool{"3": true})
	p.ends = endsOf(plain)
	if err := p.Check(1, linked(p.padding(1))); err != nil {
		t.Error(err)
	}
	testkit.WantError(t, p.Check(1, plain), "the linker added 0 of")
	skewed := p.padding(1)
	skewed[0][0] += quantum
	testkit.WantError(t, p.Check(1, linked(skewed)), "only 1 of 30 functions")
}
