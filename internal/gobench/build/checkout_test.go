package build

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func writeFiles(t *testing.T, texts map[string]string) {
	t.Helper()
	for name, text := range texts {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// withCheckout calls use with a copy of HEAD, and then removes that.
func withCheckout(t *testing.T, use func(*Checkout)) {
	t.Helper()
	w, err := NewWorkspace(t.Context(), Settings{})
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	c, err := w.Checkout(t.Context(), "HEAD", nil)
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	use(c)
}

func TestACopyKeepsItsPathUnlessAHeaderChanges(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	git := inNewRepository(t)
	pathAfter := func(name, text string) (path string) {
		writeFiles(t, map[string]string{name: text})
		git("add .")
		git("commit -qm next")
		withCheckout(t, func(c *Checkout) { path = c.files.Name() })
		return path
	}
	first := pathAfter("go.mod", "module m\n")
	testkit.WantEqual(t, "the path of the next commit", pathAfter("m.go", "package m\n"), first)
	testkit.WantEqual(t, "a new header keeps the path", pathAfter("include/m.h", "\n") == first, false)
}

func TestAdoptWritesNothingOutsideTheCopy(t *testing.T) {
	outside := filepath.Dir(testkit.WriteFile(t, "input", "the user's"))
	git := inNewRepository(t)
	if err := os.Symlink(outside, "testdata"); err != nil {
		t.Skip(err)
	}
	writeFiles(t, map[string]string{"go.mod": "module m\n"})
	git("add .")
	git("commit -qm base")
	os.Remove("testdata")
	writeFiles(t, map[string]string{"testdata/input": "new"})

	withCheckout(t, func(c *Checkout) {
		if err := c.Adopt([]string{absolute("testdata/input")}); err != nil {
			t.Fatal(err)
		}
		text, _ := c.files.ReadFile("testdata/input")
		testkit.WantEqual(t, "the copy's file", string(text), "new")
	})
	text, _ := os.ReadFile(filepath.Join(outside, "input"))
	testkit.WantEqual(t, "the file outside", string(text), "the user's")
}
