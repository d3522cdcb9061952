//go:build !race && !purego

package build

import (
	"debug/macho"
	"slices"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
	"github.com/crossover/crossover/internal/testkit"
)

// All but running them can be done here: the agent, the comparison, the padding, and the traps in the source.
func TestBinariesOfOtherSystems(t *testing.T) {
	const source = `package m

import "testing"

var sink int

//go:noinline
func work() { sink++ }

//go:noinline
func after() { sink-- }

func Benchmark(b *testing.B) { work(); after() }
`
	t.Chdir(testkit.Module(t, map[string]string{"m_test.go": source}))
	for _, target := range []struct{ os, arch, name string }{
		{"darwin", "arm64", "m.test"}, {"windows", "amd64", "m.test.exe"},
	} {
		t.Run(target.os, func(t *testing.T) {
			t.Setenv("GOOS", target.os)
			t.Setenv("GOARCH", target.arch)
			ctx := t.Context()
			w := must(NewWorkspace(ctx, Settings{}))
			defer w.Close()
			tree := w.WorkingTree().WithAgent(ctx)
			testkit.WantEqual(t, "the loss", tree.Support().Loss(), "is far noisier")
			longer := strings.Replace(source, "sink++", "for i := range sink { sink ^= i * i; println(i) }", 1)
			edited := must(tree.Edited("edited", map[string][]byte{absolute("m_test.go"): []byte(longer)}))
			p := must(tree.List(ctx))[0]
			pair := NewPair(must(tree.Build(ctx, p)), must(edited.Build(ctx, p)))
			testkit.WantEqual(t, "what is affected", pair.Affected, map[string]bool{"m.work": true})

			pair.Pad(func(why error) { t.Error(why) })
			var addresses [2]uint64
			for side, b := range must(pair.Link(ctx, 1)) {
				placed := must(objfile.Functions(b.Path))
				isAfter := func(f objfile.Placed) bool { return f.Name == "m.after" }
				addresses[side] = placed[slices.IndexFunc(placed, isAfter)].Address
				testkit.WantEqual(t, "it has go test's name", strings.HasSuffix(b.Path, target.name), true)
				testkit.WantEqual(t, "it has a UUID", hasUUID(b.Path), target.os == "darwin")
			}
			testkit.WantEqual(t, "the address after the change", addresses[1], addresses[0])

			trapped := must(pair.Variants[1].TrapSource(ctx, []string{"m.work"}))
			testkit.WantEqual(t, "the traps", trapped.Functions, []objfile.Placed{{Name: "m.work"}})
		})
	}
}

func hasUUID(path string) bool {
	file, err := macho.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	const uuid = 0x1b // LC_UUID
	return slices.ContainsFunc(file.Loads, func(l macho.Load) bool { return file.ByteOrder.Uint32(l.Raw()) == uuid })
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
