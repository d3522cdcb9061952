package numbers

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/input/suggest"
)

// A site is a name and what it is set to, or a literal.
type site struct {
	file     *ast.File
	name     *ast.Ident // nil for a literal
	value    ast.Expr   // nil if it has none of its own
	typed    bool       // the declaration states its type
	repeated bool       // the constants after it repeat its expression

	// Once it has been evaluated.
	replaced   ast.Expr // the value, less a conversion that stays
	text       span     // of that
	typeName   string   // of the value, or its default type
	conversion string   // the type that a bare number would lose, if any
}

// node returns what stands for the site in the eyes of a reader.
func (at site) node() ast.Expr {
	if at.name != nil {
		return at.name
	}
	return at.value
}

// declarationsIn returns every const, var and := of a file.
func declarationsIn(file *ast.File) []site {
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

// A place is what a selector says.
type place struct {
	file, name   string
	line, column int
}

// parsePlace takes IDENT, FILE:IDENT, FILE:LINE or FILE:LINE:COLUMN. The file may have colons of its own.
func parsePlace(selector string) (p place) {
	cutLast := func(text string) (before, after string) {
		i := strings.LastIndex(text, ":")
		return text[:max(i, 0)], text[i+1:]
	}
	p.file, p.name = cutLast(selector)
	last, err := strconv.Atoi(p.name)
	if err != nil {
		return p
	}
	file, field := cutLast(p.file)
	if line, err := strconv.Atoi(field); err == nil && file != "" {
		return place{file: file, line: line, column: last}
	}
	return place{file: p.file, line: last}
}

// chooseSite returns the one site that a selector names.
func (s *Source) chooseSite(selector string) (site, error) {
	p, files := parsePlace(selector), s.files
	if p.file != "" {
		var err error
		if files, err = filesNamed(s.fset, files, p.file); err != nil {
			return site{}, err
		}
	}
	var matches []site
	var known []string
	for _, file := range files {
		if p.name == "" {
			matches = append(matches, s.sitesAt(file, p)...)
		}
		for _, declared := range declarationsIn(file) {
			if known = append(known, declared.name.Name); declared.name.Name == p.name {
				matches = append(matches, declared)
			}
		}
	}
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) == 0 && p.name == "":
		return site{}, fmt.Errorf("nothing is declared at %s, and no number is there", selector)
	case len(matches) == 0:
		return site{}, suggest.Unknown("name", p.name, known)
	}
	return site{}, s.ambiguous(selector, matches)
}

func (s *Source) ambiguous(selector string, matches []site) error {
	isByName := parsePlace(selector).name != ""
	var places []string
	for _, m := range matches {
		at := position(s.fset, m.node().Pos())
		where := fmt.Sprintf("%s:%d", filepath.Base(at.Filename), at.Line)
		if !isByName {
			where += fmt.Sprint(":", at.Column)
		}
		places = append(places, fmt.Sprintf("  %s: %s", where, types.ExprString(m.node())))
	}
	what := "is declared more than once; pick one with --name FILE:IDENT or FILE:LINE"
	if !isByName {
		what = "has a number more than once; pick one with --name FILE:LINE:COLUMN, or tie several with commas"
	}
	return fmt.Errorf("%s %s:\n%s", selector, what, strings.Join(places, "\n"))
}

// sitesAt returns those that a line, or a column of it, most likely means: the names that are set to a constant there,
// or else its literals, or else the constants that it uses.
func (s *Source) sitesAt(file *ast.File, p place) []site {
	isThere := func(node ast.Node) bool {
		start, end := position(s.fset, node.Pos()), position(s.fset, node.End())
		return start.Line == p.line && (p.column == 0 || p.column >= start.Column && p.column < end.Column)
	}
	there := func(all []site) []site {
		return slices.DeleteFunc(all, func(at site) bool {
			isWholeValue := p.column > 0 && at.value != nil && isThere(at.value) && isLiteral(file, at.value)
			return !isThere(at.node()) && !isWholeValue
		})
	}
	declared, literals := there(declarationsIn(file)), there(literalsIn(file))
	constants := slices.DeleteFunc(slices.Clone(declared), func(at site) bool { return !s.isConstant(at) })
	telling := slices.DeleteFunc(slices.Clone(literals), isTrivial)
	for _, sites := range [][]site{constants, telling} {
		if len(sites) > 0 {
			return sites
		}
	}
	for _, sites := range [][]site{there(s.constantsUsedIn(file)), literals} {
		if len(sites) > 0 {
			return sites
		}
	}
	return declared // whose error will say why it is no number
}

func (s *Source) isConstant(at site) bool {
	hasValue := func(info *types.Info) bool { return info.Types[at.value].Value != nil }
	return at.value != nil && hasValue(s.check(at.file, hasValue).Info)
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
