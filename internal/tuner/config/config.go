// Package config reads the TOML files that say what a run tunes, and for how
// long. configs/default.toml describes the keys.
package config

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/configs"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/input/textfile"
)

// BuiltIn names the built-in configs.
var BuiltIn = []string{"quick", "default", "thorough"}

// A Config is the plan of a run.
type Config struct {
	Budget time.Duration
	Seed   uint64
	Resume bool // from the folder's samples; only a flag sets it

	knobs    []suite.Knob
	selected []string
}

// Load reads a built-in config, or else the file at that path, over the default.
func Load(nameOrPath string) (*Config, error) {
	c := &Config{knobs: suite.Knobs()}
	for _, name := range []string{"default", nameOrPath} {
		file, err := read(name)
		if err == nil {
			err = eachEntry(file, c.set)
		}
		if err != nil {
			return nil, err
		}
	}
	return c, nil
}

func read(name string) (textfile.File, error) {
	if data, err := configs.Files.ReadFile(name + ".toml"); err == nil {
		return textfile.Decode(name, data)
	}
	file, err := textfile.Read(name)
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, `./\`) {
		return file, suggest.Unknown("config", name, BuiltIn)
	}
	return file, err
}

// Knobs returns the thresholds to tune.
func (c *Config) Knobs() []suite.Knob {
	return slices.DeleteFunc(slices.Clone(c.knobs), func(k suite.Knob) bool { return !slices.Contains(c.selected, k.Name) })
}

func (c *Config) names() (names []string) {
	for _, k := range c.knobs {
		names = append(names, k.Name)
	}
	return names
}

// Select sets the thresholds to tune: those that match one of the patterns.
func (c *Config) Select(patterns []string) error {
	patterns = strings.Fields(strings.Join(patterns, " "))
	if len(patterns) == 0 {
		return errors.New("no threshold is named")
	}
	c.selected = nil
	for _, pattern := range patterns {
		matches := slices.DeleteFunc(c.names(), func(name string) bool {
			ok, _ := path.Match(pattern, name) // a bad pattern matches nothing
			return !ok
		})
		if len(matches) == 0 {
			return suggest.Unknown("threshold", pattern, c.names())
		}
		c.selected = append(c.selected, matches...)
	}
	return nil
}

// ParseBudget parses a time such as "90s".
func ParseBudget(text string) (time.Duration, error) {
	budget, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
	if err != nil || budget <= 0 {
		return 0, fmt.Errorf(`the budget is %q; want a positive time with its unit, such as "90s" or "10m"`, text)
	}
	return budget, nil
}

var runKeys = map[string]func(*Config, value) error{
	"budget": func(c *Config, v value) (err error) {
		c.Budget, err = ParseBudget(v.text)
		return err
	},
	"seed": func(c *Config, v value) error {
		seed, err := v.integer(0)
		c.Seed = uint64(seed)
		return err
	},
	"thresholds": func(c *Config, v value) error {
		patterns, err := v.strings(func(pattern string) error { return c.Select([]string{pattern}) })
		if err != nil {
			return err
		}
		return c.Select(patterns)
	},
}

var knobKeys = map[string]func(*suite.Knob, value) error{
	"range": func(k *suite.Knob, v value) (err error) {
		k.Range, err = v.span(0)
		return err
	},
	"size_range": func(k *suite.Knob, v value) (err error) {
		k.SizeRange, err = v.span(1)
		return err
	},
	"sizes": func(k *suite.Knob, v value) (err error) {
		k.Sizes, err = v.integers(1)
		return err
	},
	"inputs": func(k *suite.Knob, v value) (err error) {
		k.Inputs = nil
		_, err = v.strings(func(name string) error {
			input := strings.NewReplacer(" ", "-", "_", "-").Replace(name)
			if k.Inputs = append(k.Inputs, input); !slices.Contains(k.AllInputs(), input) {
				return suggest.Unknown("input", name, k.AllInputs())
			}
			return nil
		})
		return err
	},
}

// set takes one entry of a file, or the header of a table if v is nil.
func (c *Config) set(key string, v *value) error {
	if set := runKeys[key]; set != nil {
		if v == nil {
			return fmt.Errorf("%s takes a value, not a table", key)
		}
		return set(c, *v)
	}
	for i, k := range c.knobs {
		switch field, within := strings.CutPrefix(key, k.Name+"."); {
		case v == nil && strings.HasPrefix(k.Name+".", key+"."):
			return nil
		case key == k.Name:
			return fmt.Errorf("%s takes a table of settings, such as range = [%d, %d]; fixed values belong in a profile", key, k.Range[0], k.Range[1])
		case within && v != nil && knobKeys[field] != nil:
			return knobKeys[field](&c.knobs[i], *v)
		case within && runKeys[field] != nil:
			return fmt.Errorf("%s is not a key of [%s]; move it above the first table", field, k.Name)
		case within:
			return suggest.Unknown("key", field, slices.Sorted(maps.Keys(knobKeys)))
		}
	}
	if knobKeys[key] != nil {
		return fmt.Errorf("%s belongs in the table of a threshold, such as [%s]", key, c.knobs[0].Name)
	}
	if v == nil || strings.Contains(key, ".") {
		parts := strings.Split(key, ".")
		return suggest.Unknown("threshold", strings.Join(parts[:min(len(parts), 2)], "."), c.names())
	}
	return suggest.Unknown("key", key, slices.Sorted(maps.Keys(runKeys)))
}
