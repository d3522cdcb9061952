package textfile_test

import (
	"testing"

	"github.com/crossover/crossover/internal/input/textfile"
	"github.com/crossover/crossover/internal/testkit"
)

func TestEveryEncodingReadsTheSame(t *testing.T) {
	const text = "# é 𝜋\nkey = 1\n"
	for name, saved := range testkit.Encodings(text) {
		f, err := textfile.Read(testkit.WriteFile(t, "f", saved))
		if err != nil || string(f.Text) != text {
			t.Errorf("%s: got %q, %v", name, f.Text, err)
		}
	}
}

func TestOtherEncodingsAreRefused(t *testing.T) {
	for data, want := range map[string]string{
		"a\ncaf\xe9\n":                  "f:2: not UTF-8",
		"\xff\xfe\x00\x00a\x00\x00\x00": "f:1: not UTF-8",
		"\xff\xfea\x00b":                "half a character",
	} {
		_, err := textfile.Decode("f", []byte(data))
		testkit.WantError(t, err, want)
	}
}
