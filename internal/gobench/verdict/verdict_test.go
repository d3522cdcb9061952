package verdict

import "testing"

func TestWhichWayIsBetter(t *testing.T) {
	for want, units := range map[int][]string{
		1:  {"B/s", "bytes/ns", "B/µs", "bytes/cycle", "MB/min", "GFLOPS", "qps"},
		-1: {"sec/op", "B/op", "allocs/op", "p99-sec", "ns/elem", "cycles/byte", "heap_bytes"},
		0:  {"ratio", "gc-ns/s", "min-score"},
	} {
		for _, unit := range units {
			if got := (Rules{}).better(unit, nil); got != want {
				t.Errorf("%s: got %d, want %d", unit, got, want)
			}
		}
	}
}
