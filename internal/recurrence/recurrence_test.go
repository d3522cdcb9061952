package recurrence_test

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/crossover/crossover/internal/recurrence"
	"github.com/crossover/crossover/internal/testkit"
)

var solved = map[string]string{
	"T(n) = 3T(n/2) + n":                      "Θ(n^1.585) master theorem, case 1",
	"T(n)=7*T(n/2)+Θ(n²)":                     "Θ(n^2.807) master theorem, case 1",
	"t(N) = 5 t(N/3) + cN":                    "Θ(n^1.465) master theorem, case 1",
	"T(n) = T(⌊n/2⌋) + T(ceil(n/2)) + n - 1":  "Θ(n log n) master theorem, case 2",
	"2T(n/2) + O(n lg n)":                     "O(n log^2 n) master theorem, case 2",
	"T(n) <= T(n/2 + 1) + 1":                  "O(log n) master theorem, case 2",
	"T(n) = 2T(n/2) + n/log n":                "Θ(n log log n) master theorem, case 2",
	"T(n) = 2T(n/2) + n / log^2 n":            "Θ(n) master theorem, case 2",
	"T(n) = 2T(n/4) + sqrt(n)":                "Θ(n^0.5 log n) master theorem, case 2",
	"T(n) = 8T(n/2) + n**3 (log2(n))^2":       "Θ(n^3 log^3 n) master theorem, case 2",
	"T(n) = 3T(n/4) + nlogn":                  "Θ(n log n) master theorem, case 3",
	`T(n) = 2 \cdot T(n/2) + \Theta(n^{1.5})`: "Θ(n^1.5) master theorem, case 3",
	"T(n) = 4T(n/2)":                          "Θ(n^2) master theorem, case 1",
	"T(n) = T(n/10) + T(9n/10) + n":           "Θ(n log n) Akra–Bazzi, case 2",
	"T(n) = T(n/5) + T(0.7n + 6) + O(n)":      "O(n) Akra–Bazzi, case 3",
	"T(n) = T(n/2) + T(n/4) + 1":              "Θ(n^0.694) Akra–Bazzi, case 1",
	"T(n) = T(n-1) + n(n-1)/2":                "Θ(n^3) summation",
	"T(n) = T(n − 2) + log n":                 "Θ(n log n) summation",
	"T(n) = T(n-1) + 1/n":                     "Θ(log n) summation",
}

var refused = map[string]string{
	"":                          "column 1: the recurrence ends too soon",
	"T(n) = n":                  "column 8: there is no T",
	"T(n) = 2T(n/2 + n":         `column 18: ")" is missing`,
	"T(n) = 2T(n-1) + 1":        "column 9: T(n - k) is solved only",
	"T(n) = T(2n) + 1":          "column 8: a subproblem must be smaller",
	"T(n) = T(√n) + 1":          "column 8: the size of a subproblem",
	"T(n) = aT(n/2) + 1":        "column 9: the number of subproblems must be a number",
	"T(n) = 2T(n/2) + 2^n":      "column 19: an exponent must be a number",
	"T(n) = 2T(n/2) + n!":       `column 19: "!" has no meaning`,
	"T(n) = T(n/2) + f(n)":      `column 17: "f" has no meaning`,
	"T(n) = T(n/2) + log log n": "column 17: only the logarithm of a power",
	"T(n) = T(n/0) + 1":         "column 11: this gives a number that is undefined",
	"T(n) = 2T(n/2) - n":        "the cost is negative",
	"T(n) = T(n/2) + sin n":     "column 17",
}

func parse(t *testing.T, text string) recurrence.Recurrence {
	t.Helper()
	r, err := recurrence.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestSolve(t *testing.T) {
	for text, want := range solved {
		t.Run(text, func(t *testing.T) {
			s := parse(t, text).Solve()
			if got := s.Bound + " " + s.Method; got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func TestParseErrors(t *testing.T) {
	for text, want := range refused {
		t.Run(text, func(t *testing.T) {
			_, err := recurrence.Parse(text)
			testkit.WantError(t, err, want)
		})
	}
}

func TestTree(t *testing.T) {
	got := parse(t, "T(n) = 3T(n/2) + 2n").Tree(4)
	want := []recurrence.Level{
		{Count: 1, Smallest: 4, Largest: 4, Work: 8},
		{Count: 3, Smallest: 2, Largest: 2, Work: 12},
		{Count: 9, Smallest: 1, Largest: 1, Work: 9},
	}
	if !slices.Equal(got.Levels, want) {
		t.Errorf("got levels %+v, want %+v", got.Levels, want)
	}
	if !got.Complete {
		t.Error("got an incomplete tree, want a complete one")
	}
}

func TestTreeThatIsTooDeep(t *testing.T) {
	if got := parse(t, "T(n) = T(n-1) + 1").Tree(1e9); got.Complete {
		t.Errorf("got a complete tree of %d levels, want an incomplete one", len(got.Levels))
	}
}

// FuzzParse checks that any text gives either an error within it, or a finite solution.
func FuzzParse(f *testing.F) {
	for _, texts := range []map[string]string{solved, refused} {
		for text := range texts {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := recurrence.Parse(text)
		if err != nil {
			fault, ok := errors.AsType[*recurrence.Error](err)
			if !ok {
				t.Fatalf("got a %T, want a *recurrence.Error", err)
			}
			if end := utf8.RuneCountInString(text) + 1; fault.Column < 1 || fault.Column > end {
				t.Fatalf("got column %d, want 1 to %d", fault.Column, end)
			}
			return
		}
		s := r.Solve()
		if !(s.Exponent >= -1e-9) {
			t.Errorf("got exponent %v, want at least 0", s.Exponent)
		}
		if math.IsInf(s.Exponent+s.Logs, 0) {
			t.Errorf("got %+v, want finite exponents", s)
		}
		if _, err := json.Marshal(r.Tree(20)); err != nil {
			t.Errorf("the tree has no JSON: %v", err)
		}
	})
}
