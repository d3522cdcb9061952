package param

import (
	"fmt"
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/input/suggest"
)

// A site is a name and what it is set to.
type site struct {
	file     *ast.File
	name     *ast.Ident
	value    ast.Expr // nil if it has none of its own
	typed    bool     // the declaration states its type
	repeated bool     // the constants after it repeat its expression
}

// sitesIn returns every const, var and := of a file.
func sitesIn(file *ast.File) []site {
	var sites []site
	add := func(s site, names []*ast.Ident, values []ast.Expr) {
		for i, name := range names {
			s.name = name
			if len(values) == len(names) {
				s.value = values[i]
			}
			if name != nil {
				sites = append(sites, s)
			}
		}
	}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.GenDecl:
			for i, spec := range node.Specs {
				if v, ok := spec.(*ast.ValueSpec); ok {
					s := site{file: file, typed: v.Type != nil, repeated: isRepeated(node, i)}
					add(s, v.Names, v.Values)
				}
			}
		case *ast.AssignStmt:
			if node.Tok == token.DEFINE {
				add(site{file: file}, identifiers(node.Lhs), node.Rhs)
			}
		}
	}
	return sites
}

// isRepeated reports whether the constant after the i-th has no expression of its own.
func isRepeated(group *ast.GenDecl, i int) bool {
	if group.Tok != token.CONST || i+1 == len(group.Specs) {
		return false
	}
	return group.Specs[i+1].(*ast.ValueSpec).Values == nil
}

// identifiers returns each expression as an identifier, or nil if it is none.
func identifiers(exprs []ast.Expr) []*ast.Ident {
	names := make([]*ast.Ident, len(exprs))
	for i, expr := range exprs {
		names[i], _ = expr.(*ast.Ident)
	}
	return names
}

// chooseSite returns the one site that IDENT, FILE:IDENT or FILE:LINE names.
func chooseSite(fset *token.FileSet, files []*ast.File, selector string) (site, error) {
	want := selector
	if i := strings.LastIndex(selector, ":"); i >= 0 {
		want = selector[i+1:]
		named, err := filesNamed(fset, files, selector[:i])
		if err != nil {
			return site{}, err
		}
		files = named
	}

	var matches []site
	var places, known []string
	for _, file := range files {
		for _, s := range sitesIn(file) {
			at := position(fset, s.name.Pos())
			known = append(known, s.name.Name)
			if slices.Contains([]string{s.name.Name, strconv.Itoa(at.Line)}, want) {
				matches = append(matches, s)
				place := fmt.Sprintf("  %s:%d: %s", filepath.Base(at.Filename), at.Line, s.name.Name)
				places = append(places, place)
			}
		}
	}
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) > 1:
		return site{}, fmt.Errorf("%s is declared more than once; "+
			"pick one with --name FILE:IDENT or FILE:LINE:\n%s", selector, strings.Join(places, "\n"))
	case isLineNumber(want):
		return site{}, fmt.Errorf("nothing is declared at %s", selector)
	}
	return site{}, suggest.Unknown("name", want, known)
}

func isLineNumber(text string) bool {
	_, err := strconv.Atoi(text)
	return err == nil
}

// filesNamed returns the files whose paths end in name. It is an error if there are none.
func filesNamed(fset *token.FileSet, files []*ast.File, name string) ([]*ast.File, error) {
	name = filepath.ToSlash(filepath.Clean(name))
	var named []*ast.File
	var known []string
	for _, file := range files {
		path := position(fset, file.Pos()).Filename
		known = append(known, filepath.Base(path))
		if strings.HasSuffix("/"+filepath.ToSlash(path), "/"+name) {
			named = append(named, file)
		}
	}
	if len(named) == 0 {
		return nil, suggest.Unknown("file among those being built,", strings.TrimPrefix(name, "/"), known)
	}
	return named, nil
}

// position returns the place in the file itself, whatever //line directives say.
func position(fset *token.FileSet, pos token.Pos) token.Position {
	return fset.PositionFor(pos, false)
}
