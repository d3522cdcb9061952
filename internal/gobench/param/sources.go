package param

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"go/ast"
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

// sources is the Go files of the package that declares the knobs.
type sources struct {
	importPath string
	shownDir   string // its folder as the user knows it, though it may be read from a copy

	// syntaxError is the first of the files' own. A later release of Go may well accept them.
	syntaxError error

	fset    *token.FileSet
	files   []*ast.File
	texts   map[string][]byte
	checked map[string]*checked // by package name, since external tests are another package
}

func readSources(p build.Package, fileNames []string) (*sources, error) {
	s := &sources{
		importPath: p.ImportPath,
		shownDir:   p.Dir,
		fset:       token.NewFileSet(),
		texts:      map[string][]byte{},
		checked:    map[string]*checked{},
	}
	for _, name := range fileNames {
		path := filepath.Join(p.Dir, name)
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		file, err := parser.ParseFile(s.fset, path, text, parser.SkipObjectResolution|parser.AllErrors)
		if !file.Package.IsValid() {
			return nil, err
		}
		s.syntaxError = cmp.Or(s.syntaxError, err)
		s.texts[path] = text
		s.files = append(s.files, file)
	}
	return s, nil
}

func (s *sources) shown(path string) string { return filepath.Join(s.shownDir, filepath.Base(path)) }

// A checked is a package with its types, as far as they are known.
type checked struct {
	*types.Info
	pkg        *types.Package
	files      []*ast.File
	hasImports bool
}

// check returns the package of a file. Its imports are slow to read, so they are read only if the types are not
// enough without them.
func (s *sources) check(file *ast.File, isEnough func(*types.Info) bool) *checked {
	name := file.Name.Name
	with := func(imports types.Importer) *checked {
		c := &checked{Info: &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{},
			Defs:  map[*ast.Ident]types.Object{},
			Uses:  map[*ast.Ident]types.Object{},
		}}
		c.files = slices.DeleteFunc(slices.Clone(s.files), func(f *ast.File) bool { return f.Name.Name != name })

		// Errors elsewhere in the package do not matter to one constant.
		config := types.Config{Importer: imports, FakeImportC: true, Error: func(error) {}}
		c.pkg, _ = config.Check("", s.fset, c.files, c.Info)
		return c
	}
	if s.checked[name] == nil {
		s.checked[name] = with(noImports{})
	}
	if c := s.checked[name]; !c.hasImports && !isEnough(c.Info) {
		s.checked[name] = with(importer.ForCompiler(s.fset, "source", nil))
		s.checked[name].hasImports = true
	}
	return s.checked[name]
}

// noImports is an importer that finds nothing.
type noImports struct{}

func (noImports) Import(string) (*types.Package, error) { return nil, errors.ErrUnsupported }

// nameOf returns a type as a file spells it.
func (c *checked) nameOf(t types.Type, file *ast.File) string {
	return types.TypeString(t, func(p *types.Package) string {
		if p == c.pkg {
			return ""
		}
		for _, spec := range file.Imports {
			if spec.Name != nil && spec.Path.Value == strconv.Quote(p.Path()) {
				return spec.Name.Name
			}
		}
		return p.Name()
	})
}

// A span is some bytes of a file.
type span struct {
	path       string
	start, end int
}

func (s *sources) spanOf(node ast.Node) span {
	start := position(s.fset, node.Pos())
	return span{start.Filename, start.Offset, position(s.fset, node.End()).Offset}
}

// An edit replaces a span.
type edit struct {
	span
	text string
}

// apply returns the text of a span with some edits inside it. One that lies within an earlier one is left out.
func (s *sources) apply(whole span, edits []edit) []byte {
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Or(a.start-b.start, b.end-a.end) })
	var out []byte
	text, done := s.texts[whole.path], whole.start
	for _, e := range edits {
		if e.path == whole.path && e.start >= done {
			out = append(append(out, text[done:e.start]...), e.text...)
			done = e.end
		}
	}
	return append(out, text[done:whole.end]...)
}

// edited returns the files that some edits change, by path.
func (s *sources) edited(edits []edit) map[string][]byte {
	files := map[string][]byte{}
	for path, text := range s.texts {
		if changed := s.apply(span{path, 0, len(text)}, edits); !bytes.Equal(changed, text) {
			files[path] = changed
		}
	}
	return files
}

// setting returns the edits that give some knobs the values of a point. A knob that keeps its value keeps its
// text, unless that may follow another knob.
func setting(knobs []*knob, p point) (edits []edit) {
	if slices.Equal(p, currentPoint(knobs)) {
		return nil
	}
	for i, k := range knobs {
		if p[i] != k.current || namesAny(k.value, knobs) {
			edits = append(edits, edit{k.text, k.source(p[i])})
		}
	}
	return edits
}

func namesAny(expr ast.Expr, knobs []*knob) bool {
	for node := range ast.Preorder(expr) {
		name, ok := node.(*ast.Ident)
		if ok && slices.ContainsFunc(knobs, func(k *knob) bool { return k.name.Name == name.Name }) {
			return true
		}
	}
	return false
}

// write changes the user's files, unless any has changed meanwhile.
func (s *sources) write(edits []edit) error {
	files := s.edited(edits)
	for path := range files {
		now, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if !bytes.Equal(now, s.texts[path]) {
			return fmt.Errorf("%s was edited during the run, so it is left as it is", path)
		}
	}
	for path, text := range files {
		if err := atomicfile.Write(path, text); err != nil {
			return err
		}
	}
	return nil
}
