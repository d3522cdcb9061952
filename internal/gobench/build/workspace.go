// Package build makes test binaries from the user's source, and changes nothing in it.
//
// A [Workspace] is the go command as the user runs it, with a temporary folder for all that
// it makes. It gives a [Tree] for each version of the source: the working tree, the working
// tree with some files edited, or a [Checkout] of a git commit. A tree lists its packages, and
// builds a [Variant] of one: a test [Binary], and what it takes to link that again. A [Pair] is two
// variants that are to be compared. It knows what the change between them affects, and links their layouts.
//
// A checkout is a real copy, since the go command, the assembler and the C compiler read much
// that an overlay does not reach. It lies in a mirror of the file system, where each folder above
// it has links to the real ones beside it. So a path that leaves the repository, in a replace
// directive, a go.work file or a benchmark, leads where it does from the working tree.
//
// The build cache knows a package by its folder. The copy therefore has the same path in every
// run, and only the packages that differ are compiled again.
//
// The working tree is built through a link, so that the paths in both binaries are equally long. A binary has the name
// that go test gives it, and is never stamped with the state of the repository.
package build

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/toolchain"
)

// A Workspace is the go command as the user runs it, with a folder for what it makes.
type Workspace struct {
	folder   *lockedFolder
	settings Settings
	env      goEnv
	goflags  goFlags
	passed   []string // to each binary, after all other arguments
	procs    []int

	checkouts map[int]bool // the numbers of those that are there
	layouts   []*linked    // that are on disk; the last to be used is last
}

// goEnv is what go env says.
type goEnv struct {
	GOFLAGS, GOMOD, GOWORK, GOPATH string
	GOROOT, GOVERSION              string
	GOCACHE, GOMODCACHE, GOTMPDIR  string
	GOOS, GOARCH                   string
	GOHOSTOS, GOHOSTARCH           string
}

// NewWorkspace makes the temporary folder. Close removes it.
func NewWorkspace(ctx context.Context, settings Settings) (*Workspace, error) {
	takeGitVariables(ctx)
	env, err := readGoEnv(child.Command(ctx, "", "go"))
	if err != nil {
		return nil, err
	}
	w := &Workspace{settings: settings, checkouts: map[int]bool{}}
	if err := w.adopt(env); err != nil {
		return nil, err
	}
	// GOTMPDIR is where go test puts its binaries, as it must if the system's folder allows no programs.
	if w.folder, err = newLockedFolder(cmp.Or(env.GOTMPDIR, os.TempDir())); err != nil {
		return nil, fmt.Errorf("cannot make a temporary folder: %w", err)
	}
	return w, nil
}

// adopt takes in what the go command says of itself.
func (w *Workspace) adopt(env goEnv) (err error) {
	if err := env.target().Check(); err != nil {
		return err
	}
	w.env = env
	if w.goflags, err = parseGoFlags(env.GOFLAGS); err != nil {
		return err
	}
	w.goflags.keepLastCPU()
	if w.passed, err = w.goflags.addTestFlags(w.settings.TestFlags); err != nil {
		return err
	}
	w.procs, err = w.goflags.procs()
	return err
}

// readGoEnv runs a go command that has no arguments yet.
func readGoEnv(cmd *child.Cmd) (goEnv, error) {
	cmd.Args = append(cmd.Args, "env", "-json", "GOFLAGS", "GOMOD", "GOWORK", "GOPATH",
		"GOROOT", "GOVERSION", "GOCACHE", "GOMODCACHE", "GOTMPDIR", "GOOS", "GOARCH", "GOHOSTOS", "GOHOSTARCH")
	var env goEnv
	out, err := cmd.Output()
	if err != nil {
		return env, err
	}
	if err := json.Unmarshal(out, &env); err != nil {
		return env, fmt.Errorf("go env: %w", err)
	}
	return env, nil
}

func (e goEnv) hasWorkFile() bool { return e.GOWORK != "" && e.GOWORK != "off" }

func (e goEnv) target() toolchain.Target {
	return toolchain.Target{Release: e.GOVERSION, OS: e.GOOS, Arch: e.GOARCH, HostOS: e.GOHOSTOS}
}

// Environment returns those of the user's variables that are set, and that change what is built or how it runs.
func (w *Workspace) Environment() string {
	var set []string
	if w.env.GOFLAGS != "" {
		set = append(set, "GOFLAGS="+w.env.GOFLAGS)
	}
	for _, name := range []string{"GOARCH", "GOAMD64", "GOARM64", "GOEXPERIMENT", "CGO_ENABLED", "GOGC", "GODEBUG"} {
		if value := os.Getenv(name); value != "" {
			set = append(set, name+"="+value)
		}
	}
	return strings.Join(set, " ")
}

// Close removes all that was built.
func (w *Workspace) Close() { w.folder.remove() }

// WorkingTree returns the source as it is on disk.
func (w *Workspace) WorkingTree() Tree {
	replaced, _ := w.goflags.overlay() // the go command will say what is wrong with it
	return Tree{Name: "the working tree", workspace: w, goEnv: w.env, replaced: replaced}
}

// newFolder returns one that no pattern such as ./... matches, should the workspace lie in the user's module.
func (w *Workspace) newFolder() (string, error) { return os.MkdirTemp(w.folder.path, "_") }

// write saves data under that name in a new temporary folder, and returns its path.
func (w *Workspace) write(name string, data []byte) (string, error) {
	dir, err := w.newFolder()
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, name)
	return path, os.WriteFile(path, data, 0o666)
}
