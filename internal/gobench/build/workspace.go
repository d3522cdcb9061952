// Package build makes test binaries from the user's source, and changes nothing in it.
//
// A [Workspace] is the go command as the user runs it, with a temporary folder for all that
// it makes. It gives a [Tree] for each version of the source: the working tree, the working
// tree with one file edited, or a git commit. A tree lists its packages, and links a
// [Binary] for a package and a layout, which is the seed that shuffles its functions.
//
// How a tree differs from the files on disk is private to this package. At present it is by
// the go command's -overlay.
package build

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// A Workspace is the go command as the user runs it, with a folder for what it makes.
type Workspace struct {
	temp        string
	tags        string
	ldflags     string // from GOFLAGS, which a flag of ours would replace
	allPackages string // the pattern of every package here
}

// NewWorkspace makes the temporary folder. Close removes it.
func NewWorkspace(ctx context.Context, tags string) (*Workspace, error) {
	out, err := Output(Command(ctx, "", "go", "env", "-json", "GOFLAGS", "GOMOD", "GOWORK"))
	if err != nil {
		return nil, err
	}
	var env struct{ GOFLAGS, GOMOD, GOWORK string }
	if err := json.Unmarshal(out, &env); err != nil {
		return nil, fmt.Errorf("go env: %w", err)
	}
	w := &Workspace{tags: tags, ldflags: ldflagsIn(env.GOFLAGS), allPackages: "./..."}
	hasGoWork := env.GOWORK != "" && env.GOWORK != "off"
	if hasGoWork && env.GOMOD == os.DevNull { // in none of its modules
		w.allPackages = "work"
	}
	w.temp, err = os.MkdirTemp("", "crossover-")
	return w, err
}

// ldflagsPattern matches the flag in single quotes, in double quotes, or bare.
var ldflagsPattern = regexp.MustCompile(`'--?ldflags=([^']*)'|"--?ldflags=([^"]*)"|--?ldflags=(\S*)`)

func ldflagsIn(goflags string) string {
	m := ldflagsPattern.FindStringSubmatch(goflags)
	if m == nil {
		return ""
	}
	return m[1] + m[2] + m[3]
}

// Close removes all that was built.
func (w *Workspace) Close() { os.RemoveAll(w.temp) }

// WorkingTree returns the source as it is on disk.
func (w *Workspace) WorkingTree() Tree { return Tree{Name: "the working tree", workspace: w} }

// EditedTree returns the working tree with other text in one file, whose path is absolute.
func (w *Workspace) EditedTree(name, path string, text []byte) (Tree, error) {
	edited, err := w.write(filepath.Base(path), text)
	if err != nil {
		return Tree{}, err
	}
	return w.overlaidTree(name, map[string]string{path: edited})
}

// overlaidTree returns the working tree with each key of replaced, an absolute path, read
// from its value, or missing if that is "".
func (w *Workspace) overlaidTree(name string, replaced map[string]string) (Tree, error) {
	tree := Tree{Name: name, workspace: w}
	if len(replaced) == 0 {
		return tree, nil
	}
	data, err := json.Marshal(struct{ Replace map[string]string }{replaced})
	if err != nil {
		return Tree{}, err
	}
	tree.overlay, err = w.write("overlay.json", data)
	return tree, err
}

// write saves data under that name in a new temporary folder, and returns its path.
func (w *Workspace) write(name string, data []byte) (string, error) {
	dir, err := os.MkdirTemp(w.temp, "")
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, name)
	return path, os.WriteFile(path, data, 0o666)
}
