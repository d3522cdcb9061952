package config_test

import (
	"regexp"
	"testing"
	"time"

	"github.com/crossover/crossover/configs"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/internal/tuner/config"
)

func load(t *testing.T, nameOrPath string) *config.Config {
	t.Helper()
	c, err := config.Load(nameOrPath)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestLoadBuiltIn(t *testing.T) {
	for name, budget := range map[string]time.Duration{
		"quick":    15 * time.Second,
		"default":  time.Minute,
		"thorough": 10 * time.Minute,
	} {
		t.Run(name, func(t *testing.T) {
			c := load(t, name)
			testkit.WantEqual(t, "budget", c.Budget, budget)
			testkit.WantEqual(t, "seed", c.Seed, 1)
			testkit.WantEqual(t, "number of knobs", len(c.Knobs()), len(suite.Knobs()))
		})
	}
}

func TestLoadCommentedExample(t *testing.T) {
	text, err := configs.Files.ReadFile("default.toml")
	if err != nil {
		t.Fatal(err)
	}
	uncommented := regexp.MustCompile(`(?m)^# (\[|\w+ = )`).ReplaceAllString(string(text), "$1")
	c := load(t, testkit.WriteFile(t, "c.toml", uncommented))
	if err := c.Select([]string{"sort.merge"}); err != nil {
		t.Fatal(err)
	}
	testkit.WantEqual(t, "number of inputs", len(c.Knobs()[0].Inputs), 5)
}

func TestLoadSpellingsAndEncodings(t *testing.T) {
	const head = "budget = '1m 30s' # é\nseed = 7\nthresholds = ['sort.m*']\n"
	for spelling, table := range map[string]string{
		"plain":  "[sort.merge]\nrange = [4, 64]\nsizes = [10, 1_000]\ninputs = ['few-distinct']\n",
		"quoted": "[\"sort.merge\"]\nrange = [\n4,\n64,\n]\nsizes = [1e3, 10.0]\ninputs = 'few distinct'\n",
		"inline": "[sort]\nmerge = {range = [4, 0x40], sizes = [10, 1000, 10], inputs = ['few_distinct']}\n",
	} {
		for encoding, text := range testkit.Encodings(head + table) {
			t.Run(spelling+"/"+encoding, func(t *testing.T) {
				c := load(t, testkit.WriteFile(t, "c.toml", text))
				testkit.WantEqual(t, "budget", c.Budget, 90*time.Second)
				testkit.WantEqual(t, "seed", c.Seed, 7)
				testkit.WantEqual(t, "number of knobs", len(c.Knobs()), 1)

				knob := c.Knobs()[0]
				testkit.WantEqual(t, "name", knob.Name, "sort.merge")
				testkit.WantEqual(t, "range", knob.Range, [2]int{4, 64})
				testkit.WantEqual(t, "sizes", knob.TimedSizes(), []int{10, 1000})
				testkit.WantEqual(t, "inputs", knob.Inputs, []string{"few-distinct"})
			})
		}
	}
}

func TestLoadFaults(t *testing.T) {
	for text, want := range map[string]string{
		"budgte = '1s'":                       `c.toml:2: unknown key "budgte"; did you mean "budget"?`,
		"budget = 60":                         `c.toml:2: the budget is "60"; want a positive time with its unit`,
		"budget = '-1s'":                      `c.toml:2: the budget is "-1s"`,
		"\nbudget = '1s\n":                    "c.toml:3: not TOML",
		"\n\nseed = ":                         "c.toml:4: not TOML",
		"seed =\u00a01":                       "c.toml:2: not TOML: unexpected character U+00A0 at",
		"budget = “1s”":                       "U+201C '“'",
		"\u00a0seed = 1":                      "U+00A0",
		"seed\u00a0= 1":                       "c.toml:2: not TOML",
		"seed = -1":                           "c.toml:2: seed has -1; want a whole number from 0",
		"seed = '1'":                          `c.toml:2: seed has "1"`,
		"seed = 1\nseed = 2":                  `c.toml:3: "seed" is given twice`,
		"[budget]":                            "c.toml:2: budget takes a value",
		"thresholds = []":                     "want at least one item",
		"thresholds = ['sort.merg']":          `c.toml:2: unknown threshold "sort.merg"; did you mean "sort.merge"?`,
		"sort.merge = 12":                     "fixed values belong in a profile",
		"range = [1, 2]":                      "belongs in the table of a threshold",
		"[sort.merge]\nbudget = '1s'":         "c.toml:3: budget is not a key of [sort.merge]; move it above",
		"[sort.merge]\nrnage = [1, 2]":        `c.toml:3: unknown key "rnage"; did you mean "range"?`,
		"[sort.merge]\nrange = [9, 2]":        "c.toml:3: sort.merge.range has [9, 2]; want [least, greatest]",
		"[sort.merge]\nsizes = [5, 0]":        "c.toml:3: sort.merge.sizes has 0; want a whole number from 1",
		"[sort.merge]\nsizes = [\n5,\n-1]":    "c.toml:5: sort.merge.sizes has -1",
		"thresholds = [\n'*',\n'srot.merge']": "c.toml:4: unknown threshold",
		"[sort.merge]\nsizes = [1.5]":         "sort.merge.sizes has 1.5",
		"[sort.merge]\ninputs = ['reverse']":  `c.toml:3: unknown input "reverse"; did you mean "reversed"?`,

		"[mul.karatsbua]": `c.toml:2: unknown threshold "mul.karatsbua"; did you mean "mul.karatsuba"?`,
	} {
		t.Run(text, func(t *testing.T) {
			for _, saved := range testkit.Encodings("# a config\n" + text) {
				_, err := config.Load(testkit.WriteFile(t, "c.toml", saved))
				testkit.WantError(t, err, want)
			}
		})
	}
}

func TestLoadUnknownName(t *testing.T) {
	_, err := config.Load("quik")
	testkit.WantError(t, err, `unknown config "quik"; did you mean "quick"?`)
}
