package build

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/crossover/crossover/internal/gobench/child"
)

// PlainLayout is the layout in which the linker leaves functions in their usual order.
const PlainLayout = 0

// A Binary is a test binary, and how go test would run it.
type Binary struct {
	Path, Dir string
	Procs     int // as from -cpu, or 0

	launcher []string // the program of -exec
	flags    []string
	last     []string   // the user's own, which may end the flags
	env      []string   // beyond the user's
	files    []*os.File // for the process to inherit
	mirror   mirror
}

// Link builds the package's test binary. Any layout but PlainLayout shuffles its
// functions, with that seed, if the linker can.
func (t Tree) Link(ctx context.Context, p Package, layout int) (*Binary, error) {
	return t.link(ctx, p, layout)
}

// Complaints returns all that the go command has against the package's tests, or "" if they build.
func (t Tree) Complaints(ctx context.Context, p Package) (string, error) {
	b, err := t.link(ctx, p, PlainLayout, "-gcflags=-e") // which lifts the limit of ten errors
	if failure, failed := errors.AsType[*child.Failure](err); failed && ctx.Err() == nil {
		return failure.Said, nil
	}
	if err != nil {
		return "", err
	}
	b.Remove()
	return "", nil
}

func (t Tree) link(ctx context.Context, p Package, layout int, flags ...string) (*Binary, error) {
	launcher, err := t.launcher()
	if err != nil {
		return nil, err
	}
	dir, err := t.workspace.newFolder()
	if err != nil {
		return nil, err
	}
	b := &Binary{
		Path:     filepath.Join(dir, binaryName(p.ImportPath, t.goEnv.GOOS)),
		Dir:      t.Folder(p),
		launcher: launcher,
		flags:    t.workspace.binaryFlags(p),
		last:     t.workspace.passed,
		env:      t.binaryEnv(),
		mirror:   t.mirror,
	}
	if procs := t.workspace.procs; len(procs) > 0 {
		b.Procs = procs[len(procs)-1]
	}

	ldflags := t.workspace.goflags.linkerFlags(t.Target().LinkerFlags(layout))
	args := slices.Concat([]string{"-c", "-vet=off", "-json=false"}, flags, ldflags)
	if _, err := t.runGo(ctx, "test", append(args, "-o", b.Path, p.ImportPath)...); err != nil {
		b.Remove()
		return nil, err
	}
	return b, nil
}

// binaryName is the one that go test gives. Much code tells by it whether it is under test.
func binaryName(importPath, goos string) string {
	if unversioned, _, ok := module.SplitPathVersion(importPath); ok && !strings.HasPrefix(importPath, "gopkg.in/") {
		importPath = unversioned
	}
	if goos == "windows" {
		return path.Base(importPath) + ".test.exe"
	}
	return path.Base(importPath) + ".test"
}

// launcher returns the program through which go test would run a binary, if any.
func (t Tree) launcher() ([]string, error) {
	words, err := splitQuoted(t.workspace.goflags.last("exec"))
	if err != nil {
		return nil, fmt.Errorf("-exec in GOFLAGS: %w", err)
	}
	if env := t.goEnv; len(words) == 0 && (env.GOOS != env.GOHOSTOS || env.GOARCH != env.GOHOSTARCH) {
		if found, err := exec.LookPath(fmt.Sprintf("go_%s_%s_exec", env.GOOS, env.GOARCH)); err == nil {
			return []string{found}, nil
		}
	}
	return words, nil
}

func (t Tree) binaryEnv() []string {
	// A benchmark that runs the go command gets the one that built it.
	folders := filepath.Join(t.goEnv.GOROOT, "bin") + string(filepath.ListSeparator) + os.Getenv("PATH")
	env := append(slices.Concat(t.env, t.runEnv), "PATH="+folders)

	// If one is killed, its b.TempDir goes with the workspace. But it may want a socket there, whose
	// whole path must fit in about 100 bytes.
	const longestTemp = 50
	if temp := t.workspace.folder.path; len(temp) <= longestTemp {
		env = append(env, "GOTMPDIR="+temp)
	}
	return env
}

// WithUsersPaths returns some of the binary's output with its paths spelled as in the working tree.
func (b *Binary) WithUsersPaths(text string) string {
	if b.mirror.top == "" {
		return text
	}
	return strings.ReplaceAll(text, filepath.ToSlash(b.mirror.top), filepath.VolumeName(b.mirror.root))
}

// With returns a form of the binary that gets more flags.
func (b *Binary) With(flags ...string) *Binary {
	with := *b
	with.flags = slices.Concat(b.flags, flags)
	return &with
}

// WithEnv returns a form of the binary that has more variables in its environment.
func (b *Binary) WithEnv(env ...string) *Binary {
	with := *b
	with.env = slices.Concat(b.env, env)
	return &with
}

// On returns a form of the binary that has that many processors, or the binary itself for 0.
func (b *Binary) On(procs int) *Binary {
	if procs == 0 {
		return b
	}
	on := *b
	on.Procs = procs
	return &on
}

// Command returns the command that runs the binary with some arguments.
func (b *Binary) Command(ctx context.Context, args ...string) *child.Cmd {
	flags, env := b.flags, b.env
	if b.Procs > 0 { // package testing applies its flag only after the first call of a benchmark
		flags = append(slices.Clone(flags), fmt.Sprint("-test.cpu=", b.Procs))
		env = append(slices.Clone(env), fmt.Sprint("GOMAXPROCS=", b.Procs))
	}
	words := slices.Concat(b.launcher, []string{b.Path}, flags, args, b.last)
	cmd := child.Command(ctx, b.Dir, words[0], words[1:]...)
	cmd.Env = append(cmd.Environ(), env...)
	cmd.ExtraFiles, cmd.Benchmark = b.files, true
	return cmd
}

// Patched returns a copy of the binary with other bytes at some offsets.
func (t Tree) Patched(b *Binary, patches map[int64][]byte) (*Binary, error) {
	file, err := os.ReadFile(b.Path)
	if err != nil {
		return nil, err
	}
	for offset, patch := range patches {
		copy(file[offset:], patch)
	}
	return t.withBytes(b, file)
}

// withBytes returns a binary that is run as another is, but has other bytes.
func (t Tree) withBytes(b *Binary, file []byte) (*Binary, error) {
	dir, err := t.workspace.newFolder()
	if err != nil {
		return nil, err
	}
	patched := *b
	patched.Path = filepath.Join(dir, filepath.Base(b.Path))
	return &patched, os.WriteFile(patched.Path, file, 0o777)
}

// Remove deletes the binary, if there is one.
func (b *Binary) Remove() {
	if b != nil {
		os.RemoveAll(filepath.Dir(b.Path))
	}
}

func sameBytes(path, other string) bool {
	mine, err := os.ReadFile(path)
	if err != nil {
		return false
	}
	theirs, err := os.ReadFile(other)
	return err == nil && bytes.Equal(mine, theirs)
}
