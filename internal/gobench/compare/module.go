package compare

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/present/table"
)

// A move puts one start of an import path in the place of another.
type move struct{ from, to string }

func (m move) apply(path string) string {
	if rest, ok := strings.CutPrefix(path+"/", m.from+"/"); ok {
		return strings.TrimSuffix(m.to+"/"+rest, "/")
	}
	return path
}

// moveBetween returns the move that keeps as much of the end of a path as it can.
func moveBetween(from, to string) move {
	first, second := strings.Split(from, "/"), strings.Split(to, "/")
	for len(first) > 1 && len(second) > 1 && first[len(first)-1] == second[len(second)-1] {
		first, second = first[:len(first)-1], second[:len(second)-1]
	}
	return move{strings.Join(first, "/"), strings.Join(second, "/")}
}

// alignModule gives the earlier results the later path of their module, if that was renamed or has a new major
// version. It takes that to be so if the two have no package in common, and one move pairs more benchmarks than any
// other.
func alignModule(before, after *format.Data, log io.Writer) *format.Data {
	laterPackages := map[string][]string{} // by benchmark
	isLater := map[string]bool{}
	for _, key := range after.Keys {
		name := format.WithoutProcs(key.Name)
		laterPackages[name], isLater[key.Package] = append(laterPackages[name], key.Package), true
	}
	votes := map[move]int{}
	for _, key := range before.Keys {
		if isLater[key.Package] || isLater[""] || key.Package == "" {
			return before
		}
		for _, later := range laterPackages[format.WithoutProcs(key.Name)] {
			votes[moveBetween(key.Package, later)]++
		}
	}
	moves := slices.SortedFunc(maps.Keys(votes), func(a, b move) int { return votes[b] - votes[a] })
	if len(moves) == 0 || len(moves) > 1 && votes[moves[0]] == votes[moves[1]] {
		return before
	}
	best := moves[0]
	fmt.Fprintf(log, "warning: the two have no package in common, so %s is taken to be the new name of %s\n",
		table.Plain(best.to), table.Plain(best.from))
	return before.Rename(func(key format.Key) format.Key {
		key.Package = best.apply(key.Package)
		return key
	})
}
