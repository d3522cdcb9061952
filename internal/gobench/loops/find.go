package loops

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// A finder finds the loops of one package's test files. It goes by names, without types.
type finder struct {
	benchmarks map[string]bool // the names of parameters that are a *testing.B
	starters   map[string]bool // the functions that start sub-benchmarks
	stateful   map[string]bool // those that assign to what they have not declared
	count      int             // of the calls so far
}

func newFinder(files []*ast.File) *finder {
	f := &finder{benchmarks: map[string]bool{}, starters: map[string]bool{}, stateful: map[string]bool{}}
	bodies := map[string]ast.Node{}
	for _, file := range files {
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.Field:
				for _, name := range node.Names {
					f.benchmarks[name.Name] = f.benchmarks[name.Name] || isBenchmarkType(node.Type)
				}
			case *ast.FuncDecl:
				bodies[node.Name.Name] = node
			case *ast.AssignStmt:
				if literal, ok := node.Rhs[0].(*ast.FuncLit); ok {
					bodies[nameOf(node.Lhs[0])] = literal
				}
			}
		}
	}
	delete(bodies, "")
	for known := -1; known < len(f.starters)+len(f.stateful); {
		known = len(f.starters) + len(f.stateful)
		for name, function := range bodies {
			if f.startsBenchmarks(function) {
				f.starters[name] = true
			}
			if f.carriesState(function) {
				f.stateful[name] = true
			}
		}
	}
	return f
}

func isBenchmarkType(e ast.Expr) bool {
	if pointer, ok := e.(*ast.StarExpr); ok {
		selector, ok := pointer.X.(*ast.SelectorExpr)
		return ok && selector.Sel.Name == "B"
	}
	return false
}

// nameOf returns the name that an expression is, or "".
func nameOf(e ast.Expr) string {
	if name, ok := e.(*ast.Ident); ok {
		return name.Name
	}
	return ""
}

// isRun reports whether a call is one of b.Run.
func (f *finder) isRun(call *ast.CallExpr) bool {
	method, ok := call.Fun.(*ast.SelectorExpr)
	return ok && method.Sel.Name == "Run" && f.benchmarks[nameOf(method.X)] && len(call.Args) == 2
}

func (f *finder) startsBenchmarks(body ast.Node) bool {
	for node := range ast.Preorder(body) {
		call, ok := node.(*ast.CallExpr)
		if !ok {
			continue
		}
		function := call.Fun
		if generic, ok := function.(*ast.IndexExpr); ok {
			function = generic.X
		}
		if f.isRun(call) || f.starters[nameOf(function)] {
			return true
		}
	}
	return false
}

func (f *finder) editsOf(file *ast.File) (edits []edit) {
	for node := range ast.Preorder(file) {
		variables, body := variablesOf(node)
		if len(variables) > 0 && f.startsBenchmarks(body) && !f.carriesState(body) {
			edits = append(edits, f.editsOfLoop(variables, body)...)
		}
	}
	return edits
}

// variablesOf returns those that a loop declares, with its value last.
func variablesOf(node ast.Node) (variables []string, body *ast.BlockStmt) {
	var declared []ast.Expr
	switch loop := node.(type) {
	case *ast.RangeStmt:
		if loop.Tok == token.DEFINE {
			declared, body = []ast.Expr{loop.Key, loop.Value}, loop.Body
		}
	case *ast.ForStmt:
		if start, ok := loop.Init.(*ast.AssignStmt); ok && start.Tok == token.DEFINE {
			declared, body = start.Lhs, loop.Body
		}
	}
	for _, e := range declared {
		if name := nameOf(e); name != "" && name != "_" {
			variables = append(variables, name)
		}
	}
	return variables, body
}

// editsOfLoop hooks the loop's value, and a size that its body derives from that, as in n := 1 << i. Either must be the
// only way by which the work knows of the loop.
func (f *finder) editsOfLoop(variables []string, body *ast.BlockStmt) (edits []edit) {
	value := variables[len(variables)-1]
	if !f.uses(body, variables[:len(variables)-1], nil) {
		// The copy keeps the variable off the heap. The inner block lets the body declare it again.
		name, call := f.call(f.onlyField(body, value))
		opening := fmt.Sprintf("%s := %s; %s; %s := %s; _ = %s; {", name, value, call, value, name, value)
		edits = append(edits, edit{body.Lbrace + 1, body.Lbrace + 1, opening})
		defer func() { edits = append(edits, edit{body.Rbrace, body.Rbrace, "}"}) }()
	}
	for _, statement := range body.List {
		derived, ok := statement.(*ast.AssignStmt)
		if !ok || derived.Tok != token.DEFINE || len(derived.Lhs) > 1 || !isArithmetic(derived.Rhs[0]) {
			continue
		}
		if f.uses(derived.Rhs[0], variables, nil) && !f.uses(body, variables, derived) {
			name, call := f.call("")
			closing := fmt.Sprintf("; %s; %s := %s", call, nameOf(derived.Lhs[0]), name)
			edits = append(edits, edit{derived.Pos(), derived.Lhs[0].End(), name})
			edits = append(edits, edit{derived.End(), derived.End(), closing})
		}
	}
	return edits
}

// call returns a new variable's name, and the statement that hands it, or a field such as ".n" of it, to the hook.
func (f *finder) call(field string) (name, statement string) {
	f.count++
	name = fmt.Sprint("crossoverSize", f.count)
	return name, fmt.Sprintf("if !crossoverSize(%d, &%s%s) { continue }", f.count, name, field)
}

// onlyField returns the one field of a table's row that the work uses, as in ".n", or else "". Any other field that it
// used might hold the input.
func (f *finder) onlyField(body *ast.BlockStmt, row string) string {
	var fields []string
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.AssignStmt: // row := row
			return len(node.Lhs) > 1 || nameOf(node.Lhs[0]) != row || nameOf(node.Rhs[0]) != row
		case *ast.CallExpr:
			if method, ok := node.Fun.(*ast.SelectorExpr); ok && nameOf(method.X) == row {
				fields = append(fields, "")
			} else if f.isRun(node) {
				ast.Inspect(node.Args[1], visit)
				return false
			}
		case *ast.SelectorExpr:
			if nameOf(node.X) == row {
				fields = append(fields, "."+node.Sel.Name)
				return false
			}
		case *ast.Ident:
			if node.Name == row {
				fields = append(fields, "")
			}
		}
		return true
	}
	ast.Inspect(body, visit)
	if fields = slices.Compact(fields); len(fields) != 1 {
		return ""
	}
	return fields[0]
}

func isArithmetic(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.BinaryExpr, *ast.IndexExpr:
		return true
	case *ast.CallExpr:
		return strings.HasPrefix(strings.TrimPrefix(nameOf(e.Fun), "u"), "int")
	}
	return false
}

// uses reports whether some variables are used but for the name of a sub-benchmark, and but in one statement.
func (f *finder) uses(root ast.Node, variables []string, except ast.Node) (isUsed bool) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Ident:
			isUsed = isUsed || slices.Contains(variables, node.Name)
		case *ast.ForStmt, *ast.RangeStmt: // as for i := 0; i < b.N; i++ within another loop of i
			own, _ := variablesOf(node)
			hidden := func(v string) bool { return slices.Contains(own, v) }
			if node != root && slices.ContainsFunc(variables, hidden) {
				isUsed = isUsed || f.uses(node, slices.DeleteFunc(slices.Clone(variables), hidden), except)
				return false
			}
		case *ast.CallExpr:
			if f.isRun(node) {
				isUsed = isUsed || f.uses(node.Args[1], variables, except)
				return false
			}
		}
		return node != except
	})
	return isUsed
}

// carriesState reports whether a loop's body or a function, outside its benchmarks, assigns to something that it has
// not declared.
func (f *finder) carriesState(body ast.Node) (carries bool) {
	declared := map[string]bool{"_": true}
	ast.Inspect(body, func(node ast.Node) bool {
		var targets []ast.Expr
		switch node := node.(type) {
		case *ast.FuncLit:
			return node == body
		case *ast.CallExpr:
			carries = carries || f.stateful[nameOf(node.Fun)]
		case *ast.Field:
			for _, name := range node.Names {
				declared[name.Name] = true
			}
		case *ast.ValueSpec:
			for _, name := range node.Names {
				declared[name.Name] = true
			}
		case *ast.RangeStmt:
			declared[nameOf(node.Key)], declared[nameOf(node.Value)] = true, true
		case *ast.IncDecStmt:
			targets = []ast.Expr{node.X}
		case *ast.AssignStmt:
			targets = node.Lhs
			for _, target := range targets {
				declared[nameOf(target)] = declared[nameOf(target)] || node.Tok == token.DEFINE
			}
		}
		carries = carries || slices.ContainsFunc(targets, func(e ast.Expr) bool { return !declared[rootOf(e)] })
		return true
	})
	return carries
}

// rootOf returns the variable that an expression such as a.b[i] starts from.
func rootOf(e ast.Expr) string {
	for node := range ast.Preorder(e) {
		if name, ok := node.(*ast.Ident); ok {
			return name.Name
		}
	}
	return ""
}
