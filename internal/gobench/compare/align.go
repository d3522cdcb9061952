package compare

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/format"
)

// alignNames renames the results so that those of one benchmark have one package and name.
func alignNames(before, after *format.Data, log io.Writer) (_, _ *format.Data) {
	before, after = alignPackages(before, after)
	before = alignModule(before, after, log)
	oldSuffix, newSuffix := commonSuffix(before), commonSuffix(after)
	if oldSuffix != newSuffix {
		fmt.Fprintf(log, "warning: the runs had different numbers of processors "+
			"(suffixes %q and %q), which matters to parallel benchmarks\n", oldSuffix, newSuffix)
	}

	// On one processor there is no suffix, and a name may end in a number of its
	// own. So strip what makes the most names match.
	befores := []*format.Data{withoutSuffix(before, oldSuffix), before}
	afters := []*format.Data{withoutSuffix(after, newSuffix), after}
	bestBefore, bestAfter := befores[0], afters[0]
	for _, b := range befores {
		for _, a := range afters {
			if sharedKeys(b, a) > sharedKeys(bestBefore, bestAfter) {
				bestBefore, bestAfter = b, a
			}
		}
	}
	return bestBefore, bestAfter
}

// sharedKeys counts the series that the other side has too, in any configuration.
func sharedKeys(a, b *format.Data) int {
	inB := map[format.Key]bool{}
	for _, key := range b.Keys {
		inB[withoutConfig(key)] = true
	}
	count := 0
	for _, key := range a.Keys {
		if inB[withoutConfig(key)] {
			count++
		}
	}
	return count
}

// alignPackages drops the packages of both sides if one has lost its own, as output that
// went through grep has, unless that would join two series.
func alignPackages(before, after *format.Data) (_, _ *format.Data) {
	if hasPackages(before) && hasPackages(after) {
		return before, after
	}
	bareBefore, bareAfter := before.Rename(withoutPackage), after.Rename(withoutPackage)
	if len(bareBefore.Keys) < len(before.Keys) || len(bareAfter.Keys) < len(after.Keys) {
		return before, after
	}
	return bareBefore, bareAfter
}

func hasPackages(d *format.Data) bool {
	return slices.ContainsFunc(d.Keys, func(key format.Key) bool { return key.Package != "" })
}

func withoutPackage(key format.Key) format.Key {
	key.Package = ""
	return key
}

// commonSuffix returns the -N that every name ends in, or "" if there is none.
func commonSuffix(d *format.Data) string {
	suffix := format.ProcsSuffix(d.Keys[0].Name)
	for _, key := range d.Keys {
		if format.ProcsSuffix(key.Name) != suffix {
			return ""
		}
	}
	return suffix
}

func withoutSuffix(d *format.Data, suffix string) *format.Data {
	return d.Rename(func(key format.Key) format.Key {
		key.Name = strings.TrimSuffix(key.Name, suffix)
		return key
	})
}
