package numbers

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"
)

// A role is a set of ways in which the code uses a number.
type role int

const (
	compared role = 1 << iota // as in n < limit
	sizing                    // as in make, min, or the step of a loop
	labelled                  // it is given to something with a telling name, such as a field or a flag
	folded                    // as a factor, divisor, mask or shift, for which a constant gives other instructions
	bitwise                   // as a mask or a shift
	fixed                     // where Go wants a constant
)

// tellingWords are those in the names of sizes, limits and switches.
var tellingWords = strings.Fields(`threshold thresh cutoff cutover crossover limit size len length max min block chunk
	batch buffer buf cap capacity degree width depth window stride unroll small large short leaf bucket shard stripe
	worker goroutine proc parallel parallelism concurrency split fanout pool cache factor ratio spin timeout interval
	prealloc initial`)

// isTelling reports whether any word of a name, such as maxBlockSize or max-block-size, is one of those.
func isTelling(name string) bool {
	var spaced []rune
	last := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(last) {
			spaced = append(spaced, ' ')
		}
		spaced, last = append(spaced, unicode.ToLower(r)), r
	}
	words := strings.FieldsFunc(string(spaced), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(words, func(word string) bool {
		return slices.Contains(tellingWords, word) || slices.Contains(tellingWords, strings.TrimSuffix(word, "s"))
	})
}

// A usage has the ancestors of each expression of a package, and the uses of each object.
type usage struct {
	*checked
	parents map[ast.Node]ast.Node
	uses    map[types.Object][]*ast.Ident
}

func (c *checked) usage() *usage {
	if c.used != nil {
		return c.used
	}
	c.used = &usage{c, map[ast.Node]ast.Node{}, map[types.Object][]*ast.Ident{}}
	for _, file := range c.files {
		ast.PreorderStack(file, nil, func(node ast.Node, stack []ast.Node) bool {
			if len(stack) > 0 {
				c.used.parents[node] = stack[len(stack)-1]
			}
			if name, ok := node.(*ast.Ident); ok && c.Uses[name] != nil {
				c.used.uses[c.Uses[name]] = append(c.used.uses[c.Uses[name]], name)
			}
			return true
		})
	}
	return c.used
}

func (k *Knob) roles() (all role) {
	for _, at := range k.sites {
		u := k.source.checked[at.file.Name.Name].usage()
		if at.name == nil {
			all |= u.rolesOf(at.value)
		} else {
			all |= u.rolesOfName(at.name)
		}
	}
	return all
}

// IsFolded reports whether the compiler may treat some values of the knob far better than others, as it does a divisor
// that is a power of two. A variable does not show that.
func (k *Knob) IsFolded() bool {
	return k.Scale.kind == integer && k.roles()&folded != 0 && len(k.Variables()) < len(k.sites)
}

// MustBeConstant reports whether the knob is known not to compile as a variable.
func (k *Knob) MustBeConstant() bool { return k.roles()&fixed != 0 }

func (u *usage) rolesOfName(declared *ast.Ident) (all role) {
	for _, name := range u.uses[u.Defs[declared]] {
		all |= u.rolesOf(name)
	}
	return all
}

// rolesOf follows a value outward through the arithmetic round it, to what the result is for.
func (u *usage) rolesOf(expr ast.Expr) role {
	switch parent := u.parents[expr].(type) {
	case *ast.ParenExpr:
		return u.rolesOf(parent)
	case *ast.BinaryExpr:
		return u.rolesAsOperand(expr, parent)
	case *ast.CallExpr:
		return u.rolesAsArgument(expr, parent)
	case *ast.ArrayType:
		return fixed | sizing
	case *ast.AssignStmt:
		return u.rolesAsAssigned(expr, parent)
	case *ast.KeyValueExpr:
		return when(parent.Value == expr && isTelling(types.ExprString(parent.Key)), labelled)
	case *ast.ReturnStmt:
		return when(isTelling(u.functionOf(parent)), labelled)
	case *ast.ValueSpec:
		if i := slices.Index(parent.Values, expr); i >= 0 && len(parent.Values) == len(parent.Names) {
			if _, isConstant := u.Defs[parent.Names[i]].(*types.Const); isConstant {
				return u.rolesOfName(parent.Names[i])
			}
		}
	}
	return 0
}

func when(holds bool, r role) role {
	if !holds {
		return 0
	}
	return r
}

func (u *usage) rolesAsOperand(operand ast.Expr, parent *ast.BinaryExpr) role {
	isConstant := u.Types[parent].Value != nil
	switch op := parent.Op; {
	case isOrdering(op):
		return when(!isConstant, compared)
	case op == token.EQL || op == token.NEQ:
		return 0
	case op == token.ADD || op == token.SUB:
		return u.rolesOf(parent)
	case op == token.MUL || op == token.QUO || op == token.SHL && operand == parent.X:
		outer := u.rolesOf(parent)
		isOnlyCompared := op == token.MUL && outer == compared // which costs too little to matter
		return outer | when(!isConstant && !isOnlyCompared, folded)
	case op == token.REM:
		return folded
	}
	if isConstant {
		return bitwise | u.rolesOf(parent)
	}
	return bitwise | folded
}

func (u *usage) rolesAsArgument(argument ast.Expr, call *ast.CallExpr) role {
	callee := u.Types[call.Fun]
	switch name := types.ExprString(call.Fun); {
	case callee.IsType():
		return u.rolesOf(call)
	case callee.IsBuiltin():
		return when(name == "make" || name == "min" || name == "max", sizing)
	}
	i := slices.Index(call.Args, argument)
	if i > 0 { // a flag's name stands before its default
		if label, ok := call.Args[i-1].(*ast.BasicLit); ok && label.Kind == token.STRING {
			return when(isTelling(label.Value) && !strings.Contains(label.Value, " "), labelled)
		}
	}
	signature, ok := callee.Type.(*types.Signature)
	return when(ok && i >= 0 && i < signature.Params().Len() && isTelling(signature.Params().At(i).Name()), labelled)
}

func (u *usage) rolesAsAssigned(value ast.Expr, assignment *ast.AssignStmt) role {
	i := slices.Index(assignment.Rhs, value)
	loop, _ := u.parents[assignment].(*ast.ForStmt)
	switch op := assignment.Tok; {
	case i < 0:
		return 0
	case op == token.ASSIGN || op == token.DEFINE:
		return when(isTelling(types.ExprString(assignment.Lhs[i])), labelled)
	case op == token.ADD_ASSIGN || op == token.SUB_ASSIGN:
		return when(loop != nil && loop.Post == assignment, sizing)
	case op == token.MUL_ASSIGN || op == token.QUO_ASSIGN || op == token.REM_ASSIGN:
		return folded
	}
	return bitwise | folded
}

// functionOf returns the name of the function that holds a node, or "".
func (u *usage) functionOf(node ast.Node) string {
	for ; node != nil; node = u.parents[node] {
		if function, ok := node.(*ast.FuncDecl); ok {
			return function.Name.Name
		}
	}
	return ""
}
