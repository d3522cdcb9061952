package param

import (
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestParseValues(t *testing.T) {
	for text, want := range map[string][]int{
		"4:64":              {4, 8, 16, 32, 64},
		"10:45:10":          {10, 20, 30, 40},
		"32, 8,16,8":        {8, 16, 32},
		"1,2,3,4,5,6,7,8,9": {1, 3, 5, 7, 9},
		"-2:1":              {-2, -1, 0, 1},
		"5":                 {5},
	} {
		t.Run(text, func(t *testing.T) {
			v, err := ParseValues(text)
			if err != nil {
				t.Fatal(err)
			}
			if got := v.spread(v.lo, v.hi, 5); !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}
	for _, text := range []string{"", "9:1", "1:9:0", "1:2:3:4", "a,b", "1.5:3"} {
		t.Run(text, func(t *testing.T) {
			_, err := ParseValues(text)
			testkit.WantError(t, err, "want LO:HI")
		})
	}
}
