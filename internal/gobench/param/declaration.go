package param

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"math"
	"strings"

	"github.com/crossover/crossover/internal/measure/search"
)

// A knob is a name that is given a constant number in a source file, and the values to try for it.
type knob struct {
	site
	place   string
	scale   scale
	current int
	domain  domain

	text       span   // to replace
	typeName   string // of the name, or its default type
	conversion string // the type that a bare number would lose, if any
	least      int    // that its type can hold
	most       int
}

func (k *knob) number(value int) Number { return Number{value, k.scale} }

// source returns the text that gives the knob a value, without changing its type.
func (k *knob) source(value int) string {
	n := k.number(value)
	if timePackage, ok := strings.CutSuffix(k.typeName, ".Duration"); ok && k.scale.kind == duration && value != 0 {
		return n.inUnits(timePackage)
	}
	if k.conversion != "" {
		return k.conversion + "(" + n.literal() + ")"
	}
	return n.literal()
}

// findKnob returns the knob that IDENT, FILE:IDENT or FILE:LINE names. values is as for --values, or "".
func (s *sources) findKnob(selector, values string) (*knob, error) {
	found, err := chooseSite(s.fset, s.files, selector)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.importPath, err)
	}
	at := position(s.fset, found.name.Pos())
	k := &knob{site: found, place: fmt.Sprintf("%s:%d", s.shown(at.Filename), at.Line)}
	if err := s.evaluate(k, values); err != nil {
		return nil, fmt.Errorf("%s: %s %w", k.place, k.name, err)
	}
	if values != "" {
		k.domain, err = parseDomain(values, k.scale)
		return k, err
	}
	if k.current < 0 || k.current == 0 && k.scale.kind != integer {
		return nil, fmt.Errorf("%s: %s is %v, which gives no scale to search on; it needs --values",
			k.place, k.name, k.number(k.current))
	}
	farthest := max(search.Farthest, min(k.current, math.MaxInt/search.Farthest)*search.Farthest)
	k.domain = domain{lo: min(k.current, 1), hi: min(k.most, farthest), step: 1, open: true}
	k.domain.smooth = k.scale.kind != integer
	return k, nil
}

var errNotConstant = errors.New("is not set to a constant")

// evaluate finds the current value, and how to replace it.
func (s *sources) evaluate(k *knob, values string) error {
	if k.repeated {
		return errors.New("cannot change alone: " +
			"the constants after it repeat its expression; give them their own")
	}
	if k.value == nil {
		return errNotConstant
	}
	checked := s.check(k.file, func(info *types.Info) bool { return info.Types[k.value].Value != nil })
	whole := checked.Types[k.value]
	if whole.Value == nil {
		return errNotConstant
	}
	if !k.setCurrent(whole, values) {
		return fmt.Errorf("is %v, of type %v; want an integer that fits an int, a duration or a float",
			whole.Value, whole.Type)
	}

	kept := types.Default(whole.Type)
	k.typeName = checked.nameOf(kept, k.file)
	replaced := k.value
	isPlain := kept == types.Typ[types.Int] || kept == types.Typ[types.Float64]
	if call, ok := k.value.(*ast.CallExpr); ok && checked.Types[call.Fun].IsType() {
		replaced = call.Args[0] // the conversion stays
	} else if !k.typed && !isPlain {
		k.conversion = k.typeName
	}
	k.text = s.spanOf(replaced)
	return nil
}

// setCurrent gives the knob its scale, its value and its limits, if it is a number that can be tuned.
func (k *knob) setCurrent(c types.TypeAndValue, values string) (ok bool) {
	basic, ok := c.Type.Underlying().(*types.Basic)
	k.least, k.most = math.MinInt, math.MaxInt
	switch {
	case ok && basic.Info()&types.IsFloat != 0:
		x, _ := constant.Float64Val(c.Value)
		k.scale = floatScale(append(magnitudes(values), x)...)
		k.current, ok = k.scale.count(x)
		return ok
	case !ok || basic.Info()&types.IsInteger == 0:
		return false
	case types.Unalias(c.Type).String() == "time.Duration":
		k.scale.kind = duration
	}
	bits := map[types.BasicKind]int{
		types.Int8: 7, types.Int16: 15, types.Int32: 31, types.Uint8: 8, types.Uint16: 16, types.Uint32: 32,
	}
	if n := bits[basic.Kind()]; n > 0 {
		k.most = int(min(int64(1)<<n-1, math.MaxInt))
		k.least = -k.most - 1
	}
	if basic.Info()&types.IsUnsigned != 0 {
		k.least = 0
	}
	wide, exact := constant.Int64Val(constant.ToInt(c.Value))
	k.current = int(wide)
	return exact && int64(k.current) == wide
}
