package cause

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/testkit"
)

// Each function has a line to itself, so a frame below is its name and the number of that line.
const (
	earlier = `package p
func Top() { mid(); old() }
func mid() { leaf() }
func leaf() { a, b := 1, 2 }
func old() {}
func (t *T[K]) sized() { _ = size }
func typed() {}
func commented() { x(1, 2) }
const size = 1
`
	later = `package p
func Top() { mid(); renamed() }
func mid() { leaf() }
func leaf() { b, a := 2, 1 }
func renamed() {}
func (t *T[K]) sized() { _ = size }
func typed() {}
func commented() { /* why */ x(1,2,) }
const size = 2
`
)

// profileOf makes a profile of some stacks, each from its top, with a + between the frames of one location.
func profileOf(file string, samples map[string]int64) *profile.Profile {
	p := &profile.Profile{SampleType: []*profile.ValueType{{Type: "samples"}, {Type: Time}}}
	for stack, value := range samples {
		sample := &profile.Sample{Value: []int64{1, value}}
		for place := range strings.FieldsSeq(stack) {
			location := &profile.Location{}
			for frame := range strings.SplitSeq(place, "+") {
				name, number, _ := strings.Cut(frame, ":")
				line := profile.Line{Function: &profile.Function{Name: "example.com/p." + name, Filename: file}}
				if _, err := fmt.Sscan(number, &line.Line); err != nil {
					line.Function.Filename = "/goroot/runtime/malloc.go"
				}
				line.Function.StartLine = line.Line
				p.Function = append(p.Function, line.Function)
				location.Line = append(location.Line, line)
			}
			sample.Location = append(sample.Location, location)
		}
		p.Sample = append(p.Sample, sample)
	}
	return p
}

// rank returns the causes as text. The user's package is in /user.
func rank(t *testing.T, sources [2]string, samples [2]map[string]int64) string {
	t.Helper()
	change := Change{Affected: map[string]bool{"example.com/p.typed": true, "example.com/p.mid": true}}
	var profiles [2]*profile.Profile
	for side, text := range sources {
		copied := filepath.Dir(testkit.WriteFile(t, "p.go", text))
		change.Folders[side] = func(dir string) string {
			return strings.Replace(dir, string(os.PathSeparator)+"user", copied, 1)
		}
		profiles[side] = profileOf("/user/p.go", samples[side])
	}
	var causes []string
	for _, c := range change.Rank(profiles, Time) {
		causes = append(causes, fmt.Sprintf("%s:%d %+g", c.Function, c.Line, c.Extra))
	}
	return strings.Join(causes, ", ")
}

func TestRank(t *testing.T) {
	type samples = map[string]int64
	for _, c := range []struct {
		name    string
		samples [2]samples
		want    string
	}{
		{"the extra counts, and not the total",
			[2]samples{{"leaf:4 mid:3 Top:2": 900, "Top:2": 10}, {"leaf:4 mid:3 Top:2": 901, "Top:2": 60}},
			"p.Top:2 +50, p.leaf:4 +1"},
		{"a function pays for the unchanged code that it calls",
			[2]samples{{"malloc leaf:4 Top:2": 5, "mid:3 Top:2": 5}, {"malloc leaf:4 Top:2": 25, "mid:3 Top:2": 8}},
			"p.leaf:4 +20, p.Top:2 +3"},
		{"an inlined function is named, and not its host",
			[2]samples{{"leaf:4+mid:3": 5}, {"leaf:4+mid:3": 9}}, "p.leaf:4 +4"},
		{"a new name is no cost",
			[2]samples{{"old:5 Top:2": 500, "leaf:4": 1}, {"renamed:5 Top:2": 500, "leaf:4": 3}},
			"p.leaf:4 +2"},
		{"a function that has become cheaper is no cause",
			[2]samples{{"leaf:4": 50, "Top:2": 1}, {"leaf:4": 10, "Top:2": 61}}, "p.Top:2 +60"},
		{"a changed constant changes its users",
			[2]samples{{"sized[int]:6 Top:2": 1}, {"sized[int]:6 Top:2": 7}}, "p.(*T).sized:6 +6"},
		{"compiled code counts where no source differs",
			[2]samples{{"malloc typed:7": 1}, {"malloc typed:7": 7}}, "p.typed:7 +6"},
		{"a comment is no change", [2]samples{{"commented:8": 1}, {"commented:8": 7}}, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			testkit.WantEqual(t, "causes", rank(t, [2]string{earlier, later}, c.samples), c.want)
		})
	}
}

func TestLineIsTheDearestNewOne(t *testing.T) {
	sources := [2]string{"package p\nfunc F() {\nhot()\n}", "package p\nfunc F() {\ncheap()\nhot()\ndear()\n}"}
	got := rank(t, sources, [2]map[string]int64{{"F:3": 100}, {"F:3": 1, "F:4": 100, "F:5": 9}})
	testkit.WantEqual(t, "causes", got, "p.F:5 +10")
}
