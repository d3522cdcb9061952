package gotest

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// A Workspace is the go command as the user runs it, with a folder for what it makes.
type Workspace struct {
	Temp    string
	tags    string
	ldflags string // from GOFLAGS, which a flag of ours would replace
	whole   string // the pattern of every package here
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
	w := &Workspace{tags: tags, whole: "./..."}
	if m := regexp.MustCompile(`(?:'--?ldflags=([^']*)'|"--?ldflags=([^"]*)"|--?ldflags=(\S*))`).FindStringSubmatch(env.GOFLAGS); m != nil {
		w.ldflags = m[1] + m[2] + m[3]
	}
	if env.GOWORK != "" && env.GOWORK != "off" && env.GOMOD == os.DevNull {
		w.whole = "work"
	}
	w.Temp, err = os.MkdirTemp("", "crossover-")
	return w, err
}

// Close removes all that was built.
func (w *Workspace) Close() { os.RemoveAll(w.Temp) }

// A Tree is the user's source, perhaps seen through an overlay that replaces files.
type Tree struct {
	*Workspace
	overlay string
}

// Tree returns the source with each key of replaced, an absolute path, read from
// its value, or missing if that is "". Nothing on disk changes.
func (w *Workspace) Tree(replaced map[string]string) (Tree, error) {
	if len(replaced) == 0 {
		return Tree{Workspace: w}, nil
	}
	data, err := json.Marshal(struct{ Replace map[string]string }{replaced})
	if err != nil {
		return Tree{}, err
	}
	path, err := w.Write("overlay.json", data)
	return Tree{w, path}, err
}

// Write saves data under that name in a new temporary folder, and returns its path.
func (w *Workspace) Write(name string, data []byte) (string, error) {
	dir, err := os.MkdirTemp(w.Temp, "")
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, name), os.WriteFile(filepath.Join(dir, name), data, 0o666)
}

// Go runs a subcommand of go on the tree.
func (t Tree) Go(ctx context.Context, verb string, args ...string) ([]byte, error) {
	flags := []string{verb}
	if t.tags != "" {
		flags = append(flags, "-tags="+t.tags)
	}
	if t.overlay != "" {
		flags = append(flags, "-overlay="+t.overlay)
	}
	cmd := Command(ctx, "", "go", append(flags, args...)...)
	cmd.Env = append(cmd.Environ(), "GOTMPDIR="+t.Temp) // so that a killed build leaves nothing
	return Output(cmd)
}

// A Package is what go list says of one.
type Package struct {
	ImportPath, Dir                              string
	Standard                                     bool
	GoFiles, CgoFiles, TestGoFiles, XTestGoFiles []string
	Module                                       *struct {
		Path, Dir string
		Main      bool
	}
	Error *struct{ Err string }
}

// List returns the packages that the patterns match, or all those here if there are
// no patterns. One that is missing or broken has an Error.
func (t Tree) List(ctx context.Context, patterns ...string) ([]Package, error) {
	if len(patterns) == 0 {
		patterns = []string{t.whole}
	}
	const fields = "ImportPath,Dir,Standard,GoFiles,CgoFiles,TestGoFiles,XTestGoFiles,Module,Error"
	out, err := t.Go(ctx, "list", append([]string{"-e", "-json=" + fields, "--"}, patterns...)...)
	if err != nil {
		return nil, err
	}
	var packages []Package
	for in := json.NewDecoder(bytes.NewReader(out)); in.More(); {
		var p Package
		if err := in.Decode(&p); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// Build links the package's test binary. A layout other than 0 shuffles its
// functions, with that seed.
func (t Tree) Build(ctx context.Context, p Package, layout int) (*Binary, error) {
	dir, err := os.MkdirTemp(t.Temp, "")
	if err != nil {
		return nil, err
	}
	// Without a build ID, the same code gives the same bytes.
	ldflags := strings.TrimSpace(fmt.Sprintf("%s -w -buildid= -randlayout=%d", t.ldflags, layout))
	b := &Binary{Path: filepath.Join(dir, "bench.test.exe"), Dir: p.Dir}
	if _, err := t.Go(ctx, "test", "-c", "-vet=off", "-ldflags="+ldflags, "-o", b.Path, p.ImportPath); err != nil {
		return nil, err
	}
	return b, nil
}
