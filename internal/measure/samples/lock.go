package samples

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"
)

// held has the path of each lock that this process holds.
var held sync.Map

// Lock makes a run's folder if need be, and keeps other processes out of it
// until unlock is called or this one ends. Calls may nest.
func Lock(dir string) (unlock func(), err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	path := filepath.Join(dir, ".lock")
	if _, nested := held.Load(path); nested {
		return func() {}, nil
	}
	lock := flock.New(path, flock.SetPermissions(0o666))
	switch locked, err := lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("cannot write to %s: %w", dir, err)
	case !locked:
		return nil, fmt.Errorf("another run is writing to %s; wait for it, or choose another folder", dir)
	}
	held.Store(path, true)
	return func() {
		held.Delete(path)
		_ = lock.Unlock() // ending the process unlocks too
	}, nil
}
