package textfile_test

import (
	"testing"

	"github.com/crossover/crossover/internal/input/textfile"
	"github.com/crossover/crossover/internal/testkit"
)

func TestReadEveryEncoding(t *testing.T) {
	const text = "# é 𝜋\nkey = 1\n"
	for name, saved := range testkit.Encodings(text) {
		t.Run(name, func(t *testing.T) {
			file, err := textfile.Read(testkit.WriteFile(t, "f", saved))
			if err != nil {
				t.Fatal(err)
			}
			testkit.WantEqual(t, "text", string(file.Text), text)
		})
	}
}

func TestDecodeRefusesOtherEncodings(t *testing.T) {
	for name, test := range map[string]struct{ data, want string }{
		"Latin-1":          {"a\ncaf\xe9\n", "f:2: not UTF-8"},
		"UTF-32":           {"\xff\xfe\x00\x00a\x00\x00\x00", "f:1: not UTF-8"},
		"UTF-16 cut short": {"\xff\xfea\x00b", "half a character"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := textfile.Decode("f", []byte(test.data))
			testkit.WantError(t, err, test.want)
		})
	}
}
