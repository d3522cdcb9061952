package rulefile

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/testkit"
)

// load writes some files into a repository, and reads the rules for one of its folders.
func load(t *testing.T, dir string, files map[string]string) (Settings, error) {
	t.Helper()
	root := t.TempDir()
	files[".git/HEAD"] = ""
	files[dir+"/keep"] = ""
	if err := os.CopyFS(root, testkit.Files("", files)); err != nil {
		t.Fatal(err)
	}
	return Load(filepath.Join(root, dir))
}

func mustLoad(t *testing.T, text string) verdict.Rules {
	t.Helper()
	settings, err := load(t, "sub", map[string]string{Name: text, "go.mod": "module example.com/m"})
	if err != nil {
		t.Fatal(err)
	}
	return settings.Rules
}

func key(pkg, name, unit string) format.Key {
	return format.Key{Package: "example.com/m" + pkg, Name: "Benchmark" + name, Unit: unit}
}

const example = `
[[gate.rule]]
bench = "Network"
tolerance = "10%"

[[gate.rule]]
package = "./disk/..."
unit = "ns/op"
tolerance = "20%"

[gate] # which counts first, wherever it stands
tolerance = "3%"
units = ["ns/op", "allocs/op"]
`

func TestTolerancesInEveryEncoding(t *testing.T) {
	for encoding, text := range testkit.Encodings(example) {
		t.Run(encoding, func(t *testing.T) {
			rules := mustLoad(t, text)
			for unit, want := range map[string]bool{"sec/op": true, "allocs/op": true, "B/op": false} {
				testkit.WantEqual(t, unit+" can fail", rules.CanFail(key("", "A", unit)), want)
			}
			for k, want := range map[format.Key]float64{
				key("", "Plain", "sec/op"):            0.03,
				key("", "Network/tcp-8", "sec/op"):    0.1,
				key("/disk/ssd", "Network", "sec/op"): 0.2,
				key("/disk", "Read", "B/s"):           0.2,
				key("/disk", "Network", "B/op"):       0.1,
				key("/other/disk", "Plain", "sec/op"): 0.03,
			} {
				testkit.WantEqual(t, k.Package+" "+k.Name+" "+k.Unit, rules.ToleranceOf(k), want)
			}
		})
	}
}

func TestInnerFileComesLater(t *testing.T) {
	rules, err := load(t, "mod/pkg", map[string]string{
		Name:          `gate.rule = [{bench = "A", tolerance = "5%"}, {bench = "Y", tolerance = "6%"}]`,
		"mod/" + Name: "[gate.rule]\nbench = 'Y'\ntolerance = '7%'",
	})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]float64{"A": 0.05, "Y": 0.07, "C": 0.02} {
		testkit.WantEqual(t, name, rules.ToleranceOf(key("", name, "sec/op")), want)
	}
}

func TestModuleOfAWorkspace(t *testing.T) {
	rules, err := load(t, "sub", map[string]string{
		"sub/go.work":     "use ./svc",
		"sub/svc/go.mod":  "module example.com/m/svc",
		"sub/svc/" + Name: "[gate]\ntolerance = '9%'\nunits = 'B/op'",
	})
	if err != nil {
		t.Fatal(err)
	}
	inside, outside := key("/svc/db", "A", "sec/op"), key("", "A", "sec/op")
	testkit.WantEqual(t, "tolerances", []float64{rules.ToleranceOf(inside), rules.ToleranceOf(outside)},
		[]float64{0.09, 0.02})
	testkit.WantEqual(t, "can fail", []bool{rules.CanFail(inside), rules.CanFail(outside)}, []bool{false, true})
}

func TestSkips(t *testing.T) {
	rules := mustLoad(t, `gate.rule = [
		{bench = "Net", skip = true},
		{bench = "Net/local", skip = false},
		{bench = "Disk", skip = true},
		{bench = "Sort/huge", package = "sorts", skip = true},
		{unit = "B/op", skip = true},
	]`)
	for k, want := range map[format.Key]bool{
		key("", "Net/far", ""): true, key("", "Net/local", ""): false, key("", "Net/local", "B/op"): true,
		key("/sorts", "Sort/huge", ""): true, key("", "Sort/huge", ""): false, key("", "Other", "sec/op"): false,
	} {
		testkit.WantEqual(t, k.Package+" "+k.Name+" "+k.Unit, rules.Skips(k), want)
	}
	testkit.WantEqual(t, "all of Net", rules.SkipsAll("example.com/m", "BenchmarkNet"), false)
	testkit.WantEqual(t, "all of Disk", rules.SkipsAll("example.com/m", "BenchmarkDisk"), true)
	testkit.WantEqual(t, "the pattern", rules.SkipPattern("example.com/m/sorts"), "Disk|Sort/huge")
}

func TestUnmatched(t *testing.T) {
	rules := mustLoad(t, example+"[[gate.rule]]\nbench = 'NotRun/small'\nskip = true")
	got := rules.Unmatched([]format.Key{
		key("", "Network", "sec/op"), key("/disk", "Read", "B/op"), key("", "NotRun", ""),
	})
	testkit.WantEqual(t, "warnings", got, []string{
		"the rule at " + filepath.Join("..", Name) + ":6 matches nothing in this run",
		`the units that can fail the gate have an unknown unit "allocs/op"; the nearest is "sec/op", of sec/op, B/op`,
	})
}

func TestThreadTolerance(t *testing.T) {
	rules := mustLoad(t, "[gate]\nthread-tolerance = '25%'\n[[gate.rule]]\nbench = 'Disk'\nthread-tolerance = '50%'")
	disk, other := key("", "Disk", "sec/op"), key("", "Other", "sec/op")
	testkit.WantEqual(t, "for threads", []float64{rules.ThreadToleranceOf(disk), rules.ThreadToleranceOf(other)},
		[]float64{0.5, 0.25})
	testkit.WantEqual(t, "for work", rules.ToleranceOf(disk), mustLoad(t, "").ToleranceOf(disk))
}

func TestParams(t *testing.T) {
	settings, err := load(t, "sub", map[string]string{
		Name: "[[param]]\nin = './sorts'\nname = 'cutoff'\n" +
			"values = '8:512'\nbench = 'Sort'\nobjective = 'B/op'",
		"sub/" + Name: "param = [{name = 'block'}, {in = 'math/big', name = 'nat.go:40'}]",
	})
	if err != nil {
		t.Fatal(err)
	}
	var got [][]string
	for _, p := range settings.Params {
		got = append(got, []string{filepath.Base(p.In), p.Name, p.Values, p.Bench, p.Objective, p.Origin})
	}
	testkit.WantEqual(t, "params", got, [][]string{
		{"sorts", "cutoff", "8:512", "Sort", "B/op", filepath.Join("..", Name) + ":1"},
		{"sub", "block", "", "", "", Name + ":1"},
		{"big", "nat.go:40", "", "", "", Name + ":1"},
	})
	testkit.WantEqual(t, "a folder is from its file's", settings.Params[0].In,
		filepath.Join(filepath.Dir(settings.Params[1].In), "sorts"))
	testkit.WantEqual(t, "an import path", settings.Params[2].In, "math/big")
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"[gate]\nthread-tolerance = 15":            `:2: the tolerance is "15"; want a percentage`,
		"[gate]\n\ntolrance = '2%'":                `:3: unknown key "tolrance"; did you mean "tolerance"?`,
		"[gate]\nunit = 'B/op'":                    `:2: unknown key "unit"; did you mean "units"?`,
		"[[gate.rule]]\nbnech = 'A'":               `:2: unknown key "bnech"; did you mean "bench"?`,
		"[[gate.rules]]":                           `:1: unknown table "gate.rules"; did you mean "gate.rule"?`,
		"tolerance = '2%'":                         ":1: tolerance belongs under [gate]",
		"[gate]\nskip = true":                      ":2: skip belongs under [[gate.rule]]",
		"gate.rule.skip = true":                    ":1: skip belongs under [[gate.rule]]",
		"[gate]\ntolerance = 2":                    ":2: the tolerance is \"2\"; want a percentage",
		"[gate]\ntolerance = 2%":                   ":2: not TOML",
		"[gate]\nunits = []":                       ":2: gate.units has []; want at least one item",
		"[gate]\nunits = [\n'B/op',\n3]":           ":4: gate.units has 3; want a string",
		"[[gate.rule]]\nskip = 'yes'":              ":2: gate.rule.skip has \"yes\"; want true or false",
		"[[gate.rule]]\nbench = ''\nskip = true":   ":2: gate.rule.bench has \"\"; want some text",
		"[[gate.rule]]\nbench = '('":               ":2: error parsing regexp",
		"\n[[gate.rule]]\nbench = 'A'":             ":2: this rule does nothing",
		"[[gate.rule]]\nskip = true\nskip = false": `:3: "gate.rule.skip" is given twice`,
		"\n[[param]]\nvalues = '1:9'":              ":2: this param needs a name",
		"[[param]]\nname = 'a'\nvalue = '1:9'":     `:3: unknown key "value"; did you mean "values"?`,
		"[[param]]\nname = 'a'\nbench = '('":       ":3: error parsing regexp",
		"[[params]]":                               `:1: unknown table "params"; did you mean "param"?`,
		"[gate.rule]\n\n[gate.rule]":               `:3: "gate.rule" is given twice; start each with [[`,
	} {
		t.Run(want, func(t *testing.T) {
			_, err := load(t, "sub", map[string]string{Name: text})
			testkit.WantError(t, err, Name+want)
		})
	}
}
