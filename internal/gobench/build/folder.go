package build

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/gofrs/flock"
)

const (
	folderPrefix = "crossover-work-"
	lockName     = "tune.lock"
)

// A lockedFolder is a temporary folder that holds a lock for as long as its process lives. One
// whose lock is free was left by a run that was killed.
type lockedFolder struct {
	path string
	lock *flock.Flock
}

// newLockedFolder removes the folders that were left, and takes the first name that is free. A
// run that is alone thus always gets the same one.
func newLockedFolder(temp string) (*lockedFolder, error) {
	temp, err := filepath.Abs(temp)
	if err != nil {
		return nil, err
	}
	removeAbandoned(temp)
	for number := 1; ; number++ {
		f := folderAt(filepath.Join(temp, folderPrefix+strconv.Itoa(number)))
		err := os.Mkdir(f.path, 0o700)
		if errors.Is(err, fs.ErrExist) {
			continue
		}
		if err != nil {
			return nil, err
		}
		// Another run may take it for abandoned before it is locked. On a file system without
		// locks, none can.
		held, err := f.tryLock()
		if isTaken := !held && err == nil; !isTaken {
			return f, nil
		}
	}
}

func folderAt(path string) *lockedFolder {
	return &lockedFolder{path, flock.New(filepath.Join(path, lockName))}
}

// tryLock reports whether this process now holds the lock that is in the folder.
func (f *lockedFolder) tryLock() (bool, error) {
	held, err := f.lock.TryLock()
	if !held {
		return false, err
	}
	// Its last holder may have removed it meanwhile.
	locked, _ := f.lock.Stat()
	present, _ := os.Stat(f.lock.Path())
	if !os.SameFile(locked, present) {
		return false, f.lock.Close()
	}
	return true, nil
}

func removeAbandoned(temp string) {
	entries, _ := os.ReadDir(temp) // if it cannot be listed, it may still be written
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), folderPrefix) {
			continue
		}
		f := folderAt(filepath.Join(temp, entry.Name()))
		if _, err := os.Lstat(f.lock.Path()); err != nil {
			continue
		}
		if held, _ := f.tryLock(); held { // with an error it is another user's
			f.remove()
		}
	}
}

// remove deletes the lock last, so that the next run can finish the job if this one is cut short.
func (f *lockedFolder) remove() {
	entries, _ := os.ReadDir(f.path)
	for _, entry := range entries {
		if path := filepath.Join(f.path, entry.Name()); entry.Name() != lockName && os.RemoveAll(path) != nil {
			makeWritable(path)
			os.RemoveAll(path)
		}
	}
	err := os.RemoveAll(f.path)
	f.lock.Close()
	if err != nil { // Windows removes no file that is open
		os.RemoveAll(f.path)
	}
}

// makeWritable undoes what a benchmark may have done to its folders. It follows no link.
func makeWritable(top string) {
	_ = filepath.WalkDir(top, func(path string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700) // what cannot be removed stays
		}
		return nil
	})
}
