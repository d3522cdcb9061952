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
	if string(data) != "new" || after.Mode() != before.Mode() || len(entries) != 2 {
		t.Errorf("file holds %q with mode %v, among %v", data, after.Mode(), entries)
	}
}

func TestWriteNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "file")
	testkit.WantError(t, atomicfile.Write(path, nil), "write "+path+": ")
}
