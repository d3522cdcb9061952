// Package testsource reads the test files of one package, without building them.
//
// [Parse] cuts the files into top-level declarations, and links each to those whose names it
// mentions. From that, a [Source] can list the benchmarks, whatever a binary would print. It can
// tell whether another version has the same benchmark, with all the helpers, tables and set-up
// behind it. And it can blank the declarations that the compiler rejects, so that the rest build
// against older code.
//
// Links go by name, without types, so the key of a struct literal counts as a use of a helper of that name.
package testsource

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Source is the test files of a package.
type Source struct {
	Benchmarks []string // in the order that go test runs them

	declarations []*declaration
	byName       map[string][]*declaration
	setUpFiles   map[string]bool // the names of those that have set-up
}

type file struct {
	name    string
	text    []byte
	lines   *token.File
	syntax  *ast.File
	imports map[string]string // paths, by the name that they are likely to have
}

// Parse reads some files of a folder. Of one with a syntax error it reads what it can, since the
// compiler will report that.
func Parse(dir string, names []string) (*Source, error) {
	s := &Source{byName: map[string][]*declaration{}, setUpFiles: map[string]bool{}}
	for _, name := range names {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		s.addFile(name, text)
	}
	for _, d := range s.declarations {
		s.setUpFiles[d.file.name] = s.setUpFiles[d.file.name] || d.isSetUp
		for _, name := range d.names {
			s.byName[name] = append(s.byName[name], d)
		}
	}
	s.linkMethods()
	return s, nil
}

func (s *Source) addFile(name string, text []byte) {
	positions := token.NewFileSet()
	base := token.Pos(positions.Base())
	syntax, _ := parser.ParseFile(positions, name, text, parser.ParseComments|parser.AllErrors)
	f := &file{name: name, text: text, lines: positions.File(base), syntax: syntax, imports: importsOf(syntax)}
	for _, decl := range syntax.Decls {
		s.declarations = append(s.declarations, f.declarationsIn(decl)...)
		if function, ok := decl.(*ast.FuncDecl); ok && isBenchmark(function) {
			if !slices.Contains(s.Benchmarks, function.Name.Name) {
				s.Benchmarks = append(s.Benchmarks, function.Name.Name)
			}
		}
	}
}

// isBenchmark follows the go command, for which BenchmarkX is one and Benchmarking is not.
func isBenchmark(function *ast.FuncDecl) bool {
	rest, ok := strings.CutPrefix(function.Name.Name, "Benchmark")
	next, _ := utf8.DecodeRuneInString(rest)
	return ok && function.Recv == nil && !unicode.IsLower(next)
}

// linkMethods makes each method a part of its type, since an interface can call it unnamed. One
// whose type is not in the test files goes by its own name.
func (s *Source) linkMethods() {
	for _, d := range s.declarations {
		if d.receiver == "" {
			continue
		}
		name := selected(d.method)
		if s.byName[d.receiver] != nil {
			name = d.receiver
		}
		s.byName[name] = append(s.byName[name], d)
	}
}

// Has reports whether a benchmark is declared.
func (s *Source) Has(benchmark string) bool { return slices.Contains(s.Benchmarks, benchmark) }
