// Package numbers finds numbers in Go source, and writes that source with other values for them.
//
// A site is one place that holds a constant number: the value of a const, a var or a :=, or a literal anywhere else. A
// [Knob] is one site, or several that are tied to one value. A [Source] has three forms for some knobs, of which none
// touches the user's files:
//
//	[Source.With]       as it would be written: each site has another number
//	[Source.Variable]   each knob is a variable that can be set from outside, so that one build serves all values
//	[Source.Probed]     likewise, and a run prints for which other values it would have done just the same
//
// [Source.Candidates] picks the numbers that look like a size, a limit or a switch.
package numbers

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
	"strings"

	"github.com/crossover/crossover/internal/atomicfile"
)

// A Source is the Go files of one package.
type Source struct {
	ImportPath string
	ShownDir   string // its folder as the user knows it, though it may be read from a copy

	// SyntaxError is the first of the files' own. A later release of Go may well accept them.
	SyntaxError error

	fset      *token.FileSet
	files     []*ast.File
	texts     map[string][]byte
	checked   map[string]*checked // by package name, since external tests are another package
	generated map[string]bool     // the paths of the files that tune gen wrote
	kept      []edit              // that every form has
}

// Read parses some files of the package in a folder.
func Read(importPath, dir string, fileNames []string) (*Source, error) {
	s := &Source{
		ImportPath: importPath,
		ShownDir:   dir,
		fset:       token.NewFileSet(),
		texts:      map[string][]byte{},
		checked:    map[string]*checked{},
		generated:  map[string]bool{},
	}
	const mode = parser.SkipObjectResolution | parser.AllErrors
	for _, name := range fileNames {
		path := filepath.Join(dir, name)
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		file, err := parser.ParseFile(s.fset, path, text, mode)
		if !file.Package.IsValid() {
			return nil, err
		}
		s.SyntaxError = cmp.Or(s.SyntaxError, err)
		s.texts[path] = text
		if IsGenerated(text) {
			s.generated[path] = true
		}
		s.files = append(s.files, file)
	}
	return s, nil
}

func (s *Source) shown(path string) string { return filepath.Join(s.ShownDir, filepath.Base(path)) }

// PackageName returns that of the files which are no external tests.
func (s *Source) PackageName() string { return strings.TrimSuffix(s.files[0].Name.Name, "_test") }

func (s *Source) pathOf(node ast.Node) string { return position(s.fset, node.Pos()).Filename }

func (s *Source) isInTest(node ast.Node) bool { return strings.HasSuffix(s.pathOf(node), "_test.go") }

// A checked is a package with its types, as far as they are known.
type checked struct {
	*types.Info
	pkg        *types.Package
	files      []*ast.File
	hasImports bool
	used       *usage // once it has been needed
}

// check returns the package of a file. Its imports are slow to read, so they are read only if the types are not
// enough without them.
func (s *Source) check(file *ast.File, isEnough func(*types.Info) bool) *checked {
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
		s.checked[name] = with(fromSource)
		s.checked[name].hasImports = true
	}
	return s.checked[name]
}

// fromSource reads each import once for all sources, so only one of them may be in use at a time.
var fromSource = importer.ForCompiler(token.NewFileSet(), "source", nil)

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

func (s *Source) spanOf(node ast.Node) span {
	start := position(s.fset, node.Pos())
	return span{start.Filename, start.Offset, position(s.fset, node.End()).Offset}
}

// An edit replaces a span.
type edit struct {
	span
	text string
}

// apply returns the text of a span with some edits inside it. One that lies within an earlier one is left out.
func (s *Source) apply(whole span, edits []edit) []byte {
	// Of those that start together, an insertion comes first, and then the longest.
	slices.SortStableFunc(edits, func(a, b edit) int {
		return cmp.Or(a.start-b.start, min(a.end-a.start, 1)-min(b.end-b.start, 1), b.end-a.end)
	})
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
func (s *Source) edited(edits []edit) map[string][]byte {
	files := map[string][]byte{}
	for path, text := range s.texts {
		if changed := s.apply(span{path, 0, len(text)}, edits); !bytes.Equal(changed, text) {
			files[path] = changed
		}
	}
	return files
}

// form returns the files of a form for some knobs.
func (s *Source) form(knobs []*Knob, edits ...[]edit) map[string][]byte {
	return s.edited(slices.Concat(slices.Concat(edits...), s.kept, s.unsetting(knobs)))
}

// With returns the files that differ if each knob has the value at its index.
func (s *Source) With(knobs []*Knob, values []int) map[string][]byte {
	return s.form(knobs, setting(knobs, values))
}

// Keep gives other knobs these values in every form, until the next call.
func (s *Source) Keep(knobs []*Knob, values []int) {
	s.kept = slices.Concat(setting(knobs, values), s.unsetting(knobs))
}

// setting returns the edits that give some knobs other values. A site whose value stays keeps its text, unless that may
// follow another knob.
func setting(knobs []*Knob, values []int) (edits []edit) {
	if slices.EqualFunc(knobs, values, func(k *Knob, value int) bool { return k.written == value }) {
		return nil
	}
	for i, k := range knobs {
		for _, at := range k.sites {
			if values[i] != k.written || namesAny(at.value, knobs) {
				edits = append(edits, edit{at.text, at.source(k.Number(values[i]))})
			}
		}
	}
	return edits
}

func namesAny(expr ast.Expr, knobs []*Knob) bool {
	for node := range ast.Preorder(expr) {
		name, ok := node.(*ast.Ident)
		if ok && slices.ContainsFunc(knobs, func(k *Knob) bool { return k.declares(name.Name) }) {
			return true
		}
	}
	return false
}

// Write puts some values in the user's files.
func (s *Source) Write(knobs []*Knob, values []int) error { return s.write(setting(knobs, values)) }

// write changes the user's files, unless any has changed meanwhile.
func (s *Source) write(edits []edit) error {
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
