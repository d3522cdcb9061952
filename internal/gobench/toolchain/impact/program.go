package impact

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

type symbol = objfile.Symbol

// A program is one side's symbols, in the packages that differ. No other package can refer to them.
type program struct {
	symbols  []*symbol
	named    map[string][]*symbol // several packages may each have a copy of a generic function
	users    map[*symbol][]*symbol
	digests  map[*symbol]string
	affected map[*symbol]bool
}

func newProgram() *program {
	return &program{
		named:    map[string][]*symbol{},
		users:    map[*symbol][]*symbol{},
		digests:  map[*symbol]string{},
		affected: map[*symbol]bool{},
	}
}

func (p *program) add(symbols []*symbol) {
	for _, s := range symbols {
		if s.Kind == objfile.Other {
			continue
		}
		p.symbols = append(p.symbols, s)
		if !s.Unnamed {
			p.named[s.Name] = append(p.named[s.Name], s)
		}
	}
}

// index must follow the last add.
func (p *program) index() {
	for _, s := range p.symbols {
		for _, target := range p.targets(s) {
			p.users[target] = append(p.users[target], s)
		}
	}
}

// targets returns the symbols that s refers to.
func (p *program) targets(s *symbol) (targets []*symbol) {
	for _, ref := range s.Refs {
		targets = append(targets, p.targetsOf(ref)...)
	}
	return targets
}

func (p *program) targetsOf(ref objfile.Ref) []*symbol {
	if ref.Target != nil && ref.Target.Unnamed {
		return []*symbol{ref.Target}
	}
	return p.named[ref.Name]
}

// digestOf returns a text that is the same on both sides if the symbols of that name are.
func (p *program) digestOf(name string) string {
	var digests []string
	for _, s := range p.named[name] {
		digests = append(digests, p.digest(s))
	}
	slices.Sort(digests)
	return strings.Join(slices.Compact(digests), "")
}

// digest knows the symbols that s refers to by their names, and those without one by their contents.
func (p *program) digest(s *symbol) string {
	if digest, ok := p.digests[s]; ok {
		return digest
	}
	p.digests[s] = "" // for one that leads back to itself
	h := sha256.New()
	fmt.Fprintln(h, s.Kind, s.Size, len(s.Data))
	h.Write(s.Data)
	for _, ref := range s.Refs {
		target := ref.Name
		if ref.Target != nil && ref.Target.Unnamed {
			target = p.digest(ref.Target)
		}
		h.Write(ref.How)
		fmt.Fprintln(h, ref.Offset, len(target), target)
	}
	p.digests[s] = string(h.Sum(nil))
	return p.digests[s]
}

// affect marks some symbols, of either side, with those here of the same names, and all that use any which is data.
func (p *program) affect(symbols []*symbol) {
	var queue []*symbol
	for _, s := range symbols {
		queue = append(queue, p.targetsOf(objfile.Ref{Name: s.Name, Target: s})...)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		if s := queue[0]; !p.affected[s] {
			p.affected[s] = true
			if s.Kind != objfile.Function {
				queue = append(queue, p.users[s]...)
			}
		}
	}
}
