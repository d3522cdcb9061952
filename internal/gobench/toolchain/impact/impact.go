// Package impact finds the functions that a change can have made slower.
//
// It compares what the compiler wrote, and not the source. A changed constant, a struct's new field or an
// edit to an inlined function changes code that no diff shows, and a new comment changes none.
//
// A function is affected if its instructions differ, or if it refers to data that differs: a string, a
// table, an embedded file or the description of a type. Data differs if its bytes do, if it points to
// data that does, or if affected code may have built it at start-up. A call does not make the caller
// affected. Whether a benchmark reaches an affected function is seen by running it, in package agent.
package impact

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/objfile"
)

// An Impact is what a change has affected.
type Impact struct {
	Functions map[string]bool // by objfile.LinkedName
	AtStartUp bool            // some of them may run before any benchmark does
}

// Compare compares two builds of a test binary. An error says why any function may be affected.
func Compare(before, after *build.Recipe) (Impact, error) {
	if !slices.Equal(before.Settings(), after.Settings()) {
		return Impact{}, errors.New("the toolchain or its settings differ")
	}
	paths := maps.Clone(before.Archives)
	maps.Copy(paths, after.Archives)
	programs := [2]*program{newProgram(), newProgram()}
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		archives, err := readIfDifferent(before.Archives[path], after.Archives[path])
		if err != nil {
			return Impact{}, fmt.Errorf("%s: %w", path, err)
		}
		if !slices.EqualFunc(archives[0].Foreign, archives[1].Foreign, bytes.Equal) {
			return Impact{}, fmt.Errorf("the C code of %s may differ", path)
		}
		for side, p := range programs {
			p.add(archives[side].Symbols)
		}
	}
	return compare(programs), nil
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

func compare(programs [2]*program) Impact {
	var differing []*symbol
	for side, p := range programs {
		p.index()
		for name, symbols := range p.named {
			if p.digestOf(name) != programs[1-side].digestOf(name) {
				differing = append(differing, symbols[0])
			}
		}
	}

	// What start-up builds may affect more of start-up. Both sides count, since a step may be gone.
	impact := Impact{Functions: map[string]bool{}}
	for len(differing) > 0 {
		for _, p := range programs {
			p.affect(differing)
		}
		differing = nil
		for side, p := range programs {
			built, runs := p.builtAtStartUp(programs[1-side])
			differing = append(differing, built...)
			impact.AtStartUp = impact.AtStartUp || runs
		}
	}
	for _, p := range programs {
		for s := range p.affected {
			if s.Kind == objfile.Function {
				impact.Functions[objfile.LinkedName(s.Name)] = true
			}
		}
	}
	return impact
}
