package numbers

import (
	"slices"
	"testing"
)

func TestCandidates(t *testing.T) {
	s := sourcesOf(t, `package p

import "flag"

var karatsubaThreshold = 40
const k, mask, magic, version = 12, 63, 0xCAFE, 7
const (
	first = iota + 5
	second
)
const maxInt = 1<<31 - 1

type T struct{ blockSize, year int }

var d, port = flag.Int("btree-degree", 32, ""), flag.Int("port", 8080, "")

func minWide() int { return 128 }
func answer() int  { return 42 }

func f(n int, s []byte) T {
	if n < k || n > karatsubaThreshold || n == version || n&mask > magic || n > first || n < maxInt {
		s = make([]byte, 4096)
	}
	if len(s) < 2 || s[5] > 'z' || n*31+17 == 0 {
		n >>= 8
	}
	if len(s)*64 < n && n < 1000 {
		return T{year: 1970}
	}
	return T{blockSize: 256}
}
`)
	var got []string
	for _, k := range s.Candidates() {
		got = append(got, k.Selector())
	}
	want := []string{
		"karatsubaThreshold", "k", "p.go:15:40", "p.go:17", "p.go:22", "p.go:27:12", "p.go:27:26", "p.go:30",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestIsFolded(t *testing.T) {
	for use, want := range map[string]bool{
		"n % k": true, "n / k": true, "n & (k - 1)": true, "n * twice": true, "min(n, k)": false, "n + k": false,
	} {
		t.Run(use, func(t *testing.T) {
			s := sourcesOf(t, "package p\nconst k = 61\nconst twice = 2 * k\nfunc f(n int) int { return "+use+" }\n")
			k, err := s.Find("k", "")
			if err != nil {
				t.Fatal(err)
			}
			if got := k.IsFolded(); got != want || slices.Contains(k.Grid(15, 244, 9), 64) != want {
				t.Errorf("got %v and the values %v; want %v, and 64 among them only then",
					got, k.Grid(15, 244, 9), want)
			}
		})
	}
}
