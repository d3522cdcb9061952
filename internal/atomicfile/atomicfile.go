// Package atomicfile replaces files so that a reader, or a crash, sees the old
// contents or the new and never a part. [Write] fills a new file in the same folder,
// and renames it over the old one. Before that, a command can ask [Replaceable] whether the
// old file is one that it wrote itself.
package atomicfile

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with data. An existing file keeps its
// permissions, a symbolic link keeps pointing at it, and a device or pipe such
// as /dev/stdout is written in place.
func Write(path string, data []byte) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666)
	}
	if err := replace(path, data, old); err != nil {
		// The temporary file's name would only confuse.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return fmt.Errorf("write %s: %w", path, err)
	}
	return nil
}

// replace puts a new file at path. old describes the one that is there, or is nil.
func replace(path string, data []byte, old fs.FileInfo) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temp := filepath.Join(filepath.Dir(path), ".new-"+rand.Text())
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temp) // fails once the rename has succeeded
	if err := fill(f, data, old); err != nil {
		f.Close()
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	return os.Rename(temp, path)
}

// fill gives a new file its data and the old file's permissions, and waits for the disk.
func fill(f *os.File, data []byte, old fs.FileInfo) error {
	if _, err := f.Write(data); err != nil {
		return err
	}
	if old != nil {
		if err := f.Chmod(old.Mode().Perm()); err != nil {
			return err
		}
	}
	return f.Sync()
}

// Replaceable reports whether writing to path would lose nothing of the user's: there
// is no file there, or an empty one, or one that starts with mark.
func Replaceable(path, mark string) (bool, error) {
	info, _ := os.Stat(path) // if the path is unusable, Write will say why
	if info == nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return true, nil
	}
	old, err := os.ReadFile(path)
	return bytes.HasPrefix(old, []byte(mark)), err
}

// AreSame reports whether two paths lead to one file or folder. One that is missing is the same as no other.
func AreSame(path, other string) bool {
	first, err := os.Stat(path)
	second, otherErr := os.Stat(other)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}
