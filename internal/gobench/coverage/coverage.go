// Package coverage tells which of the functions that a change edits no benchmark has run.
//
// The list starts from the source, so that it has the functions which no binary holds. A function leaves it if the
// compiler wrote the same code as before. It counts as run once a trace has entered it, or a function into which it is
// inlined. So the list errs on the side of silence: an inlined call may lie in a branch that was never taken.
//
// The changed functions are those in Go and assembly that are new, whose source differs, or that name a constant or a
// variable of their package that does. Test files and vendor do not count. Start-up and set-up count as running a
// function.
package coverage

import (
	"context"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/edits"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// A Ledger has the changed functions, and what the traces so far have shown of them.
type Ledger struct {
	Packages []build.Package // whose source the change edits

	base      *build.Checkout
	functions []*function
	folders   map[string]*edits.Folder
	entered   map[*build.Trapped]map[string]bool
	isBlind   bool
}

type function struct {
	*edits.Declaration
	place      record.Function
	path       string // of its file
	importPath string // or "" if this system does not compile it
	hasRun     bool
}

// isNotCode matches the files whose functions are of no interest: those of tests, of dependencies, and of the folders
// that the go command passes over.
var isNotCode = regexp.MustCompile(`_test\.go$|(^|/)(testdata/|vendor/|[._])`)

// New lists the functions in which the working tree differs from a copy of the base.
func New(ctx context.Context, base *build.Checkout) *Ledger {
	l := &Ledger{base: base, folders: map[string]*edits.Folder{}, entered: map[*build.Trapped]map[string]bool{}}
	dirs := map[string]bool{}
	for _, file := range base.Changed() {
		isSource := filepath.Ext(file) == ".go" || filepath.Ext(file) == ".s"
		if isSource && !isNotCode.MatchString(base.NameInRepository(file)) {
			dirs[filepath.Dir(file)] = true
		}
	}
	if len(dirs) == 0 {
		return l
	}
	sorted := slices.Sorted(maps.Keys(dirs))
	l.Packages, _ = base.Working.List(ctx, sorted...) // a folder of another module has no package here
	l.Packages = slices.DeleteFunc(l.Packages, func(p build.Package) bool { return !dirs[p.Dir] || p.Error != nil })
	for _, dir := range sorted {
		l.add(dir)
	}
	return l
}

func (l *Ledger) add(dir string) {
	var p build.Package
	if i := slices.IndexFunc(l.Packages, func(p build.Package) bool { return p.Dir == dir }); i >= 0 {
		p = l.Packages[i]
	}
	folder := l.folderOf(dir)
	for _, d := range folder.Functions() {
		if isNotCode.MatchString(d.File) || folder.EditOf(d) == nil {
			continue
		}
		f := &function{Declaration: d, path: filepath.Join(dir, d.File), place: record.Function{
			Name: folder.Package() + "." + d.Name,
			File: l.base.NameInRepository(filepath.Join(dir, d.File)),
			Line: d.Line,
		}}
		if slices.Contains(slices.Concat(p.GoFiles, p.CgoFiles, p.SFiles), d.File) {
			f.importPath = p.ImportPath
		}
		l.functions = append(l.functions, f)
	}
}

func (l *Ledger) folderOf(dir string) *edits.Folder {
	if l.folders[dir] == nil {
		l.folders[dir] = edits.Compare(l.base.FolderFor(dir), dir)
	}
	return l.folders[dir]
}

// A nameSet has functions of a binary, by the declarations that they come from.
type nameSet map[string]bool

// isPartOfOuter matches the end of the name of a function literal, of a wrapper, or of one of several init functions.
var isPartOfOuter = regexp.MustCompile(`((\.(func|gowrap|deferwrap)?|-range)\d+|-fm)+$`)

func (s nameSet) add(linkedName string) {
	s[isPartOfOuter.ReplaceAllString(edits.WithoutTypeArguments(linkedName), "")] = true
}

func (s nameSet) has(f *function) bool { return s[objfile.Prefix(f.importPath)+f.Name] }

// Dismiss drops the functions for which both sides of a pair have the same compiled code, as after a renaming. A
// generic function has code only where it is used.
func (l *Ledger) Dismiss(p *build.Pair) {
	if p.Doubt != nil || len(l.functions) == 0 {
		return
	}
	after := p.Variants[record.After]
	affected, linked := nameSet{}, nameSet{}
	for name := range p.Affected {
		affected.add(name)
	}
	placed, _ := objfile.Functions(after.Binary.Path) // which the pair has read before
	for _, f := range placed {
		linked.add(f.Name)
	}
	l.functions = slices.DeleteFunc(l.functions, func(f *function) bool {
		return after.Has(f.importPath) && !affected.has(f) && (!f.IsGeneric || linked.has(f))
	})
}

// MayHoldChange reports whether a function of a variant could hold changed source. It says where to set traps when the
// compiled code could not be compared.
func (l *Ledger) MayHoldChange(v *build.Variant, linkedName string) bool {
	if module := v.Package.Module; module != nil && strings.HasPrefix(linkedName, module.Path) {
		return true
	}
	return slices.ContainsFunc(append(slices.Clip(l.Packages), v.Package), func(p build.Package) bool {
		return strings.HasPrefix(linkedName, objfile.Prefix(p.ImportPath))
	})
}

// NamesIn returns those of the changed functions that a variant's source can have traps on, as its binary has them. Its
// changed assembly can have none, and so counts as run.
func (l *Ledger) NamesIn(ctx context.Context, v *build.Variant) (names []string, err error) {
	sources, err := v.Sources(ctx)
	for _, f := range l.functions {
		if importPath := sources[f.path]; importPath != "" {
			f.importPath = importPath // which for another module was not known
			names = append(names, objfile.Prefix(importPath)+f.Name)
		}
		f.hasRun = f.hasRun || filepath.Ext(f.File) == ".s" && v.Has(f.importPath)
	}
	return names, err
}

// IsNamedBy reports whether the source of a function in a folder names any changed function. That is a mere hint, for
// when nothing has run yet.
func (l *Ledger) IsNamedBy(dir, name string) bool {
	if len(l.functions) == 0 {
		return false
	}
	return slices.ContainsFunc(l.folderOf(dir).Functions(), func(d *edits.Declaration) bool {
		return d.Name == name &&
			slices.ContainsFunc(l.functions, func(f *function) bool { return slices.Contains(d.Names, f.Identifier()) })
	})
}

// GoBlind notes that some benchmarks run with no one to see which functions they enter.
func (l *Ledger) GoBlind() { l.isBlind = true }

// MayGrow reports whether another trace of a binary could show that a function on the list does run.
func (l *Ledger) MayGrow(b *build.Trapped) bool {
	hasArmedTrap := slices.ContainsFunc(b.Functions, func(f objfile.Placed) bool { return !l.entered[b][f.Name] })
	return !l.isBlind && hasArmedTrap && slices.ContainsFunc(l.functions, func(f *function) bool {
		return !f.hasRun && b.Variant.Has(f.importPath)
	})
}

// Note takes in the functions that a run of a binary has entered.
func (l *Ledger) Note(b *build.Trapped, entered []string) {
	if !l.MayGrow(b) {
		return
	}
	if l.entered[b] == nil {
		l.entered[b] = map[string]bool{}
	}
	isNews, names := map[string]bool{}, nameSet{}
	for _, name := range entered {
		isNews[name] = isNews[name] || !l.entered[b][name]
		l.entered[b][name] = true
		names.add(name)
	}
	news := slices.DeleteFunc(slices.Clone(b.Functions), func(f objfile.Placed) bool { return !isNews[f.Name] })
	if len(news) == 0 {
		return
	}
	var reached map[*edits.Declaration]bool
	if !b.InSource { // where a trap is inlined with its function
		lines, err := objfile.LinesOf(b.Path, news)
		if err != nil {
			l.GoBlind()
		}
		reached = l.declarationsAt(b.Variant, lines)
	}
	for _, f := range l.functions {
		f.hasRun = f.hasRun || names.has(f) || reached[f.Declaration]
	}
}

// declarationsAt returns those that hold some lines of a binary, and the tiny ones that these name.
func (l *Ledger) declarationsAt(v *build.Variant, lines map[objfile.Line]bool) map[*edits.Declaration]bool {
	var queue []*edits.Declaration
	for line := range lines {
		if dir := l.dirOf(v, line.File); dir != "" {
			queue = append(queue, l.folderOf(dir).At(record.After, path.Base(line.File), line.Line))
		}
	}
	tiny := map[string][]*edits.Declaration{}
	for _, folder := range l.folders {
		for _, d := range folder.Functions() {
			if d.IsTiny {
				tiny[d.Identifier()] = append(tiny[d.Identifier()], d)
			}
		}
	}
	reached := map[*edits.Declaration]bool{nil: true}
	for ; len(queue) > 0; queue = queue[1:] {
		if d := queue[0]; !reached[d] {
			reached[d] = true
			for _, name := range d.Names {
				queue = append(queue, tiny[name]...)
			}
		}
	}
	return reached
}

var moduleVersion = regexp.MustCompile(`@v[^/]+`)

// dirOf returns the folder in the repository of a file that a binary names, or "" if it lies elsewhere.
func (l *Ledger) dirOf(v *build.Variant, file string) string {
	trimmed := moduleVersion.ReplaceAllString(path.Dir(file), "") // as -trimpath names a package's folder
	if i := slices.IndexFunc(l.Packages, func(p build.Package) bool { return p.ImportPath == trimmed }); i >= 0 {
		return l.Packages[i].Dir
	}
	if dir := filepath.Dir(v.UsersPath(file)); l.base.NameInRepository(dir) != dir {
		return dir
	}
	return ""
}

// Recall takes it that every function has run, but for some that an earlier comparison of the same source has left.
func (l *Ledger) Recall(earlier record.Gaps) {
	if earlier.Tracing == record.NotTraced {
		l.GoBlind()
	}
	for _, f := range l.functions {
		f.hasRun = f.hasRun || !slices.Contains(earlier.Unmeasured, f.place)
	}
}

// Report returns how many functions have changed, and those that have not run. It reports false if that is not known.
func (l *Ledger) Report() (changed int, unrun []record.Function, isKnown bool) {
	unrun = []record.Function{}
	for _, f := range l.functions {
		if !f.hasRun {
			unrun = append(unrun, f.place)
		}
	}
	if l.isBlind && len(unrun) > 0 {
		return len(l.functions), []record.Function{}, false
	}
	return len(l.functions), unrun, true
}
