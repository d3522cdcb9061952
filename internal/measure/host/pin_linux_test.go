package host

import (
	"runtime"
	"testing"

	"golang.org/x/sys/unix"
)

func TestChoose(t *testing.T) {
	for _, test := range []struct {
		allowed, performance []int
		current, want        int
	}{
		{[]int{0, 1, 2}, nil, 1, 1},
		{[]int{0, 1, 2, 3}, []int{0, 1}, 3, 1},
		{[]int{2, 3}, []int{0, 1}, 2, 2},
	} {
		if got := choose(test.allowed, test.performance, test.current); got != test.want {
			t.Errorf("%+v: chose %d", test, got)
		}
	}
}

func TestGoroutinePinsAndReleases(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	affinity := func() (set unix.CPUSet) {
		if err := unix.SchedGetaffinity(0, &set); err != nil {
			t.Skip(err)
		}
		return set
	}
	before := affinity()
	release := Pin()
	pinned := affinity()
	release()
	if after := affinity(); pinned.Count() != 1 || after != before {
		t.Errorf("allowed CPUs: %d, then %d, then %d", before.Count(), pinned.Count(), after.Count())
	}
}
