package build

import (
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestTestFlags(t *testing.T) {
	flags := goFlags{"cpu": {"8"}, "skip": {"Old"}}
	passed, err := flags.addTestFlags(strings.Fields("-size count --test.short -cpu 4,1,4 -parallel=2 -args -v"))
	if err != nil {
		t.Fatal(err)
	}
	testkit.WantEqual(t, "passed", passed, []string{"-test.parallel=2", "-size", "count", "-v"})
	procs, _ := flags.procs()
	testkit.WantEqual(t, "processors", procs, []int{4, 1})
	w := &Workspace{goflags: flags, settings: Settings{Skip: func(path string) string { return path }}}
	testkit.WantEqual(t, "flags", w.binaryFlags(Package{ImportPath: "New"}),
		[]string{"-test.short=true", "-test.skip=Old|New"})
}

func TestBadTestFlags(t *testing.T) {
	for flag, want := range map[string]string{
		"-count=3": "see --budget", "-test.bench=.": "use --bench", "-race": "put it in GOFLAGS",
		"-cpu": "needs a value", "-cpu=1,x": `-cpu has "x"`, "-cpu=0": `-cpu has "0"`,
	} {
		t.Run(flag, func(t *testing.T) {
			_, err := NewWorkspace(t.Context(), Settings{TestFlags: []string{flag}})
			testkit.WantError(t, err, want)
		})
	}
}
