// Package loops lets a test binary run its benchmarks on sizes that their source does not have.
//
// A benchmark gets its sizes from a loop: over a list, over a table, or by counting. Editing the list would take a
// build for each new size, and each process would still set up all the others. So [Hook] puts one call at the top of
// each loop that starts sub-benchmarks, in a copy of the source:
//
//	for _, n := range sizes { v := n; if !crossoverSize(7, &v) { continue }; n := v; …
//
// Under [Only], one loop skips all its values but one, and takes another in that one's place. Under [Log], each tells
// which values it has, so nothing here needs to know what a list holds.
//
// A loop is left alone if a new value might change the name and not the work: if its body carries anything from one
// value to the next, or has another way to tell which value it is at.
package loops

import (
	"bufio"
	"bytes"
	_ "embed"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed hook.go.txt
var hookSource string

// Hook returns the test files of a folder that have such loops, with the calls in them, and the files that those need.
// The keys are paths. No line moves.
func Hook(dir string, testFiles []string) (map[string][]byte, error) {
	positions := token.NewFileSet()
	var files []*ast.File
	var texts [][]byte
	for _, name := range testFiles {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		// The compiler will report a syntax error, unless it is newer than this parser.
		if file, err := parser.ParseFile(positions, name, text, parser.SkipObjectResolution); err == nil {
			files, texts = append(files, file), append(texts, text)
		}
	}
	f := newFinder(files)
	hooked := map[string][]byte{}
	for i, file := range files {
		edits := f.editsOf(file)
		if len(edits) == 0 {
			continue
		}
		lines := positions.File(file.Pos())
		hooked[filepath.Join(dir, lines.Name())] = apply(texts[i], lines, edits)
		hook := strings.Replace(hookSource, "PACKAGE", file.Name.Name, 1)
		hooked[filepath.Join(dir, "zz_"+file.Name.Name+"_crossover_test.go")] = []byte(hook)
	}
	return hooked, nil
}

// An edit puts text in the place of some.
type edit struct {
	from, to token.Pos
	text     string
}

func apply(text []byte, lines *token.File, edits []edit) []byte {
	slices.SortStableFunc(edits, func(a, b edit) int { return int(a.from - b.from) })
	var edited bytes.Buffer
	from := 0
	for _, e := range edits {
		edited.Write(text[from:lines.Offset(e.from)])
		edited.WriteString(e.text)
		from = lines.Offset(e.to)
	}
	edited.Write(text[from:])
	return edited.Bytes()
}

// Only returns the variable under which a loop runs only for one of its values, and takes a size in the place of that.
func Only(loop, value, size int) string {
	return fmt.Sprintf("CROSSOVER_LOOP=%d %d %d", loop, value, size)
}

// Log calls run with a variable for the processes that it starts, and returns the values that each loop had in them.
func Log(run func(variable string)) (map[int][]int, error) {
	file, err := os.CreateTemp("", "crossover-loops-")
	if err != nil {
		return nil, err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	run("CROSSOVER_LOOP_LOG=" + file.Name())
	values := map[int][]int{}
	lines := bufio.NewScanner(file)
	for lines.Scan() {
		var loop, value int
		if _, err := fmt.Sscan(lines.Text(), &loop, &value); err == nil {
			values[loop] = append(values[loop], value)
		}
	}
	return values, lines.Err()
}
