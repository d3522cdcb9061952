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

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/build"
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

// setTo describes the knob at a value, for messages.
func (d declaration) setTo(value int) string { return fmt.Sprintf("%s = %d", d.name, value) }

// sourceWith returns the source with the value changed, and nothing else.
func (d declaration) sourceWith(value int) []byte {
	if value == d.value {
		return d.source
	}
	text := strconv.Itoa(value)
	if d.conversion != "" {
		text = d.conversion + "(" + text + ")"
	}
	return slices.Concat(d.source[:d.start], []byte(text), d.source[d.end:])
}

// findDeclaration returns the declaration that IDENT, FILE:IDENT or FILE:LINE names, among
// these files of the package.
func findDeclaration(p build.Package, fileNames []string, selector string) (declaration, error) {
	fset := token.NewFileSet()
	sources := map[string][]byte{}
	var files []*ast.File
	for _, name := range fileNames {
		path := filepath.Join(p.Dir, name)
		source, err := os.ReadFile(path)
		if err != nil {
			return declaration{}, err
		}
		file, err := parser.ParseFile(fset, path, source, parser.SkipObjectResolution)
		if err != nil {
			return declaration{}, err
		}
		sources[path] = source
		files = append(files, file)
	}
	s, err := chooseSite(fset, files, selector)
	if err != nil {
		return declaration{}, fmt.Errorf("%s: %w", p.ImportPath, err)
	}
	at := position(fset, s.name.Pos())
	d := declaration{name: s.name.Name, path: at.Filename, line: at.Line, source: sources[at.Filename]}
	if err := d.evaluate(fset, files, s); err != nil {
		return declaration{}, fmt.Errorf("%s: %s %w", d.place(), d.name, err)
	}
	return d, nil
}

var errNotConstant = errors.New("is not set to a constant")

// evaluate finds the value, and how to replace it without changing its type.
func (d *declaration) evaluate(fset *token.FileSet, files []*ast.File, s site) error {
	if s.repeated {
		return errors.New("cannot change alone: " +
			"the constants after it repeat its expression; give them their own")
	}
	if s.value == nil {
		return errNotConstant
	}
	pkg, typesOf := checkTypes(fset, files, s)
	whole := typesOf[s.value]
	if whole.Value == nil {
		return errNotConstant
	}
	value, ok := intValue(whole)
	if !ok {
		return fmt.Errorf("is %v, of type %v; want an integer that fits an int", whole.Value, whole.Type)
	}
	d.value = value

	replaced := s.value
	isInt := whole.Type == types.Typ[types.Int] || whole.Type == types.Typ[types.UntypedInt]
	if call, ok := s.value.(*ast.CallExpr); ok && typesOf[call.Fun].IsType() {
		replaced = call.Args[0] // the conversion stays
	} else if !s.typed && !isInt {
		d.conversion = typeName(types.Default(whole.Type), pkg)
	}
	d.start = position(fset, replaced.Pos()).Offset
	d.end = position(fset, replaced.End()).Offset
	return nil
}

// checkTypes returns the site's package, and the types of its expressions. Few constants
// need another package, so it reads the imports only if it must.
func checkTypes(
	fset *token.FileSet, files []*ast.File, s site,
) (*types.Package, map[ast.Expr]types.TypeAndValue) {
	var own []*ast.File // external tests are another package
	for _, file := range files {
		if file.Name.Name == s.file.Name.Name {
			own = append(own, file)
		}
	}
	info := types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	check := func(imports types.Importer) *types.Package {
		// Errors elsewhere in the package do not matter to one constant.
		config := types.Config{Importer: imports, FakeImportC: true, Error: func(error) {}}
		pkg, _ := config.Check("", fset, own, &info)
		return pkg
	}
	pkg := check(noImports{})
	if info.Types[s.value].Value == nil {
		pkg = check(importer.ForCompiler(fset, "source", nil))
	}
	return pkg, info.Types
}

// noImports is an importer that finds nothing.
type noImports struct{}

func (noImports) Import(string) (*types.Package, error) { return nil, errors.ErrUnsupported }

// intValue returns a constant, if it has an integer type and fits an int.
func intValue(c types.TypeAndValue) (value int, ok bool) {
	basic, ok := c.Type.Underlying().(*types.Basic)
	if !ok || basic.Info()&types.IsInteger == 0 {
		return 0, false
	}
	wide, exact := constant.Int64Val(constant.ToInt(c.Value))
	return int(wide), exact && int64(int(wide)) == wide
}

// typeName returns a type as the source of a package spells it.
func typeName(t types.Type, in *types.Package) string {
	return types.TypeString(t, func(p *types.Package) string {
		if p == in {
			return ""
		}
		return p.Name()
	})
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
	return atomicfile.Write(d.path, d.sourceWith(value))
}
