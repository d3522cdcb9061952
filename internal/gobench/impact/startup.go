package impact

import (
	"strings"

	"github.com/crossover/crossover/internal/gobench/objfile"
)

// builtAtStartUp returns the variables, not yet affected, that affected code may write before the benchmarks
// run, and whether any such code runs. They are all that are named on the way from a step of start-up to an
// affected function, and in all that such a function calls.
func (p *program) builtAtStartUp(other *program) (variables []*symbol, runs bool) {
	leads := p.leadingToAffected()
	type call struct {
		*symbol
		byAffected bool // so its arguments may differ
	}
	var queue []call
	for _, step := range p.startUpSteps() {
		if leads[step] {
			queue = append(queue, call{step, false})
		}
	}
	runs = len(queue) > 0
	for seen := map[call]bool{}; len(queue) > 0; queue = queue[1:] {
		if seen[queue[0]] {
			continue
		}
		seen[queue[0]] = true
		f := queue[0].symbol
		differs := queue[0].byAffected || p.affected[f]
		named := p.targets(f)
		if strings.HasSuffix(f.Name, initSuffix) {
			named = p.affectedInitializers(f, other, func(s *symbol) bool { return leads[s] || p.affected[s] })
		}
		for _, s := range named {
			if leads[s] || differs && isCode(s) {
				queue = append(queue, call{s, differs})
			}
			if s.Kind == objfile.Variable && !p.affected[s] {
				variables = append(variables, s)
			}
		}
	}
	return variables, runs
}

// isCode reports whether a symbol is a function, or one taken as a value.
func isCode(s *symbol) bool { return s.Kind == objfile.Function || strings.HasSuffix(s.Name, "·f") }

// startUpSteps returns the functions that initialize each package, and TestMain.
func (p *program) startUpSteps() (steps []*symbol) {
	for _, s := range p.symbols {
		switch {
		case strings.HasSuffix(s.Name, "..inittask"):
			steps = append(steps, p.targets(s)...)
		case strings.HasSuffix(s.Name, ".TestMain") && s.Kind == objfile.Function:
			steps = append(steps, s)
		}
	}
	return steps
}

// leadingToAffected returns the affected functions, and all that call one or take it as a value, at any
// depth. It does not follow the methods of an interface.
func (p *program) leadingToAffected() map[*symbol]bool {
	leads := map[*symbol]bool{}
	var queue []*symbol
	for s := range p.affected {
		queue = append(queue, s)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		s := queue[0]
		if !leads[s] && isCode(s) {
			leads[s] = true
			queue = append(queue, p.users[s]...)
		}
	}
	return leads
}
