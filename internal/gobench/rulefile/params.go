package rulefile

import (
	"errors"
	"go/build"
	"maps"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/input/tomlfile"
)

const paramTable = "param"

// A Param is a number that tune param tunes if it is given none. What is left out is "".
type Param struct {
	In                             string // a folder or an import path
	Name, Values, Bench, Objective string
	Origin                         string // the file and the line

	offset int
}

func (p *parser) openParam(offset int) {
	p.params = append(p.params, Param{In: p.folder, Origin: p.file.Place(offset), offset: offset})
}

func (p *parser) setParam(key string, v tomlfile.Value) error {
	if len(p.params) == 0 {
		return belongsIn(key, "[["+paramTable+"]]")
	}
	param := &p.params[len(p.params)-1]
	fields := map[string]*string{
		"in": &param.In, "name": &param.Name, "values": &param.Values, "bench": &param.Bench,
		"objective": &param.Objective,
	}
	if fields[key] == nil {
		return suggest.Unknown("key", key, slices.Sorted(maps.Keys(fields)))
	}
	text, err := filled(v)
	switch {
	case err != nil:
	case key == "in" && build.IsLocalImport(text): // which is from the file's folder
		text = filepath.Join(p.folder, filepath.FromSlash(text))
	case key == "bench":
		_, err = pattern.ParseBench(text)
	}
	*fields[key] = text
	return err
}

func (p *parser) checkParams() error {
	for _, param := range p.params {
		if param.Name == "" {
			return p.file.Fault(param.offset, errors.New(`this param needs a name, such as name = "cutoff"`))
		}
	}
	return nil
}
