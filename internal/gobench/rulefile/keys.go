package rulefile

import (
	"cmp"
	"fmt"
	"go/build"
	"maps"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/input/textfile"
	"github.com/crossover/crossover/internal/input/tomlfile"
)

const gateTable, ruleTable = "gate", "gate.rule"

// A parser holds what one file has said so far.
type parser struct {
	file   textfile.File
	folder string

	scope   pattern.Package // of the rules that name none
	general verdict.Rule    // of [gate]
	list    []verdict.Rule
	offsets []int // of each in list
	params  []Param
}

type setter func(*parser, tomlfile.Value) error

var (
	gateKeys = map[string]setter{
		"tolerance":        func(p *parser, v tomlfile.Value) error { return setTolerance(&p.general, v) },
		"thread-tolerance": func(p *parser, v tomlfile.Value) error { return setThreadTolerance(&p.general, v) },
		"units":            setUnits,
	}
	ruleKeys = map[string]setter{
		"bench":            setBench,
		"package":          setPackage,
		"unit":             setUnit,
		"tolerance":        func(p *parser, v tomlfile.Value) error { return setTolerance(p.rule(), v) },
		"thread-tolerance": func(p *parser, v tomlfile.Value) error { return setThreadTolerance(p.rule(), v) },
		"skip":             setSkip,
	}
)

// parse adds a file, which lies in a folder, to some settings.
func parse(file textfile.File, folder string, scope pattern.Package, settings *Settings) error {
	p := &parser{file: file, folder: folder, scope: scope, general: verdict.Rule{Package: scope}}
	reader := tomlfile.Reader{Table: p.openTable, Value: p.setValue, Lists: []string{ruleTable, paramTable}}
	if err := cmp.Or(tomlfile.Walk(file, reader), p.checkParams()); err != nil {
		return err
	}
	settings.Params = append(settings.Params, p.params...)
	for i, rule := range p.list {
		if rule.Tolerance == nil && rule.ThreadTolerance == nil && rule.Skip == nil {
			return file.Fault(p.offsets[i], fmt.Errorf("this rule does nothing; give it a tolerance, such as %q, "+
				"or skip = true", "10%"))
		}
	}
	if p.general.Tolerance != nil || p.general.ThreadTolerance != nil || p.general.Units != nil {
		settings.List = append(settings.List, p.general)
	}
	settings.List = append(settings.List, p.list...)
	return nil
}

func (p *parser) rule() *verdict.Rule { return &p.list[len(p.list)-1] }

func (p *parser) openTable(key string, offset int) error {
	switch key {
	case gateTable:
	case paramTable:
		p.openParam(offset)
	case ruleTable:
		p.list = append(p.list, verdict.Rule{Package: p.scope, Origin: "the rule at " + p.file.Place(offset)})
		p.offsets = append(p.offsets, offset)
	default:
		return suggest.Unknown("table", key, []string{gateTable, ruleTable, paramTable})
	}
	return nil
}

func (p *parser) setValue(key string, v tomlfile.Value) error {
	if name, ok := strings.CutPrefix(key, ruleTable+"."); ok {
		switch {
		case len(p.list) == 0:
			return belongsIn(name, "[["+ruleTable+"]]")
		case ruleKeys[name] != nil:
			return ruleKeys[name](p, v)
		}
		return suggest.Unknown("key", name, slices.Sorted(maps.Keys(ruleKeys)))
	}
	if name, ok := strings.CutPrefix(key, paramTable+"."); ok {
		return p.setParam(name, v)
	}
	name, isInGate := strings.CutPrefix(key, gateTable+".")
	switch {
	case key == gateTable || key == ruleTable || key == paramTable:
		return fmt.Errorf("%s takes a table, not a value", key)
	case gateKeys[name] != nil && isInGate:
		return gateKeys[name](p, v)
	case gateKeys[name] != nil:
		return belongsIn(name, "["+gateTable+"]")
	case ruleKeys[name] != nil && name != "unit": // which is more likely a slip for units
		return belongsIn(name, "[["+ruleTable+"]]")
	}
	return suggest.Unknown("key", name, slices.Sorted(maps.Keys(gateKeys)))
}

func belongsIn(key, header string) error { return fmt.Errorf("%s belongs under %s", key, header) }

func setTolerance(rule *verdict.Rule, v tomlfile.Value) error {
	tolerance, err := verdict.ParseTolerance(v.Text)
	rule.Tolerance = &tolerance
	return err
}

func setThreadTolerance(rule *verdict.Rule, v tomlfile.Value) error {
	tolerance, err := verdict.ParseTolerance(v.Text)
	rule.ThreadTolerance = &tolerance
	return err
}

func setUnits(p *parser, v tomlfile.Value) error {
	items, err := v.Strings()
	if err != nil {
		return err
	}
	for _, item := range items {
		unit, err := filled(item)
		if err != nil {
			return err
		}
		p.general.Units = append(p.general.Units, verdict.TidyUnit(unit))
	}
	return nil
}

// filled returns a string that is not blank. One that is would match everything.
func filled(v tomlfile.Value) (string, error) {
	text, err := v.Quoted()
	if text = strings.TrimSpace(text); err == nil && text == "" {
		return "", v.Want("some text, or no such key")
	}
	return text, err
}

func setBench(p *parser, v tomlfile.Value) error {
	text, err := filled(v)
	if err == nil {
		p.rule().Bench, err = pattern.ParseBench(text)
	}
	return err
}

func setPackage(p *parser, v tomlfile.Value) error {
	text, err := filled(v)
	if build.IsLocalImport(text) {
		text = importPathOf(text, p.folder)
	}
	p.rule().Package = pattern.ParsePackage(text)
	return err
}

func setUnit(p *parser, v tomlfile.Value) error {
	text, err := filled(v)
	p.rule().Unit = verdict.TidyUnit(text)
	return err
}

func setSkip(p *parser, v tomlfile.Value) error {
	skip, err := v.Bool()
	p.rule().Skip = &skip
	return err
}
