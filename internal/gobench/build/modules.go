package build

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"
)

// A relative path in go.mod or go.work means in a mirror what it means outside. An absolute one
// that leads into the repository would build the base with the working tree's code.

// moveReplacements turns such paths in one go.mod of the copy.
func (c *Checkout) moveReplacements(name string) error {
	text, err := c.files.ReadFile(name)
	if err != nil || !bytes.Contains(text, []byte("=>")) {
		return nil //nolint:nilerr // the go command reports a file that it needs and cannot read
	}
	file, err := modfile.Parse(name, text, nil)
	if err != nil {
		return nil //nolint:nilerr // likewise
	}
	moved := false
	for _, r := range slices.Clone(file.Replace) {
		if Within(c.mirror.root, r.New.Path) {
			moved = true
			if err := file.AddReplace(r.Old.Path, r.Old.Version, c.mirror.of(r.New.Path), ""); err != nil {
				return err
			}
		}
	}
	if !moved {
		return nil
	}
	return c.write(name, modfile.Format(file.Syntax), 0o666)
}

// moveWorkFile sets GOWORK for a tree in a mirror. If the file has such paths, or uses a module that
// the tree does not have yet, the tree gets a corrected one.
func (t *Tree) moveWorkFile() error {
	path := t.findWorkFile()
	t.env = append(t.env, "GOWORK="+path)
	if path == "off" {
		return nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	file, err := modfile.ParseWork(path, text, nil)
	if err != nil {
		return nil //nolint:nilerr // the go command may be newer, and else reports it
	}
	needed, err := t.mirror.correct(file, filepath.Dir(path))
	if err != nil || !needed {
		return err
	}
	corrected, err := t.workspace.write("go.work", modfile.Format(file.Syntax))
	if err != nil {
		return err
	}
	t.env = append(t.env, "GOWORK="+corrected)
	if sums, _ := os.ReadFile(path + ".sum"); sums != nil {
		return os.WriteFile(corrected+".sum", sums, 0o666)
	}
	return nil
}

// findWorkFile returns the value of GOWORK that the go command would find, had the mirror no
// folders above it.
func (t Tree) findWorkFile() string {
	given := t.workspace.env.GOWORK
	if given == "off" {
		return given
	}
	isSetByUser := os.Getenv("GOWORK") != "" && os.Getenv("GOWORK") != "auto"
	if isSetByUser && exists(t.mirror.of(given)) {
		return t.mirror.of(given)
	}
	for dir := t.mirror.of(absolute(".")); Within(t.mirror.top, dir); dir = filepath.Dir(dir) {
		if path := filepath.Join(dir, "go.work"); exists(path) {
			return path
		}
	}
	return "off"
}

// correct makes each path of a go.work absolute, and reports whether the file was wrong before.
func (m mirror) correct(file *modfile.WorkFile, dir string) (wasWrong bool, err error) {
	move := func(path string) string {
		if !filepath.IsAbs(path) {
			return filepath.Join(dir, path)
		}
		wasWrong = wasWrong || Within(m.root, path)
		return m.ofInside(path)
	}
	var uses []*modfile.Use
	for _, use := range file.Use {
		if path := move(use.Path); exists(filepath.Join(path, "go.mod")) {
			uses = append(uses, &modfile.Use{Path: path})
		} else {
			wasWrong = true
		}
	}
	file.SetUse(uses)
	for _, r := range slices.Clone(file.Replace) {
		if r.New.Version != "" { // it is a module, and no folder
			continue
		}
		if err := file.AddReplace(r.Old.Path, r.Old.Version, move(r.New.Path), ""); err != nil {
			return false, err
		}
	}
	file.Cleanup()
	return wasWrong, nil
}

// IgnoresToolchain reports whether the base names another toolchain than the working tree, and yet
// one builds both. GOTOOLCHAIN may forbid a switch, and go never switches to an older one.
func (c *Checkout) IgnoresToolchain() bool {
	toolchainIn := func(path string) string {
		text, _ := os.ReadFile(path) // no file names none
		if file, _ := modfile.Parse(path, text, nil); file != nil && file.Toolchain != nil {
			return file.Toolchain.Name
		}
		return ""
	}
	working := c.workspace.env
	return c.GoVersion() == working.GOVERSION && toolchainIn(c.goEnv.GOMOD) != toolchainIn(working.GOMOD)
}

// LacksModule reports whether the module of the current folder is not in the commit.
func (c *Checkout) LacksModule() bool {
	path := c.workspace.env.GOMOD
	return Within(c.mirror.root, path) && !exists(c.mirror.of(path))
}
