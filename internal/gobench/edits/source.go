package edits

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A source is the declarations in one folder.
type source struct {
	pkg    string
	named  map[string][]*Declaration
	inFile map[string][]*Declaration
}

// A Declaration is a function, a constant or a variable at the top level. A function literal is part of the one that
// holds it.
type Declaration struct {
	Name  string // such as F or (*T).M
	File  string // without its folder
	Line  int
	Names []string // the identifiers in it, but for the one that it declares

	IsGeneric bool
	IsTiny    bool // it is a function of one simple statement, of which inlining may leave no instruction

	isValue bool
	lines   []string // the tokens of each, without comments or spaces
}

// Identifier returns its name as a caller writes it, without any receiver.
func (d *Declaration) Identifier() string { return d.Name[strings.LastIndex(d.Name, ".")+1:] }

var readers = map[string]func(*source, string, []byte){".go": (*source).addFile, ".s": (*source).addAssembly}

// readSource leaves out what it cannot read. The compiled code still tells of that.
func readSource(dir string) *source {
	s := &source{named: map[string][]*Declaration{}, inFile: map[string][]*Declaration{}}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		add, isSource := readers[filepath.Ext(entry.Name())]
		if !isSource {
			continue
		}
		if text, err := os.ReadFile(filepath.Join(dir, entry.Name())); err == nil {
			add(s, entry.Name(), text)
		}
	}
	return s
}

func (s *source) addFile(name string, text []byte) {
	files := token.NewFileSet()
	// A later release of Go may have syntax that is an error here, which leaves most declarations whole.
	file, _ := parser.ParseFile(files, name, text, parser.SkipObjectResolution|parser.AllErrors)
	if !file.Package.IsValid() {
		return
	}
	if s.pkg == "" || s.pkg == "main" { // as a generator beside the package may be
		s.pkg = strings.TrimSuffix(file.Name.Name, "_test")
	}
	add := func(node ast.Node, d *Declaration) {
		from, to := files.PositionFor(node.Pos(), false), files.PositionFor(node.End(), false)
		if to.Offset < from.Offset { // it has no end
			return
		}
		d.File, d.Line = name, from.Line
		d.scan(text[from.Offset:to.Offset])
		s.add(d)
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Body != nil { // or else it is in assembly
				add(decl, &Declaration{Name: NameOf(decl), IsGeneric: isGeneric(decl), IsTiny: isTiny(decl.Body)})
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if value, ok := spec.(*ast.ValueSpec); ok {
					for _, ident := range value.Names {
						add(spec, &Declaration{Name: ident.Name, isValue: true})
					}
				}
			}
		}
	}
}

func (s *source) add(d *Declaration) {
	if i := slices.Index(d.Names, d.Identifier()); i >= 0 {
		d.Names = slices.Delete(d.Names, i, i+1)
	}
	s.named[d.Name] = append(s.named[d.Name], d)
	s.inFile[d.File] = append(s.inFile[d.File], d)
}

var textDirective = regexp.MustCompile(`^\s*TEXT\s+[^\s(]*·(\w+)`)

// addAssembly takes a function to last until the next one starts.
func (s *source) addAssembly(name string, text []byte) {
	var d *Declaration
	for i, line := range strings.Split(string(text), "\n") {
		if m := textDirective.FindStringSubmatch(line); m != nil {
			d = &Declaration{Name: m[1], File: name, Line: i + 1}
			s.add(d)
		}
		if d != nil {
			code, _, _ := strings.Cut(line, "//")
			d.lines = append(d.lines, strings.Join(strings.Fields(code), ""))
		}
	}
}

func isTiny(body *ast.BlockStmt) bool {
	if len(body.List) != 1 {
		return len(body.List) == 0
	}
	switch body.List[0].(type) {
	case *ast.ReturnStmt, *ast.AssignStmt, *ast.ExprStmt:
		return true
	}
	return false
}

func isGeneric(f *ast.FuncDecl) bool {
	hasReceiver := f.Recv != nil && len(f.Recv.List) > 0
	// An older parser drops the type parameters of a method, and leaves a gap.
	hasOwn := f.Type.TypeParams != nil || f.Type.Params.Opening > f.Name.End()+1
	return hasOwn || hasReceiver && typeArguments.MatchString(types.ExprString(f.Recv.List[0].Type))
}

var typeArguments = regexp.MustCompile(`\[.*\]`)

// WithoutTypeArguments returns the name of a function or a type without its brackets.
func WithoutTypeArguments(name string) string { return typeArguments.ReplaceAllString(name, "") }

// NameOf spells a function's name as a stack trace does.
func NameOf(f *ast.FuncDecl) string {
	if f.Recv == nil || len(f.Recv.List) == 0 {
		return f.Name.Name
	}
	receiver := WithoutTypeArguments(types.ExprString(f.Recv.List[0].Type))
	if strings.HasPrefix(receiver, "*") {
		receiver = "(" + receiver + ")"
	}
	return receiver + "." + f.Name.Name
}

func (d *Declaration) scan(text []byte) {
	file := token.NewFileSet().AddFile("", -1, len(text))
	d.lines = make([]string, 1+strings.Count(string(text), "\n"))
	var tokens scanner.Scanner
	tokens.Init(file, text, nil, 0)
	for at, kind, literal := tokens.Scan(); kind != token.EOF; at, kind, literal = tokens.Scan() {
		if kind == token.IDENT && literal != "_" {
			d.Names = append(d.Names, literal)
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
func (s *source) at(file string, line int) *Declaration {
	for _, d := range s.inFile[file] {
		if line >= d.Line && line < d.Line+len(d.lines) {
			return d
		}
	}
	return nil
}

func (d *Declaration) equals(other *Declaration) bool {
	return strings.Join(d.lines, "") == strings.Join(other.lines, "")
}

func (d *Declaration) isAmong(others []*Declaration) bool {
	return slices.ContainsFunc(others, d.equals)
}

// linesNotIn returns the numbers of its lines that some earlier versions lack, or have less often.
func (d *Declaration) linesNotIn(earlier []*Declaration) map[int]bool {
	left := map[string]int{}
	for _, e := range earlier {
		for _, line := range e.lines {
			left[line]++
		}
	}
	numbers := map[int]bool{}
	for i, line := range d.lines {
		if left[line]--; left[line] < 0 && line != "" {
			numbers[d.Line+i] = true
		}
	}
	return numbers
}
