package build

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/toolchain"
)

// A Tree is one version of the user's source.
type Tree struct {
	Name string // for messages, such as "the base"

	workspace *Workspace
	mirror    mirror   // zero if the go command runs in the working tree
	env       []string // beyond the user's
	runEnv    []string // likewise, but only for its binaries
	flags     []string // of each go command
	goEnv     goEnv

	replaced   map[string]string // by the overlay in flags
	support    toolchain.Support
	linkedRoot string // a link that stands for GOROOT, if an overlay needs one
}

// A Package is what go list says of one. Its Dir is spelled as in the working tree.
type Package struct {
	ImportPath, Dir           string
	Standard                  bool
	GoFiles, CgoFiles, SFiles []string
	TestGoFiles, XTestGoFiles []string
	Module                    *Module
	Error                     *struct{ Err string }

	EmbedFiles, TestEmbedFiles, XTestEmbedFiles []string

	seenAt string // its folder, as the tree's go command spells it
}

const packageFields = "ImportPath,Dir,Standard,GoFiles,CgoFiles,SFiles,TestGoFiles,XTestGoFiles,Module,Error," +
	"EmbedFiles,TestEmbedFiles,XTestEmbedFiles"

// A Module is what go list says of one.
type Module struct {
	Path, Dir string
	Main      bool
}

// TestFiles returns the names of the package's test files, internal and external.
func (p Package) TestFiles() []string { return slices.Concat(p.TestGoFiles, p.XTestGoFiles) }

// GoVersion returns the version of the toolchain that builds the tree.
func (t Tree) GoVersion() string { return t.goEnv.GOVERSION }

// Target returns what the tree is built by, and for.
func (t Tree) Target() toolchain.Target { return t.goEnv.target() }

// List returns the packages that the patterns match, or all those here if there are
// no patterns. One that is missing or broken has an Error.
func (t Tree) List(ctx context.Context, patterns ...string) ([]Package, error) {
	return t.list(ctx, nil, patterns)
}

// TestEmbeds returns the paths of the files that only the tests of these packages embed.
func (t Tree) TestEmbeds(ctx context.Context, patterns ...string) ([]string, error) {
	packages, err := t.list(ctx, []string{"-test"}, patterns) // without which it resolves no pattern of a test
	var paths []string
	for _, p := range packages {
		for _, name := range slices.Concat(p.TestEmbedFiles, p.XTestEmbedFiles) {
			isTestBinary := strings.HasSuffix(p.ImportPath, "]") || strings.HasSuffix(p.ImportPath, ".test")
			if !isTestBinary && !slices.Contains(p.EmbedFiles, name) {
				paths = append(paths, filepath.Join(p.Dir, name))
			}
		}
	}
	return paths, err
}

func (t Tree) list(ctx context.Context, flags, patterns []string) ([]Package, error) {
	if len(patterns) == 0 {
		patterns = t.allPackages(ctx)
	}
	args := slices.Concat(flags, []string{"-e", "-json=" + packageFields, "--"})
	for _, pattern := range patterns {
		if filepath.IsAbs(pattern) {
			pattern = t.mirror.of(pattern)
		}
		args = append(args, pattern)
	}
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
		p.seenAt, p.Dir = p.Dir, t.mirror.original(p.Dir)
		packages = append(packages, p)
	}
	return packages, nil
}

// allPackages returns the patterns of every package here. Beside a go.work file but in none of its modules, those are
// the packages of all of them, for which only later releases of Go have a pattern.
func (t Tree) allPackages(ctx context.Context) (patterns []string) {
	if env := t.workspace.env; env.hasWorkFile() && env.GOMOD == os.DevNull {
		folders, _ := t.runGo(ctx, "list", "-m", "-json=false", "-f", "{{.Dir}}") // the listing will say what is wrong
		for dir := range strings.Lines(string(folders)) {
			patterns = append(patterns, filepath.Join(t.mirror.original(strings.TrimSuffix(dir, "\n")), "..."))
		}
	}
	if len(patterns) == 0 {
		return []string{"./..."}
	}
	return patterns
}

// Folder returns the folder that holds this tree's files of a package, such as its testdata.
func (t Tree) Folder(p Package) string { return t.FolderFor(p.Dir) }

// FolderFor returns the folder that holds this tree's files for one of the working tree.
func (t Tree) FolderFor(dir string) string { return t.mirror.ofInside(dir) }

// NameInRepository returns the name of a path below the root of the repository. Any other stays as it is.
func (t Tree) NameInRepository(path string) string {
	if name, err := filepath.Rel(t.mirror.root, path); err == nil && Within(t.mirror.root, path) {
		return filepath.ToSlash(name)
	}
	return path
}

// Test runs the tests of some packages, and returns what they print.
func (t Tree) Test(ctx context.Context, importPaths ...string) (string, error) {
	out, err := t.runGo(ctx, "test", append([]string{"-vet=off", "-json=false"}, importPaths...)...)
	return string(out), err
}

// Diagnostics compiles a package, and returns what the compiler says of inlining and of escapes.
func (t Tree) Diagnostics(ctx context.Context, p Package) (string, error) {
	cmd := t.goCommand(ctx, t.goArgs("list", "-export", "-json=false", "-gcflags=-m", "--", p.ImportPath)...)
	var said strings.Builder
	cmd.Stderr = &said
	err := cmd.Run()
	return said.String(), err
}

// BuildError returns the error which says that the tree does not build, and why.
func (t Tree) BuildError(cause error) error {
	return fmt.Errorf("%s does not build:\n%w", t.Name, cause)
}

// runGo runs a subcommand of go on the tree.
func (t Tree) runGo(ctx context.Context, verb string, args ...string) ([]byte, error) {
	return t.goCommand(ctx, t.goArgs(verb, args...)...).Output()
}

func (t Tree) goArgs(verb string, args ...string) []string {
	// To stamp a binary, the go command would run git, which may write to the index or refuse the repository.
	flags := append([]string{verb, "-buildvcs=false"}, t.flags...)
	if tags := t.workspace.settings.Tags; tags != "" {
		flags = append(flags, "-tags="+tags)
	}
	return append(flags, args...)
}

func (t Tree) goCommand(ctx context.Context, args ...string) *child.Cmd {
	program, env := "go", t.env
	if t.linkedRoot != "" {
		program = filepath.Join(t.linkedRoot, "bin", "go")
		env = append(slices.Clone(env), "GOROOT="+t.linkedRoot, "GOTOOLCHAIN=local")
	}
	cmd := child.Command(ctx, t.mirror.of(absolute(".")), program, args...)
	cmd.Env = append(cmd.Environ(), env...)
	cmd.Env = append(cmd.Env, "GOTMPDIR="+t.workspace.folder.path) // a killed build leaves nothing
	return cmd
}
