package numbers

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Candidates returns a knob for each number outside the tests that looks like a size, a limit or a switch. Those with a
// telling name come first, and the literals last.
func (s *Source) Candidates() []*Knob {
	var telling, named, literals []*Knob
	for _, file := range s.files {
		if s.isInTest(file) || s.isGenerated(file) {
			continue
		}
		s.check(file, func(*types.Info) bool { return false })
		for _, at := range declarationsIn(file) {
			switch k := s.candidateAt(at); {
			case k == nil:
			case isTelling(k.Name):
				telling = append(telling, k)
			default:
				named = append(named, k)
			}
		}
		for _, at := range literalsIn(file) {
			k := s.candidateAt(at)
			if k != nil && !slices.ContainsFunc(slices.Concat(telling, named), k.Overlaps) {
				literals = append(literals, k)
			}
		}
	}
	return slices.Concat(telling, named, literals)
}

// candidateAt returns the knob of a site, or nil if it is no candidate.
func (s *Source) candidateAt(at site) *Knob {
	if at.value == nil || at.name == nil && s.isInDeclaration(at) {
		return nil
	}
	k, err := s.knobOf(at, "")
	if err != nil || !k.looksTunable() || k.setDomain("") != nil {
		return nil
	}
	return k
}

// isInDeclaration reports whether a literal is a part of a constant's definition. The constant stands for it.
func (s *Source) isInDeclaration(at site) bool {
	u := s.checked[at.file.Name.Name].usage()
	for node := ast.Node(at.value); node != nil; node = u.parents[node] {
		if group, ok := node.(*ast.GenDecl); ok {
			return group.Tok == token.CONST
		}
	}
	return false
}

// spelledAsData matches a number that is a pattern of bits, a character, a member of an enumeration or a property of a
// type.
var spelledAsData = regexp.MustCompile(`\b0[xXbBoO0-9]|'|\biota\b|\^|\b(math|bits|unsafe|utf8)\.`)

func (k *Knob) looksTunable() bool {
	at, roles := k.sites[0], k.roles()
	text := string(k.source.apply(at.text, nil))
	hasName := at.name != nil && isTelling(k.Name)
	least := 4 // below which a literal is mostly a part of the algorithm
	if hasName || roles&labelled != 0 {
		least = 2
	}
	switch {
	case k.Current < least, k.Scale.kind == integer && k.Current >= math.MaxInt32, k.Check(2*k.Current) != nil:
		return false
	case spelledAsData.MatchString(text):
		return hasName && strings.HasPrefix(text, "0x") && k.Current&(k.Current-1) == 0
	case hasName:
		return true
	case k.Scale.kind == float:
		return roles&labelled != 0
	}
	return roles&(compared|sizing|labelled) != 0 && roles&bitwise == 0 && (at.name != nil || roles&fixed == 0)
}

// Selector returns the shortest text by which [Source.Find] finds the knob's first site.
func (k *Knob) Selector() string {
	at := k.sites[0]
	where := position(k.source.fset, at.node().Pos())
	file := filepath.Base(where.Filename)
	selectors := []string{fmt.Sprintf("%s:%d", file, where.Line)}
	if at.name != nil {
		selectors = append([]string{at.name.Name, file + ":" + at.name.Name}, selectors...)
	}
	for _, selector := range selectors {
		if found, err := k.source.chooseSite(selector); err == nil && found.node() == at.node() {
			return selector
		}
	}
	return fmt.Sprintf("%s:%d:%d", file, where.Line, where.Column)
}

// Blames reports whether the compiler's complaints about a form of the source are of a line that uses the knob, or of
// its name.
func (k *Knob) Blames(complaints string) bool {
	for _, at := range k.sites {
		nodes := []ast.Node{at.value}
		if at.name != nil {
			if regexp.MustCompile(`undefined: (\w+\.)?` + at.name.Name + `\b`).MatchString(complaints) {
				return true
			}
			nodes = append(nodes, k.source.checked[at.file.Name.Name].usage().usersOf(at.name)...)
		}
		for _, node := range nodes {
			where := position(k.source.fset, node.Pos())
			if strings.Contains(complaints, fmt.Sprintf("%s:%d:", filepath.Base(where.Filename), where.Line)) {
				return true
			}
		}
	}
	return false
}

// usersOf returns the uses of a name, and of the constants that are defined by it.
func (u *usage) usersOf(declared *ast.Ident) (nodes []ast.Node) {
	for _, name := range u.uses[u.Defs[declared]] {
		nodes = append(nodes, name)
		for node := u.parents[name]; node != nil; node = u.parents[node] {
			if spec, ok := node.(*ast.ValueSpec); ok {
				if _, isConstant := u.Defs[spec.Names[0]].(*types.Const); isConstant {
					nodes = append(nodes, u.usersOf(spec.Names[0])...)
				}
			}
		}
	}
	return nodes
}
