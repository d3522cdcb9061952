package main

import (
	"strings"
	"testing"
)

func TestKnownDecimals(t *testing.T) {
	const start = "3.14159265358979323846264338327950288419716939937510"
	for decimals := 1; decimals <= 50; decimals++ {
		if got, want := pi(decimals), start[:2+decimals]; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	// Six nines start at the 762nd decimal.
	for decimals, end := range map[int]string{761: "134", 767: "134999999", 100_000: "5493624646"} {
		if got := pi(decimals); !strings.HasPrefix(got, start) || !strings.HasSuffix(got, end) {
			t.Errorf("%d decimals end in %s, want %s", decimals, got[len(got)-len(end):], end)
		}
	}
}
