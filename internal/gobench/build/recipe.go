package build

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/gobench/child"
)

// A recipe is how the go command linked a binary. With it the linker can run again, in less time, and
// on archives that have been edited.
type recipe struct {
	archives map[string]string // the file of each package, by import path

	tree    Tree
	binary  Binary
	command []string
	env     []string
	config  string // the text of the linker's -importcfg
}

// workLine is what the go command prints when it keeps its folder.
var workLine = regexp.MustCompile(`(?m)^WORK=.*\n?`)

// linkWithRecipe is Link for the plain layout. The recipe is nil if the tree's layouts cannot be padded.
func (t Tree) linkWithRecipe(ctx context.Context, p Package) (*Binary, *recipe, error) {
	log, err := t.workspace.write("link", nil)
	if err != nil {
		return nil, nil, err
	}
	recorder, canRecord := recorderFor(log)
	if !t.support.Padding || !canRecord {
		b, err := t.Link(ctx, p, PlainLayout)
		return b, nil, err
	}
	b, err := t.link(ctx, p, PlainLayout, "-toolexec="+recorder+" "+t.workspace.goflags.last("toolexec"), "-work")
	if failure, failed := errors.AsType[*child.Failure](err); failed {
		failure.Said = workLine.ReplaceAllString(failure.Said, "")
	}
	if err != nil {
		return nil, nil, err
	}
	r := &recipe{tree: t, binary: *b}
	if r.command, r.env = readRecorded(log); len(r.env) == 0 || !r.readConfig() {
		return b, nil, nil
	}
	return b, r, nil
}

const archivePrefix = "packagefile "

func (r *recipe) readConfig() bool {
	at := slices.Index(r.command, "-importcfg")
	if at < 0 || !slices.Contains(r.command, "-o") {
		return false
	}
	config, err := os.ReadFile(r.command[at+1])
	r.config = string(config)
	r.archives = map[string]string{}
	for line := range strings.Lines(r.config) {
		if entry, ok := strings.CutPrefix(strings.TrimSuffix(line, "\n"), archivePrefix); ok {
			path, file, _ := strings.Cut(entry, "=")
			r.archives[path] = file
		}
	}
	return err == nil
}

// settings returns the linker and those of its flags that name no file of this build, such as the
// defaults of GODEBUG that go.mod has chosen.
func (r *recipe) settings() []string {
	var settings []string
	for i, word := range r.command[:len(r.command)-1] {
		namesFile := i > 0 && (r.command[i-1] == "-o" || r.command[i-1] == "-importcfg")
		if !namesFile && !strings.HasPrefix(word, "-buildid=") {
			settings = append(settings, word)
		}
	}
	return settings
}

// link links the binary again, with other bytes for some of the files in archives.
func (r *recipe) link(ctx context.Context, edited map[string][]byte) (*Binary, error) {
	dir, err := r.tree.workspace.newFolder()
	if err != nil {
		return nil, err
	}
	b := r.binary
	b.Path = filepath.Join(dir, filepath.Base(b.Path))
	if err := r.run(ctx, b.Path, edited); err != nil {
		b.Remove()
		return nil, r.tree.BuildError(err)
	}
	return &b, nil
}

func (r *recipe) run(ctx context.Context, output string, edited map[string][]byte) error {
	inputs, err := r.tree.workspace.newFolder()
	if err != nil {
		return err
	}
	defer os.RemoveAll(inputs)
	var renames []string
	for file, data := range edited {
		copied := filepath.Join(inputs, strconv.Itoa(len(renames))+".a")
		if err := os.WriteFile(copied, data, 0o666); err != nil {
			return err
		}
		renames = append(renames, file, copied)
	}
	rename := strings.NewReplacer(renames...).Replace
	config := filepath.Join(inputs, "importcfg")
	if err := os.WriteFile(config, []byte(rename(r.config)), 0o666); err != nil {
		return err
	}

	command := slices.Clone(r.command)
	command[slices.Index(command, "-o")+1] = output
	command[slices.Index(command, "-importcfg")+1] = config
	command[len(command)-1] = rename(command[len(command)-1]) // package main
	cmd := child.Command(ctx, r.tree.mirror.of(absolute(".")), command[0], command[1:]...)
	cmd.Env = r.env
	_, err = cmd.Output()
	return err
}
