package param

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A knob is made variable by a new variable beside it, its holder, whose value the tool can set in the binary's
// file or in its memory.
//
// A var or a := takes its first value from the holder. A constant stays as it is, and each expression that uses
// it reads the holder instead, in the type that the compiler gave it:
//
//	const block, mask = 64, block - 1
//	x &= mask                            →  x &= uint64((int(crossoverKnob0.value) - 1))
//
// Where Go wants a constant, as in the length of an array, the result does not compile.

func holderName(index int) string { return fmt.Sprint("crossoverKnob", index) }

// holderSize is that of its value, which comes first.
const holderSize = 8

// isGlobalVariable reports whether the knob is a variable already, which must then be set as well as its holder.
func (s *sources) isGlobalVariable(k *knob) bool {
	c := s.checked[k.file.Name.Name]
	variable, ok := c.Defs[k.name].(*types.Var)
	return ok && variable.Parent() == c.pkg.Scope()
}

// asVariables returns the edits that make those knobs variable for which isWanted is true.
func (s *sources) asVariables(knobs []*knob, isWanted []bool) (edits []edit) {
	packages := map[string]*ast.File{}
	for i, k := range knobs {
		if !isWanted[i] {
			continue
		}
		packages[k.file.Name.Name] = k.file
		valueType := map[bool]string{false: "int64", true: "float64"}[k.scale.kind == float]
		end := len(s.texts[k.text.path])

		// Its second field puts it in the file, whatever its value.
		holder := fmt.Sprintf("\nvar %s = struct{ value %s; _, one int64 }{value: %s, one: 1}\n",
			holderName(i), valueType, k.number(k.current).literal())
		edits = append(edits, edit{span{k.text.path, end, end}, holder})
	}
	for _, file := range packages {
		var r *rewriter
		rewrite := func(*types.Info) bool {
			r = s.newRewriter(s.checked[file.Name.Name], knobs, isWanted)
			return !r.lacksTypes
		}
		if c := s.check(file, rewrite); r == nil || r.checked != c {
			rewrite(nil)
		}
		edits = append(edits, r.edits...)
	}
	return edits
}

// A rewriter makes the edits in one package.
type rewriter struct {
	*sources
	*checked
	edits      []edit
	lacksTypes bool // of some expression that it has replaced

	reads       map[types.Object]string   // the text that reads each knob's holder
	definitions map[types.Object]ast.Expr // of each constant that is no knob
}

func (s *sources) newRewriter(c *checked, knobs []*knob, isWanted []bool) *rewriter {
	r := &rewriter{sources: s, checked: c, reads: map[types.Object]string{}, definitions: map[types.Object]ast.Expr{}}
	for _, file := range c.files {
		for _, found := range sitesIn(file) {
			if object, ok := c.Defs[found.name].(*types.Const); ok && found.value != nil {
				r.definitions[object] = found.value
			}
		}
	}
	for i, k := range knobs {
		object := c.Defs[k.name]
		delete(r.definitions, object)
		read := fmt.Sprintf("%s(%s.value)", k.typeName, holderName(i))
		switch _, isConstant := object.(*types.Const); {
		case object == nil || !isWanted[i]:
		case isConstant:
			r.reads[object] = read
		default:
			r.edits = append(r.edits, edit{k.text, read})
		}
	}
	for _, file := range c.files {
		r.rewriteFile(file)
	}
	return r
}

// follows reports whether a constant is a knob, or is defined by one.
func (r *rewriter) follows(object types.Object) bool {
	return r.reads[object] != "" || r.definitions[object] != nil && len(r.namesIn(r.definitions[object])) > 0
}

// namesIn returns the names in an expression that follow a knob.
func (r *rewriter) namesIn(expr ast.Expr) (names []*ast.Ident) {
	for node := range ast.Preorder(expr) {
		if name, ok := node.(*ast.Ident); ok && r.follows(r.Uses[name]) {
			names = append(names, name)
		}
	}
	return names
}

func (r *rewriter) rewriteFile(file *ast.File) {
	ast.Inspect(file, func(node ast.Node) bool {
		if group, ok := node.(*ast.GenDecl); ok && group.Tok == token.CONST {
			r.hideExported(group)
			return false
		}
		expr, ok := node.(ast.Expr)
		if !ok {
			return true
		}
		constant := r.Types[expr]
		if name, isName := expr.(*ast.Ident); constant.Value == nil && (!isName || !r.follows(r.Uses[name])) {
			return true
		}
		if len(r.namesIn(expr)) == 0 {
			return false
		}
		text := r.variableForm(expr, file)
		basic, isBasic := constant.Type.(*types.Basic)
		if constant.Type == nil || isBasic && basic.Info()&types.IsUntyped != 0 {
			r.lacksTypes = true
		} else {
			text = fmt.Sprintf("%s(%s)", r.nameOf(constant.Type, file), text)
		}
		r.edits = append(r.edits, edit{r.spanOf(expr), text})
		return false
	})
}

// variableForm returns a constant expression with the holders in the place of the knobs.
func (r *rewriter) variableForm(expr ast.Expr, file *ast.File) string {
	var edits []edit
	for _, name := range r.namesIn(expr) {
		object := r.Uses[name]
		text := r.reads[object]
		if text == "" {
			text = "(" + r.variableForm(r.definitions[object], file) + ")"
		}

		// In 3*time.Second/n, n has become a Duration.
		if t := r.Types[name].Type; t != nil && types.Default(t) == t && ast.Expr(name) != expr {
			text = fmt.Sprintf("%s(%s)", r.nameOf(t, file), text)
		}
		edits = append(edits, edit{r.spanOf(name), text})
	}
	return string(r.apply(r.spanOf(expr), edits))
}

// hideExported renames the exported constants that follow a knob. Another package that used one would keep
// the old value, and now does not compile.
func (r *rewriter) hideExported(group *ast.GenDecl) {
	for node := range ast.Preorder(group) {
		name, ok := node.(*ast.Ident)
		if ok && name.IsExported() && slices.ContainsFunc([]types.Object{r.Defs[name], r.Uses[name]}, r.follows) {
			r.edits = append(r.edits, edit{r.spanOf(name), "crossover" + name.Name})
		}
	}
}
