package profile_test

import (
	"os"
	"testing"

	"github.com/crossover/crossover/internal/input/textfile"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/testkit"
)

func parse(text string) (profile.File, error) {
	return profile.Parse(textfile.File{Name: "p.json", Text: []byte(text)})
}

func TestVersion1OpensWholeInEveryEncoding(t *testing.T) {
	want, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	for name, saved := range testkit.Encodings(string(want)) {
		file, err := profile.Read(testkit.WriteFile(t, "p.json", saved))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got, _ := file.Encode(); string(got) != string(want) {
			t.Errorf("%s: written back as\n%s", name, got)
		}
	}
}

func TestFaultsNameLineAndCause(t *testing.T) {
	entry := func(s string) string { return "{\"version\": 1, \"profiles\": [\n{\n" + s + "\n}]}" }
	for text, want := range map[string]string{
		"":                                  "p.json:1: not JSON",
		"[]":                                "p.json:1: the file must be a JSON object",
		"{\n\"version\": 1,\n}":             "p.json:3: not JSON",
		"{\"new\": 0,\n\"version\": 2}":     "p.json:2: profile version 2 is newer",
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
	} {
		_, err := parse(text)
		testkit.WantError(t, err, want)
	}
}

func TestSpellingsOfNumbers(t *testing.T) {
	for text, want := range map[string]profile.Value{"28.0": 28, "1e6": 1e6, "1e30": profile.Never, `"Never"`: profile.Never} {
		file, err := parse(`{"version": 1, "profiles": [{"thresholds": {"a": ` + text + `}}]}`)
		if err != nil || file[0].Thresholds["a"] != want {
			t.Errorf("%s reads as %v, %v", text, file, err)
		}
	}
}

func TestFor(t *testing.T) {
	host := profile.Machine{CPU: "AMD EPYC", Kind: profile.Kind{Arch: "amd64", Path: "avx2+adx", Vendor: "AuthenticAMD", Family: 25, Model: 1}, L3: 1}
	renamed, newer, portable := host, host, host
	renamed.CPU, renamed.L3 = "AMD EPYC 7763", 2
	newer.Model = 17
	portable.Path = "portable"
	for name, test := range map[string]struct {
		machines []profile.Machine
		want     profile.Value // from 1; 0 for none
	}{
		"another brand name and cache": {[]profile.Machine{renamed}, 1},
		"another model or path":        {[]profile.Machine{newer, portable}, 0},
		"only a name":                  {[]profile.Machine{{CPU: "AMD EPYC"}, {CPU: "Xeon"}}, 1},
		"the closest":                  {[]profile.Machine{{}, host, {CPU: "AMD EPYC"}}, 2},
		"the later":                    {[]profile.Machine{host, renamed}, 2},
		"any machine":                  {[]profile.Machine{newer, {}}, 2},
	} {
		var file profile.File
		for i, m := range test.machines {
			file = append(file, profile.Profile{Machine: m, Thresholds: map[string]profile.Value{"place": profile.Value(i + 1)}})
		}
		if p, _ := file.For(host); p.Thresholds["place"] != test.want {
			t.Errorf("%s: picked profile %d, want %d", name, p.Thresholds["place"], test.want)
		}
	}
}
