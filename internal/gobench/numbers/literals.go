package numbers

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A literal is a number as a reader sees it: 64, but also all of 1<<10 and of 5*time.Second. In 2*limit it is the 2.

var timeUnits = []string{"Nanosecond", "Microsecond", "Millisecond", "Second", "Minute", "Hour"}

// literalsIn returns every literal of a file.
func literalsIn(file *ast.File) (sites []site) {
	ast.Inspect(file, func(node ast.Node) bool {
		expr, ok := node.(ast.Expr)
		if _, isBracketed := node.(*ast.ParenExpr); !ok || isBracketed || !isLiteral(file, expr) {
			return true
		}
		sites = append(sites, site{file: file, value: expr})
		return false
	})
	return sites
}

func isLiteral(file *ast.File, expr ast.Expr) bool {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.BasicLit:
		return expr.Kind == token.INT || expr.Kind == token.FLOAT
	case *ast.UnaryExpr:
		return expr.Op == token.SUB && isLiteral(file, expr.X)
	case *ast.BinaryExpr:
		isArithmetic := expr.Op.Precedence() > token.EQL.Precedence()
		hasUnit := expr.Op == token.MUL && isTimeUnit(file, expr.Y)
		if expr.Op == token.MUL && isTimeUnit(file, expr.X) {
			return isLiteral(file, expr.Y)
		}
		return isArithmetic && isLiteral(file, expr.X) && (hasUnit || isLiteral(file, expr.Y))
	}
	return false
}

func isTimeUnit(file *ast.File, expr ast.Expr) bool {
	selector, ok := expr.(*ast.SelectorExpr)
	if !ok || !slices.Contains(timeUnits, selector.Sel.Name) {
		return false
	}
	return slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool {
		name := "time"
		if spec.Name != nil {
			name = spec.Name.Name
		}
		return spec.Path.Value == `"time"` && name == types.ExprString(selector.X)
	})
}

// isTrivial reports whether a literal is one of those that nearly every line has, and nobody means.
func isTrivial(at site) bool {
	return slices.Contains([]string{"0", "1", "-1"}, types.ExprString(at.value))
}

// constantsUsedIn returns a site for each use of one of the package's numeric constants in a file.
func (s *Source) constantsUsedIn(file *ast.File) (sites []site) {
	c := s.check(file, func(*types.Info) bool { return true })
	for node := range ast.Preorder(file) {
		name, _ := node.(*ast.Ident)
		if object, ok := c.Uses[name].(*types.Const); ok && object.Pkg() == c.pkg && isNumeric(object.Type()) {
			sites = append(sites, site{file: file, value: name})
		}
	}
	return sites
}

func isNumeric(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&(types.IsInteger|types.IsFloat) != 0
}

func isUntyped(t types.Type) bool {
	basic, ok := t.(*types.Basic)
	return t == nil || ok && basic.Info()&types.IsUntyped != 0
}

// hasOwnType reports whether a constant expression is typed whatever surrounds it.
func (c *checked) hasOwnType(expr ast.Expr) bool {
	for node := range ast.Preorder(expr) {
		name, _ := node.(*ast.Ident)
		if object, ok := c.Uses[name].(*types.Const); ok && !isUntyped(object.Type()) {
			return true
		}
	}
	return false
}
