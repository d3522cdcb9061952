package build

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
	"github.com/crossover/crossover/internal/gobench/toolchain/trap"
)

// A Trapped is a binary that tells which of some functions it enters.
type Trapped struct {
	*Binary
	Variant   *Variant
	Functions []objfile.Placed // that have a trap

	// InSource says that the traps were compiled in. Their Functions then have only the names of their declarations,
	// and Untrapped has those of the binary's wanted functions that have no declaration in Go to hold one.
	InSource    bool
	Untrapped   []string
	editedFiles int
}

// alwaysRuns gets a trap too. A log that lacks it is from traps that do not work. It never counts as changed: go test
// writes it, and it differs whenever the list of tests does.
const alwaysRuns = "main.main"

// Trap returns a copy of the plain binary with a trap on each of some functions, which are named by objfile.LinkedName.
func (v *Variant) Trap(isWanted func(function string) bool) (*Trapped, error) {
	placed, err := objfile.Functions(v.Binary.Path)
	if err != nil {
		return nil, err
	}
	known := slices.IndexFunc(placed, func(f objfile.Placed) bool { return f.Name == alwaysRuns })
	if known < 0 {
		return nil, errors.New("the binary's main function is missing")
	}
	var trapped []objfile.Placed
	entries := []uint64{placed[known].Address}
	for _, f := range placed {
		if isWanted(f.Name) && f.Name != alwaysRuns {
			trapped, entries = append(trapped, f), append(entries, f.Address)
		}
	}
	file, err := os.ReadFile(v.Binary.Path)
	if err != nil {
		return nil, err
	}
	if file, err = trap.Set(file, entries); err != nil {
		return nil, err
	}
	binary, err := v.Tree.withBytes(v.Binary, file)
	return &Trapped{Binary: binary, Variant: v, Functions: trapped}, err
}

// StartsProcess is the function through which a program starts another.
const StartsProcess = "os.StartProcess"

// A sourcePackage is the Go files that a variant compiles for one import path.
type sourcePackage struct {
	dir   string // as the go command spells it
	names []string
}

// TrapSource builds the variant again, with a trap in the declaration of each of some functions. That takes a build,
// but works on every system and with every release. It returns nil if the variant has none of the functions.
func (v *Variant) TrapSource(ctx context.Context, functions []string) (*Trapped, error) {
	if _, err := v.Sources(ctx); err != nil {
		return nil, err
	}
	t := &Trapped{Variant: v, InSource: true}
	files, isTrapped := map[string][]byte{}, map[string]bool{alwaysRuns: true}
	for importPath, p := range v.sources {
		prefix := objfile.Prefix(importPath)
		if !slices.ContainsFunc(functions, func(name string) bool { return strings.HasPrefix(name, prefix) }) {
			continue
		}
		for _, name := range p.names {
			path := filepath.Join(p.dir, name)
			text, declared := trap.SetInSource(v.Tree.read(path), name, prefix, functions)
			for declaration, held := range declared {
				t.Functions = append(t.Functions, objfile.Placed{Name: declaration})
				for _, function := range held {
					isTrapped[function] = true
				}
				files[path] = text
			}
		}
	}
	if t.editedFiles = len(files); len(files) == 0 {
		return nil, nil
	}
	t.Untrapped = v.linkedAmong(slices.DeleteFunc(slices.Clone(functions), func(f string) bool { return isTrapped[f] }))
	tree, err := v.Tree.Edited(v.Tree.Name, files)
	if err != nil {
		return nil, err
	}
	t.Binary, err = tree.Link(ctx, v.Package, PlainLayout)
	return t, err
}

// Sources returns the import path of each Go file that can have a trap, by its path in the working tree.
func (v *Variant) Sources(ctx context.Context) (map[string]string, error) {
	if v.sources == nil {
		if err := v.listSources(ctx); err != nil {
			return nil, err
		}
	}
	files := map[string]string{}
	for importPath, p := range v.sources {
		for _, name := range p.names {
			files[filepath.Join(v.Tree.mirror.original(p.dir), name)] = importPath
		}
	}
	return files, nil
}

// listSources leaves out the modules that the go command has downloaded, and all of the standard library but package
// os. They take no edit, or may not import what a trap does.
func (v *Variant) listSources(ctx context.Context) error {
	packages, err := v.Tree.list(ctx, []string{"-deps", "-test"}, []string{v.Package.ImportPath})
	if err != nil {
		return err
	}
	v.sources = map[string]*sourcePackage{}
	for _, p := range packages {
		importPath, _, _ := strings.Cut(p.ImportPath, " ") // after which comes the test that it is compiled for
		isOwn := importPath == v.Package.ImportPath || importPath == v.Package.ImportPath+"_test"
		if v.Tree.IsInModuleCache(p) || p.Standard && importPath != "os" && !isOwn {
			continue
		}
		names := slices.Concat(p.GoFiles, p.CgoFiles)
		if earlier := v.sources[importPath]; earlier == nil || len(names) > len(earlier.names) { // with test files
			v.sources[importPath] = &sourcePackage{p.seenAt, names}
		}
	}
	return nil
}

// linkedAmong returns those of some functions that the plain binary holds, or may hold.
func (v *Variant) linkedAmong(functions []string) []string {
	placed, err := objfile.Functions(v.Binary.Path)
	if err != nil {
		return functions
	}
	isLinked := map[string]bool{}
	for _, f := range placed {
		isLinked[f.Name] = true
	}
	return slices.DeleteFunc(functions, func(name string) bool { return !isLinked[name] })
}

// Run calls run with a form of the binary that keeps a log of its traps, and with the name of a file that it may write.
// It returns the functions that the binary has entered.
func (t *Trapped) Run(run func(b *Binary, scratch string)) (functions []string, err error) {
	log, err := os.CreateTemp(filepath.Dir(t.Path), "sprung")
	if err != nil {
		return nil, err
	}
	scratch := log.Name() + ".files"
	defer os.Remove(scratch)
	defer os.Remove(log.Name())
	defer log.Close()
	b := *t.Binary
	if t.InSource {
		b.env = append(slices.Clone(b.env), trap.Variable+"="+log.Name())
	} else {
		const firstInherited = 3 // after the standard input, output and error
		b.files = append(make([]*os.File, trap.Descriptor-firstInherited), log)
	}
	run(&b, scratch)
	sprung, err := os.ReadFile(log.Name())
	if err != nil {
		return nil, err
	}
	return t.entered(sprung)
}

var errTrapsFail = errors.New("a trap that must be sprung was not")

func (t *Trapped) entered(log []byte) (functions []string, err error) {
	if t.InSource {
		functions, files := trap.SprungInSource(log)
		if files < t.editedFiles {
			return nil, errTrapsFail
		}
		return functions, nil
	}
	sprung := trap.Sprung(log)
	if len(sprung) == 0 || sprung[0] != 0 || sprung[len(sprung)-1] > len(t.Functions) {
		return nil, errTrapsFail
	}
	for _, i := range sprung[1:] {
		functions = append(functions, t.Functions[i-1].Name)
	}
	return functions, nil
}
