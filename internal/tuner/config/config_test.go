package config_test

import (
	"reflect"
	"regexp"
	"testing"
	"time"

	"github.com/crossover/crossover/configs"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/internal/tuner/config"
)

func TestBuiltInConfigs(t *testing.T) {
	for name, budget := range map[string]time.Duration{"quick": 15 * time.Second, "default": time.Minute, "thorough": 10 * time.Minute} {
		c, err := config.Load(name)
		if err != nil || c.Budget != budget || c.Seed != 1 || len(c.Knobs()) != len(suite.Knobs()) {
			t.Errorf("%s: got %+v, %v", name, c, err)
		}
	}
}

func TestTheCommentedExampleWorks(t *testing.T) {
	text, _ := configs.Files.ReadFile("default.toml")
	text = regexp.MustCompile(`(?m)^# (\[|\w+ = )`).ReplaceAll(text, []byte("$1"))
	c, err := config.Load(testkit.WriteFile(t, "c.toml", string(text)))
	if err != nil {
		t.Fatal(err)
	}
	if err := c.Select([]string{"sort.merge"}); err != nil || len(c.Knobs()[0].Inputs) != 5 {
		t.Errorf("got %+v, %v", c.Knobs(), err)
	}
}

func TestEverySpellingAndEncodingReadsTheSame(t *testing.T) {
	const head = "budget = '1m 30s' # é\nseed = 7\nthresholds = ['sort.m*']\n"
	for _, table := range []string{
		"[sort.merge]\nrange = [4, 64]\nsizes = [10, 1_000]\ninputs = ['few-distinct']\n",
		"[\"sort.merge\"]\nrange = [\n4,\n64,\n]\nsizes = [1e3, 10.0]\ninputs = 'few distinct'\n",
		"[sort]\nmerge = {range = [4, 0x40], sizes = [10, 1000, 10], inputs = ['few_distinct']}\n",
	} {
		for name, text := range testkit.Encodings(head + table) {
			c, err := config.Load(testkit.WriteFile(t, "c.toml", text))
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			k := c.Knobs()[0]
			got := []any{c.Budget, c.Seed, len(c.Knobs()), k.Name, k.Range, k.TimedSizes(), k.Inputs}
			want := []any{90 * time.Second, uint64(7), 1, "sort.merge", [2]int{4, 64}, []int{10, 1000}, []string{"few-distinct"}}
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s: got %v", name, got)
			}
		}
	}
}

func TestFaultsNameLineAndCause(t *testing.T) {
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
		"[mul.karatsbua]":                     `c.toml:2: unknown threshold "mul.karatsbua"; did you mean "mul.karatsuba"?`,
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
	} {
		for _, saved := range testkit.Encodings("# a config\n" + text) {
			_, err := config.Load(testkit.WriteFile(t, "c.toml", saved))
			testkit.WantError(t, err, want)
		}
	}
	_, err := config.Load("quik")
	testkit.WantError(t, err, `unknown config "quik"; did you mean "quick"?`)
}
