package kernels

import (
	"strings"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/cpu"
)

// drawThresholds draws a code path that this machine can run, and a value for
// each threshold whose name starts with one of the prefixes. Most values are
// below limit, so that small inputs reach every algorithm.
func drawThresholds(t *rapid.T, limit int, prefixes ...string) Thresholds {
	th := onPath(rapid.SampledFrom(cpu.Best().Subsets()).Draw(t, "path"))
	for _, name := range th.Names() {
		for _, prefix := range prefixes {
			if strings.HasPrefix(name, prefix) {
				values := rapid.IntRange(0, limit)
				th = with(th, name, rapid.OneOf(values, values, rapid.Just(Never)).Draw(t, name))
			}
		}
	}
	return th
}

func onPath(p cpu.Path) Thresholds { return Thresholds{defaultsFor(p, cpu.DetectCaches())} }

func with(t Thresholds, name string, value int) Thresholds {
	t, err := t.With(name, value)
	if err != nil {
		panic(err)
	}
	return t
}
