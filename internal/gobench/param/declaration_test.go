package param

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/build"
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

func TestFindDeclaration(t *testing.T) {
	p := build.Package{ImportPath: "p", Dir: filepath.Dir(testkit.WriteFile(t, "p.go", source))}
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
		t.Run(selector, func(t *testing.T) {
			d, err := findDeclaration(p, []string{"p.go"}, selector)
			if err != nil {
				t.Fatal(err)
			}
			if d.value != want.value {
				t.Errorf("got the value %d, want %d", d.value, want.value)
			}
			edited := strings.Replace(source, want.old, want.new, 1)
			if got := string(d.sourceWith(99)); got != edited {
				t.Errorf("got the source\n%s\nwant\n%s", got, edited)
			}
		})
	}
	for selector, want := range map[string]string{
		"twice":      "p.go:17: twice\n  p.go:19: twice",
		"p.go:6":     "more than once",
		"plian":      `did you mean "plain"`,
		"q.go:plain": `"q.go"`,
		"p.go:2":     "nothing is declared",
		"first":      "repeat its expression",
		"second":     "not set to a constant",
		"ratio":      "want an integer",
		"computed":   "not set to a constant",
	} {
		t.Run(selector, func(t *testing.T) {
			_, err := findDeclaration(p, []string{"p.go"}, selector)
			testkit.WantError(t, err, want)
		})
	}
}
