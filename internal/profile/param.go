package profile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// A Param says which number of a library a threshold is, how it was tuned, and what its other values cost.
type Param struct {
	Package string `json:"package"` // the import path
	Name    string `json:"name"`    // as for tune param, like the next six

	Values     string   `json:"values,omitzero"`
	Bench      string   `json:"bench,omitzero"`
	Skip       string   `json:"skip,omitzero"`
	Benchmarks []string `json:"benchmarks,omitzero"` // the packages that hold them, if not Package
	Objective  string   `json:"objective,omitzero"`
	Tags       string   `json:"tags,omitzero"`

	Unit    string `json:"unit"`    // that its values count
	Default Value  `json:"default"` // that the source had

	Costs  []Cost  `json:"costs,omitzero"`  // in ascending order of value
	Barred []Value `json:"barred,omitzero"` // the values that fail, or that the gate rejects
}

// A Cost is that of a value over that of the best.
type Cost struct {
	Value Value   `json:"value"`
	Cost  float64 `json:"cost"`
}

// HasParams reports whether any threshold is a library's.
func (f File) HasParams() bool {
	return slices.ContainsFunc(f, func(p Profile) bool { return len(p.Params) > 0 })
}

func (p parser) params(dst *map[string]Param) valueReader {
	readParam := func(name string) (err error) {
		if (*dst)[name], err = p.param(); err != nil {
			return fmt.Errorf("param %q: %w", name, err)
		}
		return nil
	}
	return func(key string) error {
		*dst = map[string]Param{}
		return p.object(key, readParam)
	}
}

func (p parser) param() (param Param, _ error) {
	known := fields{
		"package":    p.text(&param.Package),
		"name":       p.text(&param.Name),
		"values":     p.text(&param.Values),
		"bench":      p.text(&param.Bench),
		"skip":       p.text(&param.Skip),
		"benchmarks": listOf(p, &param.Benchmarks, p.text),
		"objective":  p.text(&param.Objective),
		"tags":       p.text(&param.Tags),
		"unit":       p.text(&param.Unit),
		"default":    p.value(&param.Default),
		"costs":      listOf(p, &param.Costs, p.cost),
		"barred":     listOf(p, &param.Barred, p.value),
	}
	if err := p.record("it", known, "default"); err != nil {
		return param, err
	}
	if param.Package == "" || param.Name == "" || param.Unit == "" {
		return param, errors.New(`it needs "package", "name" and "unit"`)
	}
	slices.SortFunc(param.Costs, func(a, b Cost) int { return cmp.Compare(a.Value, b.Value) })
	return param, nil
}

// listOf reads an array whose items have one kind of reader.
func listOf[T any](p parser, dst *[]T, item func(*T) valueReader) valueReader {
	return func(key string) error {
		return p.array(key, func() error {
			*dst = append(*dst, *new(T))
			return item(&(*dst)[len(*dst)-1])(key)
		})
	}
}

// value reads one of a library's number, which is never left out.
func (p parser) value(dst *Value) valueReader {
	return func(key string) error {
		raw := p.raw()
		n, ok := parseInteger(raw)
		if *dst = Value(n); !ok {
			return fmt.Errorf("%q has %.40s; want a whole number", key, raw)
		}
		return nil
	}
}

func (p parser) cost(dst *Cost) valueReader {
	readRatio := func(key string) (err error) {
		raw := p.raw()
		if dst.Cost, err = strconv.ParseFloat(raw, 64); err != nil || dst.Cost <= 0 {
			return fmt.Errorf("%q is %.40s; want a number above 0", key, raw)
		}
		return nil
	}
	known := fields{"value": p.value(&dst.Value), "cost": readRatio}
	return func(string) error { return p.record("a cost", known, "value", "cost") }
}
