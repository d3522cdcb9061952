package numbers

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"regexp"
	"slices"
	"strconv"
)

// A threshold is mostly compared with something. A run that has compared it only with 25 and with 200 would have done
// the very same with any value between the two. So one run tells which values are alike for a benchmark, and no timing
// is needed to see that.
//
// A probe is a holder that keeps that span of values. A comparison narrows it to those for which it would have the same
// outcome, and any other use narrows it to the one value:
//
//	n < 2*limit  →  crossoverKnob0.decides(float64(n), func(x float64, k int64) bool { return x < float64(2*k) })
//	x % limit    →  x % int(crossoverKnob0.read())
//
// A floor or a ceiling, as in max(n, limit), is a comparison where it does not bind, and a use where it does.
//
// A probe prints its span whenever that narrows, by println, so that the package needs no new import.

const probeMark = "crossover-probe"

const probeType = `type crossoverProbe struct {
	value, lo, hi, knob int64
	isRead, isInFile    bool
}

func (p *crossoverProbe) narrow(lo, hi int64) {
	if !p.isRead || lo > p.lo || hi < p.hi {
		println("` + probeMark + `", p.knob, lo, hi)
		p.isRead, p.lo, p.hi = true, lo, hi
	}
}

func (p *crossoverProbe) read() int64 {
	p.narrow(p.value, p.value)
	return p.value
}

func (p *crossoverProbe) readIf(counts bool) int64 {
	if counts {
		return p.read()
	}
	return p.value
}

func (p *crossoverProbe) decides(x float64, test func(float64, int64) bool) bool {
	outcome := test(x, p.value)
	ends := [2]int64{p.lo, p.hi}
	for i, far := range ends {
		if test(x, far) == outcome {
			continue
		}
		near := p.value
		for far-near > 1 || near-far > 1 {
			if middle := near + (far-near)/2; test(x, middle) == outcome {
				near = middle
			} else {
				far = middle
			}
		}
		ends[i] = near
	}
	p.narrow(ends[0], ends[1])
	return outcome
}`

// A Span is the least and the greatest of some values.
type Span struct{ Lo, Hi int }

// Has reports whether a value lies in the span.
func (s Span) Has(value int) bool { return value >= s.Lo && value <= s.Hi }

// Spans has, for each knob that a run has read, the values for which it would have done the same.
type Spans map[int]Span

// Of returns the span of the knob at an index.
func (s Spans) Of(knob int) Span {
	if span, isRead := s[knob]; isRead {
		return span
	}
	return Span{math.MinInt, math.MaxInt}
}

var probeLine = regexp.MustCompile(probeMark + ` (\d+) (-?\d+) (-?\d+)\s*$`)

// Note takes in a line that a run has printed. It returns the knob that the line speaks of, if any.
func (s Spans) Note(line string) (knob int, ok bool) {
	m := probeLine.FindStringSubmatch(line)
	if m == nil {
		return 0, false
	}
	var fields [3]int
	for i := range fields {
		fields[i], _ = strconv.Atoi(m[i+1]) // one that is too large becomes the largest int
	}
	knob, before := fields[0], s.Of(fields[0])
	s[knob] = Span{max(before.Lo, fields[1]), min(before.Hi, fields[2])}
	return knob, true
}

// ProbeBytes returns what a probe holds in its first bytes for a value.
func ProbeBytes(value int) []byte { return Number{count: value}.Bytes(HolderSize) }

// Probed returns the files that differ if those knobs have a probe for which isProbed is true. Each knob starts at its
// current value.
func (s *Source) Probed(knobs []*Knob, isProbed []bool) map[string][]byte {
	var probes []edit
	sites := map[string][]site{} // by package
	var values []int
	for i, k := range knobs {
		if values = append(values, k.Current); !isProbed[i] {
			continue
		}
		lo, hi := max(min(k.Domain.Lo, k.Current), k.least), min(max(k.Domain.Hi, k.Current), k.most)
		const probe = "var %s = crossoverProbe{value: %d, lo: %d, hi: %d, knob: %d, isInFile: true}"
		probes = append(probes, s.appending(k.sites, fmt.Sprintf(probe, HolderName(i), k.Current, lo, hi, i)))
		name := k.sites[0].file.Name.Name
		sites[name] = append(sites[name], k.sites...)
	}
	for _, all := range sites {
		probes = append(probes, s.appending(all, probeType))
	}
	var p *prober
	edits := s.rewriteAll(knobs, isProbed, func(r *rewriter, file *ast.File) []edit {
		if p == nil || p.rewriter != r {
			p = newProber(r, knobs)
		}
		return p.rewriteFile(file)
	})
	return s.form(knobs, probes, edits, setting(knobs, values))
}

// A prober is a rewriter that also rewrites comparisons.
type prober struct {
	*rewriter
	knobs []*Knob
}

// newProber has the uses of a variable read its probe, if nothing else can see or change that variable. Any other is
// read once, at start-up, and so counts as affecting everything.
func newProber(r *rewriter, knobs []*Knob) *prober {
	r.skipped = r.targets()
	isChanged := map[types.Object]bool{}
	for name := range r.skipped {
		isChanged[r.Uses[name]] = isChanged[r.Uses[name]] || !r.isInTest(name) && !r.isGenerated(name)
	}
	for _, k := range knobs {
		for _, at := range k.sites {
			u, isProbed := r.places[at.replaced]
			if variable := r.globalAt(at); isProbed && variable != nil && !variable.Exported() && !isChanged[variable] {
				r.objects[variable] = u
				delete(r.places, at.replaced)
			}
		}
	}
	return &prober{r, knobs}
}

// targets returns the names that are assigned to, or whose address is taken.
func (c *checked) targets() map[*ast.Ident]bool {
	var exprs []ast.Expr
	for _, file := range c.files {
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.AssignStmt:
				exprs = append(exprs, node.Lhs...)
			case *ast.IncDecStmt:
				exprs = append(exprs, node.X)
			case *ast.UnaryExpr:
				if node.Op == token.AND {
					exprs = append(exprs, node.X)
				}
			}
		}
	}
	names := map[*ast.Ident]bool{}
	for _, expr := range exprs {
		if name, ok := ast.Unparen(expr).(*ast.Ident); ok {
			names[name] = true
		}
	}
	return names
}

// scaled returns the text of the number that a knob's count stands for.
func (p *prober) scaled(knob int, count string) string {
	if scale := p.knobs[knob].Scale; scale.kind == float {
		return fmt.Sprintf("float64(%s) / 1e%d", count, scale.decimals)
	}
	return count
}

func (p *prober) rewriteFile(file *ast.File) (edits []edit) {
	read := func(knob int) string { return p.scaled(knob, HolderName(knob)+".read()") }
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		if made, other := p.rewriteComparison(node, file); other != nil {
			edits = append(edits, made...)
			ast.Inspect(other, visit)
			return false
		}
		if made := p.rewriteBound(node, file); made != nil {
			edits = append(edits, made...)
			return false
		}
		made, isDone := p.rewriteNode(node, file, read)
		edits = append(edits, made...)
		return !isDone
	}
	ast.Inspect(file, visit)
	return edits
}

func isOrdering(op token.Token) bool {
	return op == token.LSS || op == token.LEQ || op == token.GTR || op == token.GEQ
}

// rewriteComparison returns the edits of one with a side that only rises or only falls with a knob. It also returns the
// other side, which it leaves as it is, or nil for any other node.
func (p *prober) rewriteComparison(node ast.Node, file *ast.File) (_ []edit, other ast.Expr) {
	comparison, ok := node.(*ast.BinaryExpr)
	if !ok || !isOrdering(comparison.Op) || p.Types[comparison].Value != nil {
		return nil, nil
	}
	sides := [2]ast.Expr{comparison.X, comparison.Y}
	for i, side := range sides {
		knobs, isSimple := p.knobsOf(side)
		if !isSimple || len(knobs) != 1 {
			continue
		}
		texts := [2]string{"crossoverOther", "crossoverOther"}
		byParameter := p.rewrite(side, file, func(knob int) string { return p.scaled(knob, "crossoverValue") })
		texts[i] = fmt.Sprintf("float64(%s)", p.apply(p.spanOf(side), byParameter))
		const test = "), func(crossoverOther float64, crossoverValue int64) bool { return %s %s %s })"
		whole, kept := p.spanOf(comparison), p.spanOf(sides[1-i])
		return []edit{
			{span{whole.path, whole.start, kept.start}, HolderName(knobs[0]) + ".decides(float64("},
			{span{whole.path, kept.end, whole.end}, fmt.Sprintf(test, texts[0], comparison.Op, texts[1])},
		}, sides[1-i]
	}
	return nil, nil
}

// rewriteBound returns the edits of a min or a max of two, if one only rises or only falls with a knob, and the other
// can be evaluated twice. It returns nil for any other node.
func (p *prober) rewriteBound(node ast.Node, file *ast.File) []edit {
	call, ok := node.(*ast.CallExpr)
	if !ok || !p.Types[call.Fun].IsBuiltin() || len(call.Args) != 2 || p.Types[call].Value != nil {
		return nil
	}
	binds := map[string]token.Token{"max": token.LSS, "min": token.GTR}[types.ExprString(call.Fun)]
	for i, bound := range call.Args {
		knobs, isSimple := p.knobsOf(bound)
		others, isOtherSimple := p.knobsOf(call.Args[1-i])
		if binds == token.ILLEGAL || !isSimple || len(knobs) != 1 || !isOtherSimple || len(others) > 0 {
			continue
		}
		byParameter := p.rewrite(bound, file, func(knob int) string { return p.scaled(knob, "crossoverValue") })
		const text = "%[1]s.readIf(%[1]s.decides(float64(%s), " +
			"func(crossoverOther float64, crossoverValue int64) bool { return crossoverOther %s float64(%s) }))"
		count := fmt.Sprintf(text, HolderName(knobs[0]), types.ExprString(call.Args[1-i]), binds,
			p.apply(p.spanOf(bound), byParameter))
		return p.rewrite(bound, file, func(knob int) string { return p.scaled(knob, count) })
	}
	return nil
}

// knobsOf returns the knob of each use of a holder in an expression. That is simple if it has no side effect, and no
// operation on a knob that could both rise and fall with it.
func (p *prober) knobsOf(expr ast.Expr) (knobs []int, isSimple bool) {
	if p.isPart(expr) {
		u, definition := p.meaningOf(expr)
		if definition != nil {
			return p.knobsOf(definition)
		}
		return []int{u.knob}, true
	}
	switch expr := expr.(type) {
	case *ast.Ident, *ast.BasicLit:
		return nil, true
	case *ast.ParenExpr:
		return p.knobsOf(expr.X)
	case *ast.SelectorExpr:
		return p.knobsOf(expr.X)
	case *ast.CallExpr:
		name := types.ExprString(expr.Fun)
		if p.Types[expr.Fun].IsType() || p.Types[expr.Fun].IsBuiltin() && (name == "len" || name == "cap") {
			return p.knobsOf(expr.Args[0])
		}
	case *ast.BinaryExpr:
		left, isLeftSimple := p.knobsOf(expr.X)
		right, isRightSimple := p.knobsOf(expr.Y)
		isMonotone := slices.Contains([]token.Token{token.ADD, token.SUB, token.MUL, token.QUO}, expr.Op) ||
			len(right) == 0 && (len(left) == 0 || expr.Op == token.SHL || expr.Op == token.SHR)
		return append(left, right...), isLeftSimple && isRightSimple && isMonotone
	}
	return nil, false
}
