package atomicfile_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/testkit"
)

func TestWriteKeepsModeAndLinks(t *testing.T) {
	path := testkit.WriteFile(t, "file", "old")
	link := path + ".link"
	if err := os.Symlink(path, link); err != nil {
		t.Skip(err)
	}
	before, _ := os.Stat(path)
	if err := atomicfile.Write(link, []byte("new")); err != nil {
		t.Fatal(err)
	}
	after, _ := os.Stat(path)
	data, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	testkit.WantEqual(t, "contents", string(data), "new")
	testkit.WantEqual(t, "mode", after.Mode(), before.Mode())
	testkit.WantEqual(t, "files in the folder", len(entries), 2)
}

func TestWriteNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "file")
	testkit.WantError(t, atomicfile.Write(path, nil), "write "+path+": ")
}
