package testsource

import (
	"go/ast"
	"go/scanner"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A declaration is a function, or one entry of an import, var or type declaration. A group of
// constants stays whole, since each may take its value from its place.
type declaration struct {
	file       *file
	start, end int // offsets, with its comment

	names            []string
	receiver, method string
	mentions         []string // the names in it that may be of other declarations
	tokens           string   // its text without comments and spaces

	isVariable bool
	isSetUp    bool // it runs though nothing names it
	embeds     bool
	blanked    bool
}

func (f *file) declarationsIn(decl ast.Decl) []*declaration {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		return []*declaration{f.function(decl)}
	case *ast.GenDecl:
		if decl.Tok == token.CONST || !decl.Lparen.IsValid() {
			d := f.declaration(decl, decl.Doc)
			for _, spec := range decl.Specs {
				d.describe(spec, decl.Tok)
			}
			return []*declaration{d}
		}
		var all []*declaration
		for _, spec := range decl.Specs {
			var comment *ast.CommentGroup
			if value, ok := spec.(*ast.ValueSpec); ok {
				comment = value.Doc
			}
			d := f.declaration(spec, comment)
			d.describe(spec, decl.Tok)
			all = append(all, d)
		}
		return all
	}
	return nil
}

func (f *file) function(decl *ast.FuncDecl) *declaration {
	d := f.declaration(decl, decl.Doc)
	name := decl.Name.Name
	switch {
	case decl.Recv != nil && len(decl.Recv.List) > 0:
		d.method = name
		d.receiver = firstIdentifier(decl.Recv.List[0].Type)
	case name == "init":
		d.isSetUp = true
	default:
		d.names = []string{name}
		d.isSetUp = name == testMain
	}
	return d
}

func firstIdentifier(node ast.Node) string {
	for n := range ast.Preorder(node) {
		if identifier, ok := n.(*ast.Ident); ok {
			return identifier.Name
		}
	}
	return ""
}

// describe adds what one entry declares.
func (d *declaration) describe(spec ast.Spec, kind token.Token) {
	switch spec := spec.(type) {
	case *ast.ImportSpec:
		d.isSetUp = spec.Name != nil && spec.Name.Name == "_"
	case *ast.TypeSpec:
		d.names = append(d.names, spec.Name.Name)
	case *ast.ValueSpec:
		for _, name := range spec.Names {
			if name.Name != "_" {
				d.names = append(d.names, name.Name)
			}
		}
		d.isVariable = kind == token.VAR
		// With a type, a blank variable only asserts that an interface is met.
		d.isSetUp = d.isVariable && len(d.names) == 0 && spec.Type == nil
	}
}

func (f *file) declaration(node ast.Node, comment *ast.CommentGroup) *declaration {
	d := &declaration{file: f, start: f.lines.Offset(node.Pos()), end: f.lines.Offset(node.End())}
	if comment != nil {
		d.start = f.lines.Offset(comment.Pos())
	}
	d.end = max(d.start, d.end) // after a syntax error
	d.scan()
	d.mentions = f.mentionsIn(node)
	return d
}

func (f *file) mentionsIn(node ast.Node) []string {
	var names []string
	isSelected := map[*ast.Ident]bool{}
	for n := range ast.Preorder(node) {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			isSelected[n.Sel] = true
			names = append(names, selected(n.Sel.Name))
		case *ast.Ident:
			// An external test selects what the internal ones export.
			if !f.isLocal(n) && (!isSelected[n] || n.IsExported()) {
				names = append(names, n.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// selected returns the form in which a name after a dot is mentioned.
func selected(name string) string { return "." + name }

// isLocal reports whether a name is declared within a function or a type. The parser's own scopes
// can tell, and unlike go/types need no imports.
func (f *file) isLocal(name *ast.Ident) bool {
	return name.Obj != nil && f.syntax.Scope != nil && f.syntax.Scope.Lookup(name.Name) != name.Obj
}

// scan reads the tokens. Of the comments, only directives can change what the code does.
func (d *declaration) scan() {
	text := d.file.text[d.start:d.end]
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), text, nil, scanner.ScanComments)
	var tokens strings.Builder
	for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
		isLayout := kind == token.SEMICOLON || kind == token.COMMA // which a line break adds
		if isLayout || kind == token.COMMENT && !strings.HasPrefix(literal, "//go:") {
			continue
		}
		tokens.WriteString(kind.String() + " " + literal + " ")
		if kind == token.IDENT {
			tokens.WriteString(d.file.imports[literal])
		}
		d.embeds = d.embeds || strings.HasPrefix(literal, "//go:embed")
	}
	d.tokens = tokens.String()
}

// majorVersion ends an import path without being the package's name.
var majorVersion = regexp.MustCompile(`[./]v\d+$`)

func importsOf(syntax *ast.File) map[string]string {
	imports := map[string]string{}
	for _, spec := range syntax.Imports {
		importPath, _ := strconv.Unquote(spec.Path.Value) // the compiler reports a bad one
		name := path.Base(majorVersion.ReplaceAllString(importPath, ""))
		if spec.Name != nil {
			name = spec.Name.Name
		}
		if name != "_" {
			imports[name] = importPath
		}
	}
	return imports
}
