package cause

import (
	"path/filepath"
	"regexp"
	"slices"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/gobench/record"
)

var (
	typeArguments = regexp.MustCompile(`\[.*\]`)
	majorVersion  = regexp.MustCompile(`/v\d+\.`)   // at the end of a package's path
	moduleVersion = regexp.MustCompile(`@v[^/\\]+`) // in the name of a folder of the module cache
)

// An edit is a function whose source differs, as it is after the change.
type edit struct {
	record.Cause
	newLines map[int]bool
}

// edits finds the edit that a frame lies in. It reads a package only once a profile has named it.
type edits struct {
	folders [2]func(string) string
	dirs    [2]map[string]string // as each side's profile has them, by their names without a version
	pairs   map[string]*pair
}

// A pair is both versions of a package.
type pair struct {
	dir     string // as the later profile has it
	sources [2]*source
	edits   map[string]*edit // by name; nil for a function that is not edited
}

func newEdits(folders [2]func(string) string, profiles [2]*profile.Profile) *edits {
	e := &edits{folders: folders, pairs: map[string]*pair{}}
	for side, p := range profiles {
		e.dirs[side] = map[string]string{}
		for _, f := range p.Function {
			dir := filepath.Dir(f.Filename)
			e.dirs[side][moduleVersion.ReplaceAllString(dir, "")] = dir
		}
	}
	return e
}

func (e *edits) at(side int, frame profile.Line) *edit {
	file := frame.Function.Filename
	p := e.pairOf(filepath.Dir(file))
	if p == nil {
		return nil
	}
	d := p.sources[side].at(filepath.Base(file), int(frame.Line))
	if d == nil {
		return nil
	}
	if _, known := p.edits[d.name]; !known {
		p.edits[d.name] = p.compare(d.name)
	}
	return p.edits[d.name]
}

// pairOf returns nil for a folder that the two sides share, such as one of the standard library.
func (e *edits) pairOf(dir string) *pair {
	key := moduleVersion.ReplaceAllString(dir, "")
	if p, known := e.pairs[key]; known {
		return p
	}
	dirs := [2]string{dir, dir}
	for side := range dirs {
		if seen, ok := e.dirs[side][key]; ok {
			dirs[side] = seen
		}
	}
	e.pairs[key] = nil
	if first, second := e.folders[before](dirs[before]), e.folders[after](dirs[after]); first != second {
		e.pairs[key] = &pair{dirs[after], [2]*source{readSource(first), readSource(second)}, map[string]*edit{}}
	}
	return e.pairs[key]
}

// compare returns nil unless both sides have the function, and it differs, or a constant or a variable that it names.
func (p *pair) compare(name string) *edit {
	earlier, later := p.sources[before].named[name], p.sources[after].named[name]
	if len(earlier) == 0 || len(later) == 0 {
		return nil
	}
	// A name may be declared in the files of several systems. One that differs says the most.
	d := later[max(slices.IndexFunc(later, func(d *declaration) bool { return !d.isAmong(earlier) }), 0)]
	if !p.differs(name) && !slices.ContainsFunc(d.names, p.isChangedValue) {
		return nil
	}
	function := p.sources[after].pkg + "." + name
	cause := record.Cause{Function: function, File: filepath.Join(p.dir, d.file), Line: d.first}
	return &edit{cause, d.linesNotIn(earlier)}
}

func (p *pair) differs(name string) bool {
	return !slices.EqualFunc(p.sources[before].named[name], p.sources[after].named[name], (*declaration).equals)
}

func (p *pair) isChangedValue(name string) bool {
	earlier := p.sources[before].named[name]
	return len(earlier) > 0 && earlier[0].isValue && p.differs(name)
}
