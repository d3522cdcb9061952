package compare

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"

	"github.com/crossover/crossover/internal/gobench/benchdata"
	"github.com/crossover/crossover/internal/present/table"
)

// Read reads the results in a file, or in stdin if the path is "-". It is an error
// if there are none. Warnings go to log.
func Read(path string, stdin io.Reader, log io.Writer) (*benchdata.Data, error) {
	name, r := "standard input", stdin
	if path != "-" {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		name, r = path, f
	}
	data, err := benchdata.Read(name, r)
	if err != nil {
		return nil, err
	}
	for _, warning := range data.Warnings {
		fmt.Fprintln(log, "warning:", table.Plain(warning))
	}
	if len(data.Keys) == 0 {
		return nil, fmt.Errorf("%s has no benchmark results; it should be the output of go test -bench", name)
	}
	return data, nil
}

func common(a, b *benchdata.Data) (n int) {
	for _, key := range a.Keys {
		if b.Samples[key] != nil {
			n++
		}
	}
	return n
}

// align renames the results so that those of one benchmark have one key.
func align(before, after *benchdata.Data, log io.Writer) (_, _ *benchdata.Data) {
	// Output that went through grep has lost its packages.
	if !hasPackages(before) || !hasPackages(after) {
		unnamed := func(key benchdata.Key) benchdata.Key { key.Package = ""; return key }
		if a, b := before.Rename(unnamed), after.Rename(unnamed); len(a.Keys) == len(before.Keys) && len(b.Keys) == len(after.Keys) {
			before, after = a, b
		}
	}
	// On one processor there is no suffix, and a name may end in a number of its
	// own. So strip what makes the most names match.
	strippedBefore, oldSuffix := withoutSuffix(before)
	strippedAfter, newSuffix := withoutSuffix(after)
	best := [2]*benchdata.Data{strippedBefore, strippedAfter}
	for _, pair := range [][2]*benchdata.Data{{strippedBefore, after}, {before, strippedAfter}, {before, after}} {
		if common(pair[0], pair[1]) > common(best[0], best[1]) {
			best = pair
		}
	}
	if oldSuffix != newSuffix {
		fmt.Fprintf(log, "warning: the runs had different numbers of processors (suffixes %q and %q), which matters to parallel benchmarks\n", oldSuffix, newSuffix)
	}
	return best[0], best[1]
}

func hasPackages(d *benchdata.Data) bool {
	return slices.ContainsFunc(d.Keys, func(key benchdata.Key) bool { return key.Package != "" })
}

var processors = regexp.MustCompile(`-\d+$`)

// withoutSuffix strips the -N that every name ends in, if there is one.
func withoutSuffix(d *benchdata.Data) (_ *benchdata.Data, suffix string) {
	suffix = processors.FindString(d.Keys[0].Name)
	if slices.ContainsFunc(d.Keys, func(key benchdata.Key) bool { return processors.FindString(key.Name) != suffix }) {
		return d, ""
	}
	return d.Rename(func(key benchdata.Key) benchdata.Key {
		key.Name = key.Name[:len(key.Name)-len(suffix)]
		return key
	}), suffix
}
