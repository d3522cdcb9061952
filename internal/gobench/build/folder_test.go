package build

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestLockedFolder(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	t.Setenv("TMP", temp)
	open := func() *lockedFolder {
		f, err := newLockedFolder(os.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { f.lock.Close() })
		return f
	}
	users := filepath.Join(temp, folderPrefix+"notes")
	if err := os.Mkdir(users, 0o777); err != nil {
		t.Fatal(err)
	}
	killed, alive := open(), open()
	left := filepath.Join(killed.path, "left")
	if err := os.WriteFile(left, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	killed.lock.Close()

	testkit.WantEqual(t, "the next run's folder", open().path, killed.path)
	testkit.WantEqual(t, "what was left is there", exists(left), false)
	testkit.WantEqual(t, "a folder in use is there", exists(alive.lock.Path()), true)
	testkit.WantEqual(t, "a folder of the user's is there", exists(users), true)
}
