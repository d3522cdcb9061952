package numbers

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/measure/search"
)

// A Knob is one number of the source, and the values to try for it.
type Knob struct {
	Name    string // that of its first site, or for a literal the file and line
	Current int    // the value to beat, which is that of the source unless the caller changes it
	Scale   Scale
	Domain  Domain

	source      *Source
	sites       []site
	written     int // in the source
	least, most int // that the types of its sites can hold
}

// Number returns what a value stands for.
func (k *Knob) Number(value int) Number { return Number{value, k.Scale} }

// Position returns the file and the line of its first site.
func (k *Knob) Position() (path string, line int) {
	at := position(k.source.fset, k.sites[0].node().Pos())
	return k.source.shown(at.Filename), at.Line
}

// Place returns its Position as text.
func (k *Knob) Place() string {
	path, line := k.Position()
	return fmt.Sprintf("%s:%d", path, line)
}

// Files returns the path of each site's file.
func (k *Knob) Files() (paths []string) {
	for _, at := range k.sites {
		paths = append(paths, at.text.path)
	}
	return paths
}

// Written returns the value that the source has.
func (k *Knob) Written() int { return k.written }

// IsLiteral reports whether its first site is one, so that only a line tells where it is.
func (k *Knob) IsLiteral() bool { return k.sites[0].name == nil }

// Overlaps reports whether two knobs share any text.
func (k *Knob) Overlaps(other *Knob) bool {
	return slices.ContainsFunc(k.sites, func(a site) bool { return slices.ContainsFunc(other.sites, a.overlaps) })
}

func (at site) overlaps(other site) bool {
	return at.text.path == other.text.path && at.text.start < other.text.end && other.text.start < at.text.end
}

// Check returns an error if a value does not fit the knob's type.
func (k *Knob) Check(value int) error {
	if value < k.least || value > k.most {
		return fmt.Errorf("%d overflows %s", value, k.sites[0].typeName)
	}
	return nil
}

// Grid returns about n of the knob's values from lo to hi, in ascending order.
func (k *Knob) Grid(lo, hi, n int) []int {
	values := k.Domain.grid(lo, hi, n, k.Current)
	if powers := k.Domain.powersIn(lo, hi); len(powers) <= n/2+1 && k.IsFolded() {
		values = append(values, powers...)
		slices.Sort(values)
	}
	return slices.Compact(values)
}

func (k *Knob) declares(name string) bool {
	return slices.ContainsFunc(k.sites, func(at site) bool { return at.name != nil && at.name.Name == name })
}

// source returns the text that gives the site a number, without changing its type.
func (at site) source(n Number) string {
	timePackage, isDuration := strings.CutSuffix(at.typeName, ".Duration")
	switch {
	case isDuration && n.scale.kind == duration && n.count != 0:
		return n.inUnits(timePackage)
	case at.name == nil && at.conversion == "" && n.count < 0: // after a minus it would make a --
		return "(" + n.Literal() + ")"
	}
	return at.converted(n.Literal())
}

func (at site) converted(untyped string) string {
	if at.conversion == "" {
		return untyped
	}
	return at.conversion + "(" + untyped + ")"
}

// Find returns the knob of one selector, or of several with commas between them. A selector is IDENT, FILE:IDENT or
// FILE:LINE[:COLUMN]. values is as for --values, or "".
func (s *Source) Find(selectors, values string) (*Knob, error) {
	var tied *Knob
	for selector := range strings.SplitSeq(selectors, ",") {
		at, err := s.chooseSite(strings.TrimSpace(selector))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.ImportPath, err)
		}
		k, err := s.knobOf(at, values)
		if err != nil {
			return nil, err
		}
		if at.name == nil && parsePlace(selector).column > 0 {
			k.Name += fmt.Sprint(":", position(s.fset, at.value.Pos()).Column)
		}
		if tied == nil {
			tied = k
		} else if err := tied.tie(k); err != nil {
			return nil, fmt.Errorf("%s and %s cannot be tied: %w", tied.Place(), k.Place(), err)
		}
	}
	return tied, tied.setDomain(values)
}

func (k *Knob) tie(other *Knob) error {
	switch {
	case k.Overlaps(other):
		return errors.New("they are the same number")
	case k.Number(k.Current) != other.Number(other.Current):
		return fmt.Errorf("one is %s and the other %s", k.Number(k.Current).Literal(),
			other.Number(other.Current).Literal())
	case k.sites[0].file.Name.Name != other.sites[0].file.Name.Name:
		return errors.New("one is in an external test")
	}
	k.sites = append(k.sites, other.sites...)
	k.least, k.most = max(k.least, other.least), min(k.most, other.most)
	return nil
}

func (k *Knob) setDomain(values string) (err error) {
	if values != "" {
		k.Domain, err = parseDomain(values, k.Scale)
		return err
	}
	if k.Current < 0 || k.Current == 0 && k.Scale.kind != integer {
		return fmt.Errorf("%s: %s is %v, which gives no scale to search on; it needs --values",
			k.Place(), k.Name, k.Number(k.Current))
	}
	farthest := max(search.Farthest, min(k.Current, math.MaxInt/search.Farthest)*search.Farthest)
	k.Domain = Domain{Lo: min(k.Current, 1), Hi: min(k.most, farthest), step: 1, Open: true}
	k.Domain.smooth = k.Scale.kind != integer
	return nil
}

// knobOf returns the knob of one site, which has no domain yet.
func (s *Source) knobOf(at site, values string) (*Knob, error) {
	k := &Knob{source: s, sites: []site{at}}
	if k.Name = filepath.Base(k.Place()); at.name != nil {
		k.Name = at.name.Name
	}
	if err := k.evaluate(&k.sites[0], values); err != nil {
		return nil, fmt.Errorf("%s: %s %w", k.Place(), types.ExprString(at.node()), err)
	}
	k.written = k.Current
	return k, nil
}

var errNotConstant = errors.New("is not set to a constant")

// evaluate finds the current value of a site, and how to replace it.
func (k *Knob) evaluate(at *site, values string) error {
	switch {
	case at.repeated:
		return errors.New("cannot change alone: the constants after it repeat its expression; give them their own")
	case at.value == nil:
		return errNotConstant
	}
	checked := k.source.check(at.file, func(info *types.Info) bool {
		whole := info.Types[at.value]
		return whole.Value != nil && (at.name != nil || !isUntyped(whole.Type)) // a literal has that of its context
	})
	whole := checked.Types[at.value]
	if whole.Value == nil {
		return errNotConstant
	}
	isBare := at.name == nil && !checked.hasOwnType(at.value)
	if !k.setCurrent(whole, values, isBare) {
		return fmt.Errorf("is %v, of type %v; want an integer that fits an int, a duration or a float",
			whole.Value, whole.Type)
	}

	kept := types.Default(whole.Type)
	at.typeName, at.replaced = checked.nameOf(kept, at.file), at.value
	isPlain := kept == types.Typ[types.Int] || kept == types.Typ[types.Float64]
	if call, ok := at.value.(*ast.CallExpr); ok && checked.Types[call.Fun].IsType() {
		at.replaced = call.Args[0] // the conversion stays
	} else if !at.typed && !isPlain && !isBare {
		at.conversion = at.typeName
	}
	at.text = k.source.spanOf(at.replaced)
	return nil
}

// setCurrent gives the knob its scale, its value and its limits, if it is a number that can be tuned. A bare one has no
// unit of time, even if it is used as a duration.
func (k *Knob) setCurrent(c types.TypeAndValue, values string, isBare bool) (ok bool) {
	basic, ok := c.Type.Underlying().(*types.Basic)
	if _, isGeneric := c.Type.(*types.TypeParam); isGeneric {
		basic, ok = types.Typ[types.Int], true
	}
	k.least, k.most = math.MinInt, math.MaxInt
	switch {
	case ok && basic.Info()&types.IsFloat != 0:
		x, _ := constant.Float64Val(c.Value)
		k.Scale = floatScale(append(magnitudes(values), x)...)
		k.Current, ok = k.Scale.count(x)
		return ok
	case !ok || basic.Info()&types.IsInteger == 0:
		return false
	case types.Unalias(c.Type).String() == "time.Duration" && !isBare:
		k.Scale.kind = duration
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
	k.Current = int(wide)
	return exact && int64(k.Current) == wide
}
