package cause

import (
	"path/filepath"
	"regexp"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/gobench/edits"
	"github.com/crossover/crossover/internal/gobench/record"
)

var moduleVersion = regexp.MustCompile(`@v[^/\\]+`) // in the name of a folder of the module cache

// sources finds the source of a frame. It reads a package only once that is asked for.
type sources struct {
	folders  [2]func(string) string
	dirs     [2]map[string]string // as each side's profile has them, by their names without a version
	packages map[string]*source
}

// A source is both versions of a package.
type source struct {
	*edits.Folder
	dir string // as the later profile has it
}

// An edit is a function that both sides have, and that differs.
type edit struct {
	*edits.Function
	source *source
}

func (e edit) cause() record.Cause {
	return record.Cause{
		Function: e.source.Package() + "." + e.Name, File: filepath.Join(e.source.dir, e.File), Line: e.Line,
	}
}

func newSources(folders [2]func(string) string, profiles [2]*profile.Profile) *sources {
	s := &sources{folders: folders, packages: map[string]*source{}}
	for side, p := range profiles {
		s.dirs[side] = map[string]string{}
		for _, f := range p.Function {
			dir := filepath.Dir(f.Filename)
			s.dirs[side][moduleVersion.ReplaceAllString(dir, "")] = dir
		}
	}
	return s
}

// at returns the declaration that a line lies in, if that is the user's.
func (s *sources) at(side int, file string, line int) (*source, *edits.Declaration) {
	p := s.of(filepath.Dir(file))
	if p == nil {
		return nil, nil
	}
	return p, p.At(side, filepath.Base(file), line)
}

// editAt returns the edit that a line lies in, if there is one.
func (s *sources) editAt(side int, file string, line int) (e edit, ok bool) {
	p, d := s.at(side, file, line)
	if d == nil {
		return e, false
	}
	f := p.Edited(d.Name)
	return edit{f, p}, f != nil && !f.IsNew
}

// of returns nil for a folder that the two sides share, such as one of the standard library.
func (s *sources) of(dir string) *source {
	key := moduleVersion.ReplaceAllString(dir, "")
	if p, known := s.packages[key]; known {
		return p
	}
	dirs := [2]string{dir, dir}
	for side := range dirs {
		if seen, ok := s.dirs[side][key]; ok {
			dirs[side] = seen
		}
	}
	s.packages[key] = nil
	if first, second := s.folders[before](dirs[before]), s.folders[after](dirs[after]); first != second {
		s.packages[key] = &source{edits.Compare(first, second), dirs[after]}
	}
	return s.packages[key]
}
