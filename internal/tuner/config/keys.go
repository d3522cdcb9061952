package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/input/tomlfile"
)

// runKeys has the keys that stand above the first table.
var runKeys = map[string]func(*Config, tomlfile.Value) error{
	"budget":     setBudget,
	"seed":       setSeed,
	"thresholds": setThresholds,
}

// knobKeys has the keys of a threshold's table.
var knobKeys = map[string]func(*suite.Knob, tomlfile.Value) error{
	"range":      setRange,
	"size_range": setSizeRange,
	"sizes":      setSizes,
	"inputs":     setInputs,
}

// openTable checks the name of a table. It is a threshold's, as in [sort.merge], or the first
// part of one, as in [sort].
func (c *Config) openTable(key string, _ int) error {
	if runKeys[key] != nil {
		return fmt.Errorf("%s takes a value, not a table", key)
	}
	for _, knob := range c.knobs {
		if knob.Name == key || strings.HasPrefix(knob.Name, key+".") {
			return nil
		}
	}
	if knob, field := c.knobOf(key); knob != nil {
		if knobKeys[field] != nil {
			return fmt.Errorf("%s takes a value, not a table", key)
		}
		return unknownKnobKey(knob, field)
	}
	if knobKeys[key] != nil {
		return c.outsideTable(key)
	}
	return c.unknownThreshold(key)
}

// setValue sets the field that a key names.
func (c *Config) setValue(key string, v tomlfile.Value) error {
	if set := runKeys[key]; set != nil {
		return set(c, v)
	}
	knob, field := c.knobOf(key)
	switch {
	case knob != nil && knobKeys[field] != nil:
		return knobKeys[field](knob, v)
	case knob != nil && knob.Name == key:
		return fmt.Errorf("%s takes a table of settings, such as range = [%d, %d]; "+
			"fixed values belong in a profile", key, knob.Range[0], knob.Range[1])
	case knob != nil:
		return unknownKnobKey(knob, field)
	case knobKeys[key] != nil:
		return c.outsideTable(key)
	case strings.Contains(key, "."):
		return c.unknownThreshold(key)
	}
	return suggest.Unknown("key", key, slices.Sorted(maps.Keys(runKeys)))
}

// knobOf splits a key such as "sort.merge.range" into its knob and the rest. The knob is nil if
// the key starts with no knob's name.
func (c *Config) knobOf(key string) (knob *suite.Knob, field string) {
	for i := range c.knobs {
		knob := &c.knobs[i]
		if key == knob.Name {
			return knob, ""
		}
		if field, ok := strings.CutPrefix(key, knob.Name+"."); ok {
			return knob, field
		}
	}
	return nil, ""
}

func unknownKnobKey(knob *suite.Knob, field string) error {
	if runKeys[field] != nil {
		return fmt.Errorf("%s is not a key of [%s]; move it above the first table", field, knob.Name)
	}
	return suggest.Unknown("key", field, slices.Sorted(maps.Keys(knobKeys)))
}

func (c *Config) outsideTable(key string) error {
	return fmt.Errorf("%s belongs in the table of a threshold, such as [%s]", key, c.knobs[0].Name)
}

func (c *Config) unknownThreshold(key string) error {
	const partsOfName = 2 // the kernel and the algorithm, as in sort.merge
	parts := strings.Split(key, ".")
	name := strings.Join(parts[:min(len(parts), partsOfName)], ".")
	return suggest.Unknown("threshold", name, c.names())
}

func setBudget(c *Config, v tomlfile.Value) (err error) {
	c.Budget, err = ParseBudget(v.Text)
	return err
}

func setSeed(c *Config, v tomlfile.Value) error {
	seed, err := v.Integer(0)
	c.Seed = uint64(seed)
	return err
}

func setThresholds(c *Config, v tomlfile.Value) error {
	items, err := v.Strings()
	if err != nil {
		return err
	}
	c.selected = nil
	for _, item := range items {
		names, err := c.matching(item.Text)
		if err != nil {
			return item.Fault(err)
		}
		c.selected = append(c.selected, names...)
	}
	return nil
}

func setRange(knob *suite.Knob, v tomlfile.Value) (err error) {
	knob.FixedRange = true
	knob.Range, err = v.Span(0)
	return err
}

func setSizeRange(knob *suite.Knob, v tomlfile.Value) (err error) {
	knob.FixedSizes = true
	knob.SizeRange, err = v.Span(1)
	return err
}

func setSizes(knob *suite.Knob, v tomlfile.Value) (err error) {
	knob.Sizes, err = v.Integers(1)
	return err
}

// hyphenate lets "few distinct" and "few_distinct" stand for "few-distinct".
var hyphenate = strings.NewReplacer(" ", "-", "_", "-")

func setInputs(knob *suite.Knob, v tomlfile.Value) error {
	items, err := v.Strings()
	if err != nil {
		return err
	}
	knob.Inputs = nil
	for _, item := range items {
		input := hyphenate.Replace(strings.TrimSpace(item.Text))
		if !slices.Contains(knob.AllInputs(), input) {
			return item.Fault(suggest.Unknown("input", item.Text, knob.AllInputs()))
		}
		knob.Inputs = append(knob.Inputs, input)
	}
	return nil
}
