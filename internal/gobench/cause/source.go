package cause

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A source is the declarations in one folder.
type source struct {
	pkg    string
	named  map[string][]*declaration
	inFile map[string][]*declaration
}

// A declaration is a function, a constant or a variable at the top level. A function literal is part of the one that
// holds it.
type declaration struct {
	name    string // such as F or (*T).M
	isValue bool
	file    string
	first   int
	lines   []string // the tokens of each, without comments or spaces
	names   []string // the identifiers in it
}

// readSource leaves out what it cannot read. The compiled code still tells of that.
func readSource(dir string) *source {
	s := &source{named: map[string][]*declaration{}, inFile: map[string][]*declaration{}}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".go" {
			continue
		}
		if text, err := os.ReadFile(filepath.Join(dir, entry.Name())); err == nil {
			s.addFile(entry.Name(), text)
		}
	}
	return s
}

func (s *source) addFile(name string, text []byte) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, text, parser.SkipObjectResolution)
	if err != nil {
		return
	}
	if s.pkg == "" || s.pkg == "main" { // as a generator beside the package may be
		s.pkg = strings.TrimSuffix(file.Name.Name, "_test")
	}
	add := func(node ast.Node, d *declaration) {
		from, to := files.PositionFor(node.Pos(), false), files.PositionFor(node.End(), false)
		d.file, d.first = name, from.Line
		d.scan(text[from.Offset:to.Offset])
		s.named[d.name] = append(s.named[d.name], d)
		s.inFile[name] = append(s.inFile[name], d)
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			add(decl, &declaration{name: nameOf(decl)})
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if value, ok := spec.(*ast.ValueSpec); ok {
					for _, ident := range value.Names {
						add(spec, &declaration{name: ident.Name, isValue: true})
					}
				}
			}
		}
	}
}

// nameOf spells a function's name as a stack trace does.
func nameOf(f *ast.FuncDecl) string {
	if f.Recv == nil || len(f.Recv.List) == 0 {
		return f.Name.Name
	}
	receiver := typeArguments.ReplaceAllString(types.ExprString(f.Recv.List[0].Type), "")
	if strings.HasPrefix(receiver, "*") {
		receiver = "(" + receiver + ")"
	}
	return receiver + "." + f.Name.Name
}

func (d *declaration) scan(text []byte) {
	file := token.NewFileSet().AddFile("", -1, len(text))
	d.lines = make([]string, 1+strings.Count(string(text), "\n"))
	var tokens scanner.Scanner
	tokens.Init(file, text, nil, 0)
	for at, kind, literal := tokens.Scan(); kind != token.EOF; at, kind, literal = tokens.Scan() {
		if kind == token.IDENT && literal != "_" {
			d.names = append(d.names, literal)
		}
		if literal == "" {
			literal = kind.String()
		}
		if kind != token.SEMICOLON && kind != token.COMMA { // which come and go with the breaks between lines
			d.lines[file.PositionFor(at, false).Line-1] += literal + " "
		}
	}
}

// at returns the declaration that holds a line, or nil.
func (s *source) at(file string, line int) *declaration {
	for _, d := range s.inFile[file] {
		if line >= d.first && line < d.first+len(d.lines) {
			return d
		}
	}
	return nil
}

func (d *declaration) equals(other *declaration) bool {
	return strings.Join(d.lines, "") == strings.Join(other.lines, "")
}

func (d *declaration) isAmong(others []*declaration) bool {
	return slices.ContainsFunc(others, d.equals)
}

// linesNotIn returns the numbers of its lines that some earlier versions lack, or have less often.
func (d *declaration) linesNotIn(earlier []*declaration) map[int]bool {
	left := map[string]int{}
	for _, e := range earlier {
		for _, line := range e.lines {
			left[line]++
		}
	}
	numbers := map[int]bool{}
	for i, line := range d.lines {
		if left[line]--; left[line] < 0 && line != "" {
			numbers[d.first+i] = true
		}
	}
	return numbers
}
