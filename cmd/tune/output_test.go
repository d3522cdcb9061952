package main

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/internal/tuner/gen"
)

const (
	newProfile = `{"version": 1, "profiles": [{"machine": {}, "thresholds": {"sort.stable": 7}}]}`
	oldProfile = `{"version": 1, "profiles": [{"machine": {}, "thresholds": {"sort.stable": 5}}]}`
)

func TestOutputReplacesOnlyItsOwnKind(t *testing.T) {
	for _, test := range []struct {
		name, command, old string
		want               exitCode
	}{
		{"a profile file", "merge", oldProfile, exitOK},
		{"an empty file", "merge", "", exitOK},
		{"another program's profiles", "merge", `{"profiles": {"dev": {"port": 80}}}`, exitFailure},
		{"a list of other profiles", "merge", `{"version": 1, "profiles": [{"name": "x"}]}`, exitFailure},
		{"profiles among other keys", "merge", `{"version": 1, "profiles": [], "x": 1}`, exitFailure},
		{"only the key", "merge", `{"profiles": []}`, exitFailure},
		{"an empty object", "merge", `{}`, exitFailure},
		{"prose", "merge", `See "profiles".`, exitFailure},
		{"generated source", "gen", gen.Header + "\n\npackage main\n", exitOK},
		{"generated source under a licence", "gen", "// MIT\r\n" + gen.Header + "\r\n", exitOK},
		{"source that quotes the header", "gen", "const h = `" + gen.Header + "`\n", exitFailure},
	} {
		t.Run(test.command+" over "+test.name, func(t *testing.T) {
			input := testkit.WriteFile(t, "new.json", newProfile)
			target := testkit.WriteFile(t, "target", test.old)
			var stderr strings.Builder
			args := []string{"tune", test.command, input, "--output", target}
			if got := tune(t.Context(), args, io.Discard, &stderr); got != test.want {
				t.Errorf("got %v, want %v; stderr: %s", got, test.want, &stderr)
			}
			content, err := os.ReadFile(target)
			if err != nil {
				t.Fatal(err)
			}
			testkit.WantEqual(t, "replaced", string(content) != test.old, test.want == exitOK)
		})
	}
}
