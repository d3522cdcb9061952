package impact

import (
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/objfile"
)

// initSuffix ends the name of the one function that holds the initializers of all of a package's variables.
// Were it taken as a whole, a new error value would affect every user of every other variable.
const initSuffix = ".init"

// An initializer is the part of that function which sets one variable.
type initializer struct {
	digest string
	named  []*symbol

	// Either lets it use a result of the one before it, which may still be in a register and so go unnamed:
	// as b does in "var a, b = f()" and in "var a, b = f(), g(a)".
	onlyStores, calls bool
}

// initializers cuts the function into its parts.
//
// A variable is set before another's initializer may use it. So an initializer ends where a variable of the
// package that starts out as zero is first stored. One that fills a struct may go on after that, and the next
// part then names the variable too.
func (p *program) initializers(f *symbol) (parts []initializer) {
	prefix := strings.TrimSuffix(f.Name, initSuffix) + "."
	seen := map[*symbol]bool{}
	part := initializer{onlyStores: true}
	first, start := 0, 0 // its first ref, and its offset
	last := len(f.Refs) - 1
	for i, ref := range f.Refs {
		s := ref.Target
		isOwn := s != nil && s.Kind == objfile.Variable && !s.Unnamed && strings.HasPrefix(s.Name, prefix)
		part.named = append(part.named, p.targetsOf(ref)...)
		isBarrier := strings.HasPrefix(ref.Name, "runtime.gcWriteBarrier") // which is part of a store
		part.onlyStores = part.onlyStores && (isOwn || isBarrier || strings.HasPrefix(ref.Name, objfile.Builtin))
		part.calls = part.calls || ref.IsCall() && !isBarrier
		if isOwn && len(s.Data) == 0 && !seen[s] {
			last = p.endOfStore(f.Refs, i)
		}
		if i == last {
			last = len(f.Refs) - 1
			end := min(max(ref.Offset+immediateReach, start), len(f.Data))
			part.digest = p.digestPart(f.Data[start:end], f.Refs[first:i+1], start)
			parts = append(parts, part)
			part = initializer{onlyStores: true}
			first, start = i+1, min(max(ref.Offset, start), len(f.Data))
		}
		seen[s] = true
	}
	return parts
}

// endOfStore returns the last ref of the store that starts with one. It names its variable for each word, and
// for the collector's write barrier.
func (p *program) endOfStore(refs []objfile.Ref, first int) int {
	last := first
	for i := first + 1; i < len(refs); i++ {
		if refs[i].Target == refs[first].Target {
			last = i
		} else if len(p.targetsOf(refs[i])) > 0 { // which may be affected
			break
		}
	}
	return last
}

// immediateReach covers an address in an instruction, and a constant after it that is to be stored there.
const immediateReach = 8

// affectedInitializers returns what is named by the initializers that the other side lacks, and by those that
// name anything affected.
func (p *program) affectedInitializers(f *symbol, other *program, isAffected func(*symbol) bool) (found []*symbol) {
	theirs := map[string]bool{}
	for _, s := range other.named[f.Name] {
		for _, part := range other.initializers(s) {
			theirs[part.digest] = true
		}
	}
	isIn := false
	for _, part := range p.initializers(f) {
		follows := isIn && (part.onlyStores || part.calls)
		isIn = follows || !theirs[part.digest] || slices.ContainsFunc(part.named, isAffected)
		if isIn {
			found = append(found, part.named...)
		}
	}
	return found
}
