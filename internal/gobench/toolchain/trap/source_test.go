package trap

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestEachFunctionIsTrappedInItsDeclaration(t *testing.T) {
	const source = `package m // a comment

func F() { go func() {}() }
func Generic[T any]() {}
func (T) Value() {}
func (*U[E]) Pointer() {}
func Unwanted() {}
func assembly()
`
	functions := []string{
		"m.F.func1", "m.F-range1", "m.Generic[go.shape.int]", "m.(*T).Value", "m.T.Value-fm",
		"m.(*U[go.shape.[]a.B]).Pointer", "m.assembly", "m.init", "other.F",
	}
	edited, held := SetInSource([]byte(source), "m.go", "m.", functions)
	testkit.WantEqual(t, "the declarations", slices.Sorted(maps.Keys(held)),
		[]string{"m.(*U).Pointer", "m.F", "m.Generic", "m.T.Value"})
	testkit.WantEqual(t, "what they hold", len(slices.Concat(slices.Collect(maps.Values(held))...)), 6)
	testkit.WantEqual(t, "the eighth line", strings.Split(string(edited), "\n")[7], "func assembly()")
}
