// Package config reads the TOML files that say what a run tunes, and for how long.
// configs/default.toml describes the keys.
//
// [Load] starts from the knobs of package suite, lays the default config over them, and then
// the config that was asked for. A file is read as a list of entries, each under its full dotted
// key (toml.go). The key says which field of the run or of a knob to set (keys.go), and the
// field says what its value must be (value.go). Every fault names its file and line.
package config

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/configs"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/input/textfile"
	"github.com/crossover/crossover/internal/input/tomlfile"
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
		if err != nil {
			return nil, err
		}
		if err := tomlfile.Walk(file, tomlfile.Reader{Table: c.openTable, Value: c.setValue}); err != nil {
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
	looksLikePath := strings.ContainsAny(name, `./\`)
	if errors.Is(err, fs.ErrNotExist) && !looksLikePath {
		return file, suggest.Unknown("config", name, BuiltIn)
	}
	return file, err
}

// Knobs returns the thresholds to tune.
func (c *Config) Knobs() []suite.Knob {
	var knobs []suite.Knob
	for _, knob := range c.knobs {
		if slices.Contains(c.selected, knob.Name) {
			knobs = append(knobs, knob)
		}
	}
	return knobs
}

// Select sets the thresholds to tune: those that match one of the patterns.
func (c *Config) Select(patterns []string) error {
	selected, err := c.matching(strings.Join(patterns, " "))
	if err != nil {
		return err
	}
	c.selected = selected
	return nil
}

// matching returns the thresholds that match any of the patterns, which are separated by
// spaces. A pattern that matches none is an error.
func (c *Config) matching(patterns string) ([]string, error) {
	var matches []string
	for pattern := range strings.FieldsSeq(patterns) {
		before := len(matches)
		for _, knob := range c.knobs {
			if ok, _ := path.Match(pattern, knob.Name); ok { // a bad pattern matches nothing
				matches = append(matches, knob.Name)
			}
		}
		if len(matches) == before {
			return nil, suggest.Unknown("threshold", pattern, c.names())
		}
	}
	if len(matches) == 0 {
		return nil, errors.New("no threshold is named")
	}
	return matches, nil
}

// names returns the name of every threshold, selected or not.
func (c *Config) names() []string {
	var names []string
	for _, knob := range c.knobs {
		names = append(names, knob.Name)
	}
	return names
}

// ParseBudget parses a time such as "90s" or "1m 30s".
func ParseBudget(text string) (time.Duration, error) {
	budget, err := time.ParseDuration(strings.Join(strings.Fields(text), ""))
	if err != nil || budget <= 0 {
		const want = `a positive time with its unit, such as "90s" or "10m"`
		return 0, fmt.Errorf("the budget is %q; want %s", text, want)
	}
	return budget, nil
}
