package kernels

import (
	"math/big"
	"slices"
	"sync"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func profileFile(t *testing.T, entry string) string {
	t.Cleanup(func() {
		offered[FromLoadProfile] = nil
		chosen.Store(nil)
	})
	return testkit.WriteFile(t, "p.json", `{"version": 1, "profiles": [`+entry+`]}`)
}

func TestLoadProfile(t *testing.T) {
	path := profileFile(t, `{"thresholds": {"mul.karatsuba": 0, "matmul.strassen": "never", "new.idea": 3}}`)
	if err := LoadProfile(path); err != nil {
		t.Fatal(err)
	}
	testkit.WantError(t, LoadProfile(profileFile(t, `{"machine": {"arch": "vax"}, "thresholds": {}}`)),
		"no profile fits", "vax")
	testkit.WantError(t, LoadProfile(profileFile(t, `{"thresholds": {"sort.merge": 9, "x": -1}}`)), "p.json:1:", "-1")
	testkit.WantError(t, LoadProfile(path+".missing"), "p.json.missing")

	got, source := Active()
	if want := with(with(Thresholds{}, "mul.karatsuba", 2), "matmul.strassen", Never); got.String() != want.String() {
		t.Errorf("active are %v, want %v", got, want)
	}
	if source.Origin != FromLoadProfile || source.Path != path || !slices.Equal(source.Unknown, []string{"new.idea"}) {
		t.Errorf("source is %+v", source)
	}
}

func TestLoadProfileBesideRunningKernels(t *testing.T) {
	paths := []string{
		profileFile(t, `{"thresholds": {"mul.karatsuba": 2}}`),
		profileFile(t, `{"thresholds": {"mul.karatsuba": "never"}}`),
	}
	x := patterned(testkit.Rand(1), 90, 0)
	want := new(big.Int).Mul(x, x)
	var all sync.WaitGroup
	for _, path := range paths {
		all.Go(func() {
			for range 100 {
				if err := LoadProfile(path); err != nil || Mul(new(big.Int), x, x).Cmp(want) != 0 {
					t.Errorf("wrong product, or error %v", err)
				}
			}
		})
	}
	all.Wait()
}

func TestWithLeavesTheOriginal(t *testing.T) {
	var defaults Thresholds
	before := defaults.String()
	if got, _ := with(defaults, "sort.merge", 99).Get("sort.merge"); got != 99 || defaults.String() != before {
		t.Errorf("got %d, and defaults %v", got, defaults)
	}
	_, err := defaults.With("sort.merg", 1)
	testkit.WantError(t, err, `did you mean "sort.merge"`)
	_, err = defaults.With("sort.merge", -1)
	testkit.WantError(t, err, "sort.merge is -1")
}
