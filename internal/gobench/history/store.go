package history

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/input/textfile"
)

// A store is a folder with a file for each entry. A file appears whole or not at all, and its name has a random part.
// So writers need no lock, and two copies of a store merge without a conflict.
type store struct {
	dir string
	names
	entries []*entry // the oldest first
}

// names numbers the series and the versions of benchmarks, of which a large store has each thousands of times.
type names struct {
	keys     []format.Key
	versions []string

	keyNumbers     map[format.Key]int
	versionNumbers map[string]int32
}

func (n *names) series(key format.Key) int {
	number, ok := n.keyNumbers[key]
	if !ok {
		// The strings are parts of a whole file.
		key.Package, key.Name, key.Unit = strings.Clone(key.Package), strings.Clone(key.Name), strings.Clone(key.Unit)
		number, n.keys = len(n.keys), append(n.keys, key)
		n.keyNumbers[key] = number
	}
	return number
}

func (n *names) version(text string) int32 {
	if n.versionNumbers[text] == 0 {
		text = strings.Clone(text)
		n.versions = append(n.versions, text)
		n.versionNumbers[text] = int32(len(n.versions))
	}
	return n.versionNumbers[text]
}

var (
	isHash      = regexp.MustCompile(`^[0-9a-f]{40,64}$`)
	isEntryName = regexp.MustCompile(`^\d+-[0-9a-f]{12}-.*\.txt$`)
)

// openStore reads a folder, which need not exist. Other files in it are left alone.
func openStore(dir string) (*store, error) {
	s := &store{dir: dir, names: names{keyNumbers: map[format.Key]int{}, versionNumbers: map[string]int32{}}}
	if info, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return s, nil
	} else if err == nil && !info.IsDir() {
		return nil, fmt.Errorf("the store %s is not a folder", dir)
	}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, file fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", dir, err)
		case file.IsDir() && name != "." && strings.HasPrefix(file.Name(), "."):
			return fs.SkipDir
		case file.IsDir() || !isEntryName.MatchString(file.Name()):
			return nil
		}
		return s.read(filepath.Join(dir, name))
	})
	slices.SortStableFunc(s.entries, func(a, b *entry) int { return a.Time.Compare(b.Time) })
	return s, err
}

func (s *store) read(path string) error {
	file, err := textfile.Read(path)
	if err != nil {
		return err
	}
	e, err := s.decode(file.Text)
	if err != nil {
		return fmt.Errorf("%s:%w\nif the file cannot be mended, remove it, and its commit can be measured again",
			path, err)
	}
	s.entries = append(s.entries, e)
	return nil
}

// prepare makes the folder, and has git ignore what would make two copies of it conflict.
func (s *store) prepare() error {
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return fmt.Errorf("cannot write to the store: %w", err)
	}
	path := filepath.Join(s.dir, ".gitignore")
	if _, err := os.Lstat(path); err == nil {
		return nil
	}
	return atomicfile.Write(path, []byte("/"+pageName+"\n.new-*\n"))
}

// add stores an entry. A folder holds a thousand commits.
func (s *store) add(e *entry) error {
	const perFolder = 1000
	e.Version = Version
	text, err := s.encode(e)
	dir := filepath.Join(s.dir, fmt.Sprintf("%03d", e.Commit.Depth/perFolder))
	if err := cmp.Or(err, os.MkdirAll(dir, 0o777)); err != nil {
		return err
	}
	name := fmt.Sprintf("%06d-%.12s-%s-%.8s.txt", e.Commit.Depth, e.Commit.Hash, e.Kind, strings.ToLower(rand.Text()))
	if err := atomicfile.Write(filepath.Join(dir, name), text); err != nil {
		return err
	}
	s.entries = append(s.entries, e)
	return nil
}

// lastAnchor returns the base of the point that was stored last, or "".
func (s *store) lastAnchor() string {
	for _, e := range slices.Backward(s.entries) {
		if e.Kind == pointKind {
			return e.Base.Hash
		}
	}
	return ""
}
