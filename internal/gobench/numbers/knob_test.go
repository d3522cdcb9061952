package numbers

import (
	"path/filepath"
	"strings"
	"testing"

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
const ratio = 1e4
var computed = len(make([]int, 3))

func f() { twice := 5; _ = twice }
func g() {
	twice := 6
	_ = twice
}

const text, below = "a", -1
`

func sourcesOf(t *testing.T, text string) *Source {
	t.Helper()
	s, err := Read("p", filepath.Dir(testkit.WriteFile(t, "p.go", text)), []string{"p.go"})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAKnobDoesNotFollowAnother(t *testing.T) {
	s := sourcesOf(t, "package p\nconst a, b, c = 1 << 2, a * 2, 1 << 4\n")
	var knobs []*Knob
	for _, name := range []string{"a", "b", "c"} {
		k, err := s.Find(name, "")
		if err != nil {
			t.Fatal(err)
		}
		knobs = append(knobs, k)
	}
	got := string(s.With(knobs, []int{5, 8, 16})[knobs[0].Files()[0]])
	if want := "= 5, 8, 1 << 4"; !strings.Contains(got, want) {
		t.Errorf("got %q, want it to hold %q", got, want)
	}
}

func TestFind(t *testing.T) {
	s := sourcesOf(t, source)
	for selector, want := range map[string]struct {
		value    int
		old, new string
	}{
		"plain":        {40, "= 40", "= 99"},
		"p.go:shifted": {16, "1 << 4", "99"},
		"typed":        {20, "plain / 2", "99"},
		"converted":    {7, "int64(7)", "int64(99)"},
		"wait":         {3, "3 * time.Nanosecond", "99 * time.Nanosecond"},
		"ratio":        {10_000, "1e4", "99.0"},
		"./p.go:19":    {6, ":= 6", ":= 99"},
	} {
		t.Run(selector, func(t *testing.T) {
			k, err := s.Find(selector, "")
			if err != nil {
				t.Fatal(err)
			}
			if k.Current != want.value {
				t.Errorf("got the value %d, want %d", k.Current, want.value)
			}
			edited := strings.Replace(source, want.old, want.new, 1)
			if got := string(s.With([]*Knob{k}, []int{99})[k.Files()[0]]); got != edited {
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
		"text":       "want an integer",
		"below":      "needs --values",
		"computed":   "not set to a constant",
	} {
		t.Run(selector, func(t *testing.T) {
			_, err := s.Find(selector, "")
			testkit.WantError(t, err, want)
		})
	}
}
