package build

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Edited returns the tree with other text in some files, whose paths are absolute. It is built without coverage, since
// the tool that adds that would read the files as they are on disk.
func (t Tree) Edited(name string, files map[string][]byte) (Tree, error) {
	t.Name = name
	t.flags = append(slices.Clone(t.flags), "-coverpkg=", "-cover=false") // the first implies -cover
	return t.overlaid(files)
}

func (t Tree) overlaid(files map[string][]byte) (Tree, error) {
	replaced := map[string]string{}
	maps.Copy(replaced, t.replaced)
	for path, text := range files {
		var err error
		if Within(t.goEnv.GOROOT, path) && Within(t.goEnv.GOMODCACHE, path) {
			if t.linkedRoot, err = t.workspace.linkTo(t.goEnv.GOROOT); err != nil {
				return t, err
			}
			path = t.linkedRoot + strings.TrimPrefix(path, t.goEnv.GOROOT)
		}
		if replaced[path], err = t.workspace.write(filepath.Base(path), text); err != nil {
			return t, err
		}
	}
	flag, err := t.workspace.overlayFlag(replaced)
	t.flags = append(slices.Clone(t.flags), flag)
	t.replaced = replaced
	return t, err
}

// linkTo returns another path for a toolchain that the go command has downloaded. It takes no overlay of
// anything in the module cache.
func (w *Workspace) linkTo(goroot string) (string, error) {
	path := filepath.Join(w.folder.path, fmt.Sprintf("go-%.4x", sha256.Sum256([]byte(goroot))))
	if exists(path) {
		return path, nil
	}
	return path, link(goroot, path)
}

// overlayFlag returns the flag by which each key of replaced is read from its value.
func (w *Workspace) overlayFlag(replaced map[string]string) (string, error) {
	data, err := json.Marshal(overlayFile{replaced})
	if err != nil {
		return "", err
	}
	path, err := w.write("overlay.json", data)
	return "-overlay=" + path, err
}

// read returns a file as the go command would see it. One that is missing has no text, and fails the build.
func (t Tree) read(path string) []byte {
	text, _ := os.ReadFile(cmp.Or(t.replaced[path], path))
	return text
}
