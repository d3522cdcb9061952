package param

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/testkit"
)

const source = "\ufeffpackage p\r\n" + `
import "time"

const plain = 40 // é
const shifted, other = 1 << 4, 2
var typed uint8 = plain / 2
var converted = int64(7)
var wait = 3 * time.Nanosecond
const (
	first = iota
	second
)
const ratio = 1e3
var computed = len(make([]int, 3))

func f() { twice := 5; _ = twice }
func g() {
	twice := 6
	_ = twice
}
`

func TestFindAndChange(t *testing.T) {
	p := gotest.Package{ImportPath: "p", Dir: filepath.Dir(testkit.WriteFile(t, "p.go", source))}
	for selector, want := range map[string]struct {
		value    int
		old, new string
	}{
		"plain":        {40, "= 40", "= 99"},
		"p.go:shifted": {16, "1 << 4", "99"},
		"typed":        {20, "plain / 2", "99"},
		"converted":    {7, "int64(7)", "int64(99)"},
		"wait":         {3, "3 * time.Nanosecond", "time.Duration(99)"},
		"./p.go:19":    {6, ":= 6", ":= 99"},
	} {
		d, err := find(p, []string{"p.go"}, selector)
		if err != nil || d.value != want.value || string(d.with(99)) != strings.Replace(source, want.old, want.new, 1) {
			t.Errorf("%s: value %d, error %v, source\n%s", selector, d.value, err, d.with(99))
		}
	}
	for selector, want := range map[string]string{
		"twice": "p.go:17: twice\n  p.go:19: twice", "p.go:6": "more than once", "plian": `did you mean "plain"`,
		"q.go:plain": `"q.go"`, "p.go:2": "nothing is declared", "first": "repeat its expression", "second": "not set to a constant",
		"ratio": "want an integer", "computed": "not set to a constant",
	} {
		_, err := find(p, []string{"p.go"}, selector)
		testkit.WantError(t, err, want)
	}
}

func TestValues(t *testing.T) {
	for text, want := range map[string][]int{
		"4:64": {4, 8, 16, 32, 64}, "10:45:10": {10, 20, 30, 40}, "32, 8,16,8": {8, 16, 32}, "-2:1": {-2, -1, 0, 1}, "5": {5},
	} {
		if v, err := ParseValues(text); err != nil || !slices.Equal(v.spread(v.lo, v.hi, 5), want) {
			t.Errorf("%s gives %v, %v", text, v.spread(v.lo, v.hi, 5), err)
		}
	}
	for _, text := range []string{"", "9:1", "1:9:0", "1:2:3:4", "a,b", "1.5:3"} {
		_, err := ParseValues(text)
		testkit.WantError(t, err, "want LO:HI")
	}
}
