package impact

import (
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/objfile"
)

// builtAtStartUp returns the variables, not yet affected, that affected code may write before the benchmarks
// run, and whether any such code runs. They are all that are named on the way from a step of start-up to an
// affected function.
func (p *program) builtAtStartUp(other *program) (variables []string, runs bool) {
	leads := p.leadingToAffected()
	queue := slices.DeleteFunc(p.startUpSteps(), func(s *symbol) bool { return !leads[s] })
	runs = len(queue) > 0
	for seen := map[*symbol]bool{}; len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		if seen[f] {
			continue
		}
		seen[f] = true
		named := p.targets(f)
		if strings.HasSuffix(f.Name, initSuffix) {
			named = p.affectedInitializers(f, other, func(s *symbol) bool { return leads[s] || p.affected[s] })
		}
		for _, s := range named {
			if leads[s] {
				queue = append(queue, s)
			}
			if s.Kind == objfile.Variable && !s.Unnamed && !p.affected[s] {
				variables = append(variables, s.Name)
			}
		}
	}
	return variables, runs
}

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
		isValue := strings.HasSuffix(s.Name, "·f")
		if !leads[s] && (s.Kind == objfile.Function || isValue) {
			leads[s] = true
			queue = append(queue, p.users[s]...)
		}
	}
	return leads
}
