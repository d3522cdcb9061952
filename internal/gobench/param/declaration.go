package param

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/input/suggest"
)

// A declaration is a name that is given a constant integer in a source file.
type declaration struct {
	name       string
	path       string
	line       int
	value      int
	source     []byte
	start, end int    // of the text to replace
	conversion string // the type that a bare number would lose, if any
}

func (d declaration) place() string { return fmt.Sprintf("%s:%d", d.path, d.line) }

// with returns the source with the value changed, and nothing else.
func (d declaration) with(value int) []byte {
	if value == d.value {
		return d.source
	}
	text := strconv.Itoa(value)
	if d.conversion != "" {
		text = d.conversion + "(" + text + ")"
	}
	return slices.Concat(d.source[:d.start], []byte(text), d.source[d.end:])
}

// A site is a name and what it is set to.
type site struct {
	name  *ast.Ident
	value ast.Expr // nil if it has none of its own
	typed bool     // the declaration states its type
	fault string   // why changing it would change more
}

// sites returns every const, var and := of a file.
func sites(file *ast.File) (all []site) {
	add := func(names []*ast.Ident, values []ast.Expr, typed bool, fault string) {
		for i, name := range names {
			if name == nil {
				continue
			}
			s := site{name: name, typed: typed, fault: fault}
			if len(values) == len(names) {
				s.value = values[i]
			}
			all = append(all, s)
		}
	}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.GenDecl:
			for i, spec := range node.Specs {
				if v, ok := spec.(*ast.ValueSpec); ok {
					fault := ""
					if node.Tok == token.CONST && i+1 < len(node.Specs) && node.Specs[i+1].(*ast.ValueSpec).Values == nil {
						fault = "the constants after it repeat its expression; give them their own"
					}
					add(v.Names, v.Values, v.Type != nil, fault)
				}
			}
		case *ast.AssignStmt:
			if node.Tok == token.DEFINE {
				names := make([]*ast.Ident, len(node.Lhs))
				for i, lhs := range node.Lhs {
					names[i], _ = lhs.(*ast.Ident)
				}
				add(names, node.Rhs, false, "")
			}
		}
	}
	return all
}

// find returns the declaration that IDENT, FILE:IDENT or FILE:LINE names, among
// these files of the package.
func find(p gotest.Package, names []string, selector string) (declaration, error) {
	fset, sources := token.NewFileSet(), map[string][]byte{}
	var files []*ast.File
	for _, name := range names {
		path := filepath.Join(p.Dir, name)
		source, err := os.ReadFile(path)
		if err != nil {
			return declaration{}, err
		}
		file, err := parser.ParseFile(fset, path, source, parser.SkipObjectResolution)
		if err != nil {
			return declaration{}, err
		}
		files, sources[path] = append(files, file), source
	}
	s, file, err := choose(fset, files, selector)
	if err != nil {
		return declaration{}, fmt.Errorf("%s: %w", p.ImportPath, err)
	}
	at := fset.PositionFor(s.name.Pos(), false)
	d := declaration{name: s.name.Name, path: at.Filename, line: at.Line, source: sources[at.Filename]}
	files = slices.DeleteFunc(files, func(f *ast.File) bool { return f.Name.Name != file.Name.Name })
	if err := d.evaluate(fset, files, s); err != nil {
		return declaration{}, fmt.Errorf("%s: %s %w", d.place(), d.name, err)
	}
	return d, nil
}

func choose(fset *token.FileSet, files []*ast.File, selector string) (chosen site, in *ast.File, _ error) {
	wantFile, want := "", selector
	if i := strings.LastIndex(selector, ":"); i >= 0 {
		wantFile, want = "/"+filepath.ToSlash(filepath.Clean(selector[:i])), selector[i+1:]
	}
	var places, known, fileNames []string
	fileFound := false
	for _, file := range files {
		path := fset.PositionFor(file.Pos(), false).Filename
		if fileNames = append(fileNames, filepath.Base(path)); !strings.HasSuffix("/"+filepath.ToSlash(path), wantFile) {
			continue
		}
		fileFound = true
		for _, s := range sites(file) {
			line := strconv.Itoa(fset.PositionFor(s.name.Pos(), false).Line)
			if known = append(known, s.name.Name); s.name.Name == want || line == want {
				chosen, in = s, file
				places = append(places, fmt.Sprintf("  %s:%s: %s", filepath.Base(path), line, s.name.Name))
			}
		}
	}
	switch _, notLine := strconv.Atoi(want); {
	case !fileFound:
		return site{}, nil, suggest.Unknown("file among those being built,", strings.TrimPrefix(wantFile, "/"), fileNames)
	case len(places) > 1:
		return site{}, nil, fmt.Errorf("%s is declared more than once; pick one with --name FILE:IDENT or FILE:LINE:\n%s", selector, strings.Join(places, "\n"))
	case len(places) == 0 && notLine == nil:
		return site{}, nil, fmt.Errorf("nothing is declared at %s", selector)
	case len(places) == 0:
		return site{}, nil, suggest.Unknown("name", want, known)
	}
	return chosen, in, nil
}

// noImports makes type checking fast. Few constants need another package.
type noImports struct{}

func (noImports) Import(string) (*types.Package, error) { return nil, errors.ErrUnsupported }

// evaluate finds the value, and how to replace it without changing its type.
func (d *declaration) evaluate(fset *token.FileSet, files []*ast.File, s site) error {
	if s.fault != "" {
		return errors.New("cannot change alone: " + s.fault)
	}
	info := types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	var pkg *types.Package
	for _, imports := range []types.Importer{noImports{}, importer.ForCompiler(fset, "source", nil)} {
		if s.value != nil && info.Types[s.value].Value == nil {
			// Errors elsewhere in the package do not matter to one constant.
			pkg, _ = (&types.Config{Importer: imports, FakeImportC: true, Error: func(error) {}}).Check("", fset, files, &info)
		}
	}
	tv := info.Types[s.value]
	if tv.Value == nil {
		return errors.New("is not set to a constant")
	}
	basic, _ := tv.Type.Underlying().(*types.Basic)
	value, exact := constant.Int64Val(constant.ToInt(tv.Value))
	if basic == nil || basic.Info()&types.IsInteger == 0 || !exact || int64(int(value)) != value {
		return fmt.Errorf("is %v, of type %v; want an integer that fits an int", tv.Value, tv.Type)
	}
	expr := s.value
	if call, ok := expr.(*ast.CallExpr); ok && info.Types[call.Fun].IsType() {
		expr = call.Args[0]
	} else if !s.typed && tv.Type != types.Typ[types.Int] && tv.Type != types.Typ[types.UntypedInt] {
		d.conversion = types.TypeString(types.Default(tv.Type), func(p *types.Package) string {
			if p == pkg {
				return ""
			}
			return p.Name()
		})
	}
	d.value, d.start, d.end = int(value), fset.PositionFor(expr.Pos(), false).Offset, fset.PositionFor(expr.End(), false).Offset
	return nil
}

// write changes the value in the user's file, unless that has changed meanwhile.
func (d declaration) write(value int) error {
	now, err := os.ReadFile(d.path)
	if err != nil {
		return err
	}
	if !bytes.Equal(now, d.source) {
		return fmt.Errorf("%s was edited during the run, so it is left as it is", d.path)
	}
	return atomicfile.Write(d.path, d.with(value))
}
