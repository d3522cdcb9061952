package numbers

import (
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

const withLiterals = `package p

import ("flag"; "time")

type T struct{ size uint8; wait time.Duration; load float64 }

const limit = 10

var degree = flag.Int("degree", 32, "")

func f(a, b []int, n int) (int, T) {
	if len(a) > 0 && len(a)*64 < len(b) {
		return 1 << 10, T{}
	}
	if len(b)*64 < len(a) || n < 100 {
		half := n / 2
		return half-3, T{}
	}
	if n > limit {
		time.Sleep(500)
	}
	return n + 2*limit, T{size: 16,
		wait: 5 * time.Second,
		load: 0.75}
}

func g[N int | uint](n N) bool { return n < 12 }
`

func TestLiterals(t *testing.T) {
	for selector, want := range map[string]struct {
		current  string
		value    int
		old, new string
	}{
		"p.go:9":             {"32", 99, `"degree", 32`, `"degree", 99`},
		"p.go:12":            {"64", 99, "len(a)*64", "len(a)*99"},
		"p.go:13":            {"1024", 99, "1 << 10", "99"},
		"p.go:15:32":         {"100", 99, "n < 100", "n < 99"},
		"p.go:12,p.go:15:12": {"64", 99, "*64", "*99"},
		"p.go:16":            {"2", 99, "n / 2", "n / 99"},
		"p.go:17":            {"3", -4, "half-3", "half-(-4)"},
		"p.go:19":            {"10", 99, "n > limit", "n > 99"},
		"p.go:20":            {"500", 99, "Sleep(500)", "Sleep(99)"},
		"p.go:22:13":         {"2", 99, "2*limit", "99*limit"},
		"p.go:22:30":         {"16", 99, "size: 16", "size: 99"},
		"p.go:23":            {"5s", 2e6, "5 * time.Second", "2 * time.Millisecond"},
		"p.go:24":            {"0.75", 50_000, "0.75", "0.5"},
		"p.go:27":            {"12", 99, "n < 12", "n < 99"},
		"p.go:7:15":          {"10", 99, "limit = 10", "limit = 99"},
	} {
		t.Run(selector, func(t *testing.T) {
			s := sourcesOf(t, withLiterals)
			k, err := s.Find(selector, "")
			if err != nil {
				t.Fatal(err)
			}
			if got := k.Number(k.Current).String(); got != want.current {
				t.Errorf("got the value %s, want %s", got, want.current)
			}
			knobs, path := []*Knob{k}, k.Files()[0]
			edited := strings.ReplaceAll(withLiterals, want.old, want.new)
			if got := string(s.With(knobs, []int{want.value})[path]); got != edited {
				t.Errorf("got the source\n%s\nwant\n%s", got, edited)
			}
			forms := []map[string][]byte{
				s.Variable(knobs, []int{k.Current}, []bool{true}), s.Probed(knobs, []bool{true}),
			}
			for _, files := range forms {
				text := string(files[path])
				if err := typeCheck(text); err != nil || strings.Count(text, HolderName(0)+".") != len(k.sites) &&
					k.IsLiteral() {
					t.Errorf("got the error %v for\n%s\nwant each site to read its holder", err, text)
				}
			}
		})
	}
}

func TestBadPlaces(t *testing.T) {
	s := sourcesOf(t, withLiterals)
	for selector, want := range map[string]string{
		"p.go:15":            "p.go:15:12: 64\n  p.go:15:31: 100",
		"p.go:15:2":          "no number is there",
		"p.go:12,p.go:9":     "one is 64 and the other 32",
		"p.go:12,p.go:12:26": "the same number",
	} {
		t.Run(selector, func(t *testing.T) {
			_, err := s.Find(selector, "")
			testkit.WantError(t, err, want)
		})
	}
	k, err := s.Find("p.go:22:30", "")
	if err != nil {
		t.Fatal(err)
	}
	testkit.WantError(t, k.Check(256), "overflows uint8")
}
