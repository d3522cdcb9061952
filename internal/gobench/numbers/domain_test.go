package numbers

import (
	"fmt"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestGrid(t *testing.T) {
	for _, c := range []struct {
		text    string
		scale   Scale
		current int
		want    string
	}{
		{"4:64", Scale{}, 4, "[4 8 16 32 64]"},
		{"16:600", Scale{}, 64, "[16 32 128 256 600]"},
		{"10:45:10", Scale{}, 7, "[10 20 30 40]"},
		{"32, 8,16,8", Scale{}, 7, "[8 16 32]"},
		{"pow2:3:100", Scale{}, 7, "[4 8 16 32 64]"},
		{"-2:1", Scale{}, 0, "[-2 -1 0 1]"},
		{"5", Scale{}, 7, "[5]"},
		{"1ms:16ms", Scale{kind: duration}, 1e6, "[1ms 2ms 4ms 8ms 16ms]"},
		{"100,1s", Scale{kind: duration}, 1, "[100ns 1s]"},
		{"0:1", floatScale(0.3), 30_000, "[0 0.25 0.5 0.75 1]"},
		{"0.1:0.5:0.1", floatScale(0.1), 1, "[0.1 0.2 0.3 0.5]"},
	} {
		t.Run(c.text, func(t *testing.T) {
			d, err := parseDomain(c.text, c.scale)
			if err != nil {
				t.Fatal(err)
			}
			var got []Number
			for _, value := range d.grid(d.Lo, d.Hi, 5, c.current) {
				got = append(got, Number{value, c.scale})
			}
			if fmt.Sprint(got) != c.want {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

func TestBadValues(t *testing.T) {
	for _, text := range []string{"", "9:1", "1:9:0", "1:2:3:4", "a,b", "1.5:3", "1ms:2ms", "pow2:5:7", "pow2:8"} {
		t.Run(text, func(t *testing.T) {
			_, err := parseDomain(text, Scale{})
			testkit.WantError(t, err, "want LO:HI")
		})
	}
	for _, text := range []string{"NaN,1", "0:Inf", "0:1e300"} {
		t.Run(text, func(t *testing.T) {
			_, err := parseDomain(text, floatScale(1))
			testkit.WantError(t, err, "want LO:HI")
		})
	}
}
