// Package impact finds the functions that a change can have made slower.
//
// It compares what the compiler wrote, and not the source. A changed constant, a struct's new field or an
// edit to an inlined function changes code that no diff shows, and a new comment changes none.
//
// A function is affected if its instructions differ, or if it refers to data that differs: a string, a
// table, an embedded file or the description of a type. Data differs if its bytes do, or if it points to data that
// does. A call does not make the caller affected, and nor does what an affected function writes while it runs. A
// process that enters no affected function has therefore done exactly what it did before the change; package trap tells
// that.
package impact

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// Compare compares the archives of two builds, each given as files by import path. It returns the affected functions of
// either, by objfile.LinkedName. An error says why any function may be affected.
func Compare(before, after map[string]string) (map[string]bool, error) {
	paths := map[string]string{}
	maps.Copy(paths, before)
	maps.Copy(paths, after)
	programs := [2]*program{newProgram(), newProgram()}
	var prefixes []string // of the packages that differ
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		archives, err := readIfDifferent(before[path], after[path])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if !slices.EqualFunc(archives[0].Foreign, archives[1].Foreign, bytes.Equal) {
			return nil, fmt.Errorf("the C code of %s may differ", path)
		}
		if len(archives[0].Symbols)+len(archives[1].Symbols) > 0 {
			prefixes = append(prefixes, objfile.Prefix(path))
		}
		for side, p := range programs {
			p.add(archives[side].Symbols)
		}
	}
	return compare(programs, prefixes), nil
}

// readIfDifferent returns empty archives if the two files are the same, and one for the file "".
func readIfDifferent(before, after string) (archives [2]objfile.Archive, err error) {
	if before == after {
		return archives, nil
	}
	var files [2][]byte
	for side, path := range []string{before, after} {
		if path == "" {
			continue
		}
		if files[side], err = os.ReadFile(path); err != nil {
			return archives, err
		}
	}
	for side, file := range files {
		if file == nil || bytes.Equal(files[0], files[1]) {
			continue
		}
		archive, err := objfile.Parse(file)
		if err != nil {
			return archives, err
		}
		archives[side] = *archive
	}
	return archives, nil
}

func compare(programs [2]*program, prefixes []string) map[string]bool {
	// A package that starts to use a type or a generic function of another gets a copy, which a third may have had all
	// along. What only one side has can be reached in a new way only through code that differs.
	mayBeCopy := func(s *symbol) bool {
		isOwn := slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(s.Name, prefix) })
		return s.Kind != objfile.Function || strings.Contains(s.Name, "[") && !isOwn
	}
	var differing []*symbol
	for side, p := range programs {
		p.index()
		for name, symbols := range p.named {
			other := programs[1-side].digestOf(name)
			if p.digestOf(name) != other && (other != "" || !mayBeCopy(symbols[0])) {
				differing = append(differing, symbols[0])
			}
		}
	}

	functions := map[string]bool{}
	for _, p := range programs {
		p.affect(differing)
		for s := range p.affected {
			if s.Kind == objfile.Function {
				functions[objfile.LinkedName(s.Name)] = true
			}
		}
	}
	return functions
}
