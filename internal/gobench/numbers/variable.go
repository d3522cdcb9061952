package numbers

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A knob is made variable by a new variable beside it, its holder, whose value can be set in the binary's file or in
// its memory.
//
// A literal reads the holder, and a var or a := takes its first value from it. A constant stays as it is, and each
// expression that uses it reads the holder instead, in the type that the compiler gave it:
//
//	const block, mask = 64, block - 1
//	x &= mask                            →  x &= uint64((int(crossoverKnob0.value) - 1))
//
// Where Go wants a constant, as in the length of an array, the result does not compile.

// HolderName returns that of the knob at an index.
func HolderName(index int) string { return fmt.Sprint("crossoverKnob", index) }

// HolderSize is that of a holder's value, which comes first.
const HolderSize = 8

// Variable returns the files that differ if those knobs are variable for which isVariable is true. Each holder starts
// at the value at its index, and any other knob has that as a constant.
func (s *Source) Variable(knobs []*Knob, values []int, isVariable []bool) map[string][]byte {
	var holders []edit
	for i, k := range knobs {
		valueType := map[bool]string{false: "int64", true: "float64"}[k.Scale.kind == float]
		if isVariable[i] { // its last field puts it in the file, whatever its value
			const holder = "var %s = struct{ value %s; _, one int64 }{value: %s, one: 1}"
			text := fmt.Sprintf(holder, HolderName(i), valueType, k.Number(values[i]).Literal())
			holders = append(holders, s.appending(k.sites, text))
		}
	}
	read := func(knob int) string { return HolderName(knob) + ".value" }
	edits := s.rewriteAll(knobs, isVariable, func(r *rewriter, file *ast.File) []edit {
		return r.rewrite(file, file, read)
	})
	return s.form(knobs, holders, edits, setting(knobs, values))
}

// appending returns the edit that adds declarations to a file from which all of some sites can see them.
func (s *Source) appending(sites []site, declarations string) edit {
	at := sites[max(slices.IndexFunc(sites, func(at site) bool { return !s.isInTest(at.value) }), 0)]
	end := len(s.texts[at.text.path])
	return edit{span{at.text.path, end, end}, "\n" + declarations + "\n"}
}

// rewriteAll returns the edits of every file of the packages that hold some knobs.
func (s *Source) rewriteAll(knobs []*Knob, isWanted []bool, ofFile func(*rewriter, *ast.File) []edit) (all []edit) {
	packages := map[string]*ast.File{}
	for i, k := range knobs {
		if file := k.sites[0].file; isWanted[i] {
			packages[file.Name.Name] = file
		}
	}
	for name, file := range packages {
		var r *rewriter
		var edits []edit
		rewrite := func(*types.Info) bool {
			r, edits = s.newRewriter(s.checked[name], knobs, isWanted), nil
			for _, file := range r.checked.files {
				edits = append(edits, ofFile(r, file)...)
			}
			return !r.lacksTypes
		}
		if c := s.check(file, rewrite); r == nil || r.checked != c {
			rewrite(nil)
		}
		all = append(all, edits...)
	}
	return all
}

// A rewriter makes the edits in one package.
type rewriter struct {
	*Source
	*checked
	lacksTypes bool // of some expression that it has replaced

	objects     map[types.Object]use      // whose every use reads a holder
	places      map[ast.Expr]use          // that read one
	definitions map[types.Object]ast.Expr // of each constant that is no knob
	skipped     map[*ast.Ident]bool       // the uses of such objects that are no readings
}

// A use is that of a knob's holder, in some type.
type use struct {
	knob     int
	typeName string
}

// A reader returns the text that reads the holder of the knob at an index.
type reader func(knob int) string

func (s *Source) newRewriter(c *checked, knobs []*Knob, isWanted []bool) *rewriter {
	r := &rewriter{
		Source: s, checked: c,
		objects: map[types.Object]use{}, places: map[ast.Expr]use{}, definitions: c.definitions(),
	}
	for i, k := range knobs {
		for _, at := range k.sites {
			object, isConstant := c.Defs[at.name].(*types.Const)
			delete(r.definitions, object)
			switch {
			case !isWanted[i]:
			case isConstant:
				r.objects[object] = use{i, at.typeName}
			default:
				r.places[at.replaced] = use{i, at.typeName}
			}
		}
	}
	return r
}

// definitions returns the expression of each constant that has its own.
func (c *checked) definitions() map[types.Object]ast.Expr {
	all := map[types.Object]ast.Expr{}
	for _, file := range c.files {
		for _, at := range declarationsIn(file) {
			if object, ok := c.Defs[at.name].(*types.Const); ok && at.value != nil {
				all[object] = at.value
			}
		}
	}
	return all
}

// follows reports whether an object is a knob, or a constant that is defined by one.
func (r *rewriter) follows(object types.Object) bool {
	_, isKnob := r.objects[object]
	return isKnob || r.definitions[object] != nil && len(r.partsOf(r.definitions[object])) > 0
}

// isPart reports whether an expression is a knob's site, or a name that follows a knob.
func (r *rewriter) isPart(expr ast.Expr) bool {
	_, isPlace := r.places[expr]
	name, isName := expr.(*ast.Ident)
	return isPlace || isName && !r.skipped[name] && r.follows(r.Uses[name])
}

// partsOf returns the outermost parts in an expression.
func (r *rewriter) partsOf(whole ast.Expr) (parts []ast.Expr) {
	ast.Inspect(whole, func(node ast.Node) bool {
		expr, ok := node.(ast.Expr)
		if ok = ok && r.isPart(expr); ok {
			parts = append(parts, expr)
		}
		return !ok
	})
	return parts
}

// rewrite returns the edits that make a node of a file read the holders.
func (r *rewriter) rewrite(root ast.Node, file *ast.File, read reader) (edits []edit) {
	ast.Inspect(root, func(node ast.Node) bool {
		made, isDone := r.rewriteNode(node, file, read)
		edits = append(edits, made...)
		return !isDone
	})
	return edits
}

// rewriteNode reports whether it has dealt with all that is below the node.
func (r *rewriter) rewriteNode(node ast.Node, file *ast.File, read reader) (edits []edit, isDone bool) {
	if group, ok := node.(*ast.GenDecl); ok && group.Tok == token.CONST {
		return r.hideExported(group), true
	}
	expr, ok := node.(ast.Expr)
	if !ok || r.Types[expr].Value == nil && !r.isPart(expr) {
		return nil, false
	}
	if len(r.partsOf(expr)) == 0 {
		return nil, true
	}
	text := r.variableForm(expr, file, read)
	switch _, isPlace := r.places[expr]; {
	case isPlace: // which has its type already
	case isUntyped(r.Types[expr].Type):
		r.lacksTypes = true
	default:
		text = fmt.Sprintf("%s(%s)", r.nameOf(r.Types[expr].Type, file), text)
	}
	return []edit{{r.spanOf(expr), text}}, true
}

// variableForm returns a constant expression with the holders in the place of the knobs.
func (r *rewriter) variableForm(expr ast.Expr, file *ast.File, read reader) string {
	var edits []edit
	for _, part := range r.partsOf(expr) {
		var text string
		if u, definition := r.meaningOf(part); definition != nil {
			text = "(" + r.variableForm(definition, file, read) + ")"
		} else {
			text = fmt.Sprintf("%s(%s)", u.typeName, read(u.knob))
		}

		// In 3*time.Second/n, n has become a Duration.
		if t := r.Types[part].Type; !isUntyped(t) && part != expr {
			text = fmt.Sprintf("%s(%s)", r.nameOf(t, file), text)
		}
		edits = append(edits, edit{r.spanOf(part), text})
	}
	return string(r.apply(r.spanOf(expr), edits))
}

// meaningOf returns the use of a holder that a part is, or else the definition that it stands for.
func (r *rewriter) meaningOf(part ast.Expr) (u use, definition ast.Expr) {
	if u, ok := r.places[part]; ok {
		return u, nil
	}
	object := r.Uses[part.(*ast.Ident)]
	return r.objects[object], r.definitions[object]
}

// hideExported renames the exported constants that follow a knob. Another package that used one would keep
// the old value, and now does not compile.
func (r *rewriter) hideExported(group *ast.GenDecl) (edits []edit) {
	for node := range ast.Preorder(group) {
		name, ok := node.(*ast.Ident)
		if ok && name.IsExported() && slices.ContainsFunc([]types.Object{r.Defs[name], r.Uses[name]}, r.follows) {
			edits = append(edits, edit{r.spanOf(name), "crossover" + name.Name})
		}
	}
	return edits
}

// Variables returns the names of the knob's sites that are variables of the package. While a process runs, these must
// be set as well as the holder.
func (k *Knob) Variables() (names []string) {
	for _, at := range k.sites {
		if k.source.checked[at.file.Name.Name].globalAt(at) != nil {
			names = append(names, at.name.Name)
		}
	}
	return names
}

// globalAt returns the variable of the package that a site declares, or nil.
func (c *checked) globalAt(at site) types.Object {
	if variable, ok := c.Defs[at.name].(*types.Var); ok && variable.Parent() == c.pkg.Scope() {
		return variable
	}
	return nil
}
