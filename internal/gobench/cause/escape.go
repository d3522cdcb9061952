package cause

import (
	"slices"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/gobench/edits"
)

// When an edit lets an argument escape, it is the caller that allocates, and the edited function is on no stack of the
// profile. Only the compiler knows the link.

// A Leak is a place at which the compiler says that a parameter escapes.
type Leak struct {
	File string
	Line int
	Text string
}

// An escapeFinder tells which edit has made a function allocate.
type escapeFinder struct {
	sources *sources
	leaking []edit // those that let more of their parameters escape than they did
	blamed  map[*edits.Declaration]*edit
}

func newEscapeFinder(s *sources, leaks [2][]Leak) *escapeFinder {
	type leak struct {
		function *edits.Function
		text     string
	}
	f := &escapeFinder{sources: s, blamed: map[*edits.Declaration]*edit{}}
	earlier := map[leak]bool{}
	for side, all := range leaks {
		for _, l := range all {
			switch e, ok := s.editAt(side, l.File, l.Line); {
			case !ok:
			case side == before:
				earlier[leak{e.Function, l.Text}] = true
			case !earlier[leak{e.Function, l.Text}] && !slices.Contains(f.leaking, e):
				f.leaking = append(f.leaking, e)
			}
		}
	}
	return f
}

// blame returns the edit to which a frame's function passes what it allocates, or nil.
func (f *escapeFinder) blame(side int, frame profile.Line) *edit {
	if len(f.leaking) == 0 {
		return nil
	}
	p, d := f.sources.at(side, frame.Function.Filename, int(frame.Line))
	if d == nil {
		return nil
	}
	if _, known := f.blamed[d]; !known {
		f.blamed[d] = f.nearest(p, d)
	}
	return f.blamed[d]
}

// nearest follows the names in a declaration through its own package and the edited ones, until one is of a function
// that leaks. The way may lead through a third package, so a single such function needs none.
func (f *escapeFinder) nearest(home *source, start *edits.Declaration) *edit {
	functions := home.Functions()
	for _, e := range f.leaking {
		functions = append(functions, e.source.Functions()...)
	}
	unseen := map[string][]*edits.Declaration{}
	for _, d := range functions {
		unseen[d.Identifier()] = append(unseen[d.Identifier()], d)
	}
	for queue := []*edits.Declaration{start}; len(queue) > 0; queue = queue[1:] {
		if i := slices.IndexFunc(f.leaking, func(e edit) bool { return e.Declaration == queue[0] }); i >= 0 {
			return &f.leaking[i]
		}
		for _, name := range queue[0].Names {
			queue = append(queue, unseen[name]...)
			delete(unseen, name)
		}
	}
	if len(f.leaking) == 1 && f.leaking[0].source != home {
		return &f.leaking[0]
	}
	return nil
}
