package samples_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gofrs/flock"

	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/testkit"
)

func version1(t *testing.T) string {
	data, err := os.ReadFile("testdata/version1.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestVersion1OpensWhole(t *testing.T) {
	want := version1(t)
	saved := testkit.Encodings(want)
	torn := want + `{"round":{"case":0,"ar`
	for _, text := range []string{want, saved["BOM"], saved["CRLF"], saved["UTF-16LE"], torn} {
		experiments, err := samples.Read("s", strings.NewReader(text))
		var got strings.Builder
		if err != nil || samples.Write(&got, experiments) != nil || got.String() != want {
			t.Errorf("written back as\n%s(error %v)", got.String(), err)
		}
	}
}

func TestDamageIsReportedByLine(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{`"version":1`, `"version":2`, "s:1: samples version 2 is newer"},
		{`"kind":"cutoff"`, `"kind":"other"`, `s:2: unknown kind of experiment "other"`},
		{`[[0,1,1]]`, `[[0,1,3]]`, `s:3: the stage's "same"`},
		{`"arms":[1,0]`, `"arms":[1,7]`, "s:4: the round has a case or an arm"},
		{`101.5,`, ``, "s:4: the round needs calls and a time"},
		{`101.5`, `0`, "s:4: the round has a time that is not positive"},
		{`{"end"`, `{"end`, "s:5: not a line of samples"},
		{`{"stage"`, `{"other"`, "s:3: not a line of samples"},
	} {
		_, err := samples.Read("s", strings.NewReader(strings.Replace(version1(t), test.old, test.new, 1)))
		testkit.WantError(t, err, test.want)
	}
}

func TestAnEndlessLineIsRefused(t *testing.T) {
	_, err := samples.Read("s", endless{})
	testkit.WantError(t, err, "s:1: not a line of samples: it is over 64 MiB long")
}

// endless reads as a line that never ends.
type endless struct{}

func (endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = 'x'
	}
	return len(p), nil
}

func TestAFolderOfAnotherMachineIsRefused(t *testing.T) {
	path := testkit.WriteFile(t, samples.FileName, version1(t))
	_, err := samples.Open(filepath.Dir(path), profile.Machine{Kind: profile.Kind{Arch: "arm64"}})
	testkit.WantError(t, err, "holds a run of", "AMD EPYC")
}

func TestALockedFolderIsRefused(t *testing.T) {
	dir := t.TempDir()
	other := flock.New(filepath.Join(dir, ".lock"))
	if err := other.Lock(); err != nil {
		t.Fatal(err)
	}
	defer other.Close()
	_, err := samples.Lock(dir)
	testkit.WantError(t, err, "another run is writing")
}
