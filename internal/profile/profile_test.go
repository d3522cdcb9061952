package profile_test

import (
	"os"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/input/textfile"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/testkit"
)

func parse(text string) (profile.File, error) {
	return profile.Parse(textfile.File{Name: "p.json", Text: []byte(text)})
}

func TestEveryVersionOpensWholeInEveryEncoding(t *testing.T) {
	for _, version := range []string{"version1", "version2"} {
		want, err := os.ReadFile("testdata/" + version + ".json")
		if err != nil {
			t.Fatal(err)
		}
		for name, saved := range testkit.Encodings(string(want)) {
			t.Run(version+"/"+name, func(t *testing.T) {
				file, err := profile.Read(testkit.WriteFile(t, "p.json", saved))
				if err != nil {
					t.Fatal(err)
				}
				got, err := file.Encode()
				if err != nil {
					t.Fatal(err)
				}
				testkit.WantEqual(t, "written back", string(got), string(want))
			})
		}
	}
}

// entry returns a file of one profile, whose keys start on line 3.
func entry(keys string) string { return "{\"version\": 1, \"profiles\": [\n{\n" + keys + "\n}]}" }

func withParam(keys string) string { return entry(`"params": {"a": {` + keys + "}}") }

func parseEntry(t *testing.T, keys string) profile.Profile {
	t.Helper()
	file, err := parse(entry(keys))
	if err != nil {
		t.Fatal(err)
	}
	return file[0]
}

func TestParseFaults(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "p.json:1: not JSON: the file is empty",
		"[]":                                "p.json:1: the file must be a JSON object",
		"{\n\"version\": 1,\n}":             "p.json:3: not JSON",
		"{\"new\": 0,\n\"version\": 3}":     "p.json:2: profile version 3 is newer",
		`{"version": 0}`:                    "no profile version 0",
		`{"version": "1"}`:                  `"version" is "1"; want a whole number`,
		`{"version": 1, "profiles": []}`:    `"profiles" is empty`,
		`{"profiles": [{"thresholds":{}}]}`: `the file has no "version"`,

		entry(`"threshold": {}`):                `p.json:3: unknown key "threshold"; did you mean "thresholds"?`,
		entry(`"machine": {}`):                  `p.json:4: a profile has no "thresholds"`,
		entry(`"machine": {"cpu": 3}`):          `p.json:3: "cpu" must be a string`,
		entry(`"tuned": "today"`):               `p.json:3: "tuned" must be a time`,
		entry(`"thresholds": {"a": -1}`):        `p.json:3: threshold "a" is -1`,
		entry(`"thresholds": {"a": 1.5}`):       `p.json:3: threshold "a" is 1.5`,
		entry(`"thresholds": {"a": null}`):      `p.json:3: threshold "a" is null`,
		entry(`"thresholds": {"a": "12"}`):      `p.json:3: threshold "a" is "12"`,
		entry(`"thresholds": {"a": 1, "a": 2}`): `p.json:3: "a" is given twice`,

		withParam(`"package": "p", "default": 4.0`):     `p.json:3: param "a": it needs "package", "name" and "unit"`,
		withParam(`"pakage": "p"`):                      `p.json:3: param "a": unknown key "pakage"; did you mean`,
		withParam(`"costs": [{"value": 1, "cost": 0}]`): `"cost" is 0; want a number above 0`,
		withParam(`"costs": [{"value": 1}]`):            `a cost has no "cost"`,
		withParam(`"barred": [1e2, null]`):              `"barred" has null; want a whole number`,

		entry(`"machine": {"model": 1.5}`):      `p.json:3: "model" is 1.5; want a whole number`,
		entry(`"machine": {"model": 1e30}`):     `p.json:3: "model" is 1e30`,
		entry(`"machine": {"l1": -1}`):          `p.json:3: "l1" is -1`,
		entry(`"tuned": "01/02/2026"`):          `p.json:3: "tuned" must be a time`,
		entry(`"tuned": "2026-01-31 12:00:00"`): `with its zone`,
	} {
		t.Run(text, func(t *testing.T) {
			_, err := parse(text)
			testkit.WantError(t, err, want)
		})
	}
}

func TestParseThreshold(t *testing.T) {
	for text, want := range map[string]profile.Value{
		"28.0": 28, "1e6": 1e6, "1e30": profile.Never, `"Never"`: profile.Never,
	} {
		t.Run(text, func(t *testing.T) {
			got := parseEntry(t, `"thresholds": {"a": `+text+`}`).Thresholds["a"]
			testkit.WantEqual(t, "value", got, want)
		})
	}
}

func TestParseMachineWithFloats(t *testing.T) {
	got := parseEntry(t, `"thresholds": {}, "machine": {
		"family": -634136515.0, "model": 26.0, "l1": 3.2768e4, "l2": 2.0, "l3": 3.0, "threads": 4.0
	}`).Machine
	testkit.WantEqual(t, "kind", got.Kind, profile.Kind{Family: -634136515, Model: 26})
	testkit.WantEqual(t, "sizes", []int{got.L1, got.L2, got.L3, got.Threads}, []int{32768, 2, 3, 4})
}

func TestParseTime(t *testing.T) {
	want := time.Date(2026, time.January, 31, 12, 0, 0, 0, time.UTC)
	for _, text := range []string{
		"2026-01-31T12:00:00Z",
		"2026-01-31 12:00:00Z",
		"2026-01-31t12:00:00z",
		"2026-01-31T12:00Z",
		"2026-01-31 12:00:00.000+00:00",
		"2026-01-31T13:00:00+0100",
		"2026-01-31 13:00:00+01",
		"2026-01-31 07:00:00 -0500",
		"2026-01-31 12:00:00 UTC",
	} {
		t.Run(text, func(t *testing.T) {
			got := parseEntry(t, `"thresholds": {}, "tuned": "`+text+`"`).Tuned
			testkit.WantEqual(t, "time", got.UTC(), want)
		})
	}
}

func TestFor(t *testing.T) {
	host := profile.Machine{
		CPU:  "AMD EPYC",
		Kind: profile.Kind{Arch: "amd64", Path: "avx2+adx", Vendor: "AuthenticAMD", Family: 25, Model: 1},
		L3:   1,
	}
	renamed, newer, portable := host, host, host
	renamed.CPU = "AMD EPYC 7763"
	renamed.L3 = 2
	newer.Model = 17
	portable.Path = "portable"
	typed := profile.Machine{CPU: "AMD\u00a0Epyc", Kind: profile.Kind{Path: "AVX2+ADX", Vendor: " authenticamd "}}
	for name, test := range map[string]struct {
		machines []profile.Machine
		want     profile.Value // from 1; 0 for none
	}{
		"another brand name and cache": {[]profile.Machine{renamed}, 1},
		"another model or path":        {[]profile.Machine{newer, portable}, 0},
		"only a name":                  {[]profile.Machine{{CPU: "AMD EPYC"}, {CPU: "Xeon"}}, 1},
		"other case and spacing":       {[]profile.Machine{typed}, 1},
		"the closest":                  {[]profile.Machine{{}, host, {CPU: "AMD EPYC"}}, 2},
		"the later":                    {[]profile.Machine{host, renamed}, 2},
		"any machine":                  {[]profile.Machine{newer, {}}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			var file profile.File
			for i, m := range test.machines {
				place := map[string]profile.Value{"place": profile.Value(i + 1)}
				file = append(file, profile.Profile{Machine: m, Thresholds: place})
			}
			picked, _ := file.For(host)
			testkit.WantEqual(t, "place of the profile", picked.Thresholds["place"], test.want)
		})
	}
}
