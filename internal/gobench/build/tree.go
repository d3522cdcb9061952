package build

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
)

// A Tree is one version of the user's source.
type Tree struct {
	Name   string // for messages, such as "the base"
	Commit string // if it is one

	workspace *Workspace
	overlay   string    // the path of the file for -overlay, if any
	checkout  *checkout // of Commit
}

// A Package is what go list says of one.
type Package struct {
	ImportPath, Dir           string
	GoFiles, CgoFiles         []string
	TestGoFiles, XTestGoFiles []string
	Module                    *Module
	Error                     *struct{ Err string }
}

// A Module is what go list says of one.
type Module struct {
	Path, Dir string
	Main      bool
}

// TestFiles returns the names of the package's test files, internal and external.
func (p Package) TestFiles() []string { return slices.Concat(p.TestGoFiles, p.XTestGoFiles) }

// List returns the packages that the patterns match, or all those here if there are
// no patterns. One that is missing or broken has an Error.
func (t Tree) List(ctx context.Context, patterns ...string) ([]Package, error) {
	if len(patterns) == 0 {
		patterns = []string{t.workspace.allPackages}
	}
	const fields = "ImportPath,Dir,GoFiles,CgoFiles,TestGoFiles,XTestGoFiles,Module,Error"
	args := append([]string{"-e", "-json=" + fields, "--"}, patterns...)
	out, err := t.runGo(ctx, "list", args...)
	if err != nil {
		return nil, err
	}
	var packages []Package
	decoder := json.NewDecoder(bytes.NewReader(out))
	for decoder.More() {
		var p Package
		if err := decoder.Decode(&p); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// Folder returns the folder that holds this tree's files of a package, such as its testdata.
func (t Tree) Folder(p Package) string {
	if t.checkout == nil {
		return p.Dir
	}
	return t.checkout.folder(p.Dir)
}

// Test runs the tests of some packages.
func (t Tree) Test(ctx context.Context, importPaths ...string) error {
	_, err := t.runGo(ctx, "test", importPaths...)
	return err
}

// BuildError returns the error which says that the tree does not build, and why.
func (t Tree) BuildError(cause error) error {
	return fmt.Errorf("%s does not build:\n%w", t.Name, cause)
}

// runGo runs a subcommand of go on the tree.
func (t Tree) runGo(ctx context.Context, verb string, args ...string) ([]byte, error) {
	flags := []string{verb}
	if t.workspace.tags != "" {
		flags = append(flags, "-tags="+t.workspace.tags)
	}
	if t.overlay != "" {
		flags = append(flags, "-overlay="+t.overlay)
	}
	cmd := Command(ctx, "", "go", append(flags, args...)...)
	cmd.Env = append(cmd.Environ(), "GOTMPDIR="+t.workspace.temp) // a killed build leaves nothing
	return Output(cmd)
}
