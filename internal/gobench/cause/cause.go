// Package cause finds the changed functions that a regression comes from.
//
// It takes a profile of each side, over the same number of ops. Each sample is charged to the changed function that is
// nearest the top of its stack, so a function pays for the unchanged code that it calls:
//
//	BenchmarkDecode → Decode* → parse* → strconv.Atoi     is charged to parse
//	BenchmarkDecode → Decode* → runtime.mallocgc          is charged to Decode
//
// What a function is charged after the change, less what it was before, is its part in the regression.
//
// A function is changed if both sides have it and its source differs, so it is found even where it is inlined. One that
// only one side has is part of its caller, or a mere renaming would pass for a great cost. If a stack has no such
// function, the nearest whose compiled code differs takes the sample: that is how a changed type shows. But what
// such a function allocates goes to the edit that has made its argument escape, if there is one.
//
// A benchmark on one thread is sampled 10,000 times a second while its timer is on. One on several threads, or on a
// slow path, is sampled at the kernel's tick, set-up included. If it is the elapsed time that has grown, the stacks of
// all goroutines are sampled instead, a thousand times a second, so waiting is a cause too. The compiler is asked
// which edit has made an argument escape. A function whose source is the same also counts as changed if a constant
// that it names has.
package cause

import (
	"cmp"
	"maps"
	"path"
	"regexp"
	"slices"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/gobench/edits"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

const before, after = 0, 1

// A Change is the two versions of some code.
type Change struct {
	// Folders gives, for each side, the place of its files for a folder that a profile names.
	Folders [2]func(dir string) string

	// Affected has the functions whose compiled code differs, by objfile.LinkedName.
	Affected map[string]bool

	// Leaks has those of the edited packages on each side.
	Leaks [2][]Leak
}

// An account is what one function has been charged.
type account struct {
	cause  record.Cause
	totals [2]int64
	waited int64 // the part of their difference that was spent off the core

	newLines map[int]bool  // those that the change wrote
	byLine   map[int]int64 // after the change
}

// Rank returns the changed functions that add to a profile, the greatest cause first. Extra is in the unit of one type
// of sample, such as "cpu" or "alloc_space", and for the whole profile.
func (c Change) Rank(profiles [2]*profile.Profile, sampleType string) []record.Cause {
	l := &ledger{change: c, sampleType: sampleType, accounts: map[string]*account{}}
	l.sources = newSources(c.Folders, profiles)
	l.escapes = newEscapeFinder(l.sources, c.Leaks)
	for side, p := range profiles {
		index := indexOf(p, sampleType)
		for _, sample := range p.Sample {
			if index >= 0 && sample.Value[index] != 0 {
				l.charge(side, sample.Location, sample.Value[index])
			}
		}
	}
	var causes []record.Cause
	for _, a := range l.accounts {
		if c := a.close(); c.Extra > 0 {
			causes = append(causes, c)
		}
	}
	slices.SortFunc(causes, func(a, b record.Cause) int {
		return cmp.Or(cmp.Compare(b.Extra, a.Extra), cmp.Compare(a.Function, b.Function))
	})
	return causes
}

func indexOf(p *profile.Profile, sampleType string) int {
	return slices.IndexFunc(p.SampleType, func(t *profile.ValueType) bool { return t.Type == sampleType })
}

type ledger struct {
	change     Change
	sampleType string
	sources    *sources
	escapes    *escapeFinder
	accounts   map[string]*account
}

// charge adds a sample to the account that it belongs to, if any.
func (l *ledger) charge(side int, stack []*profile.Location, value int64) {
	a, line := l.accountFor(side, stack)
	if a == nil {
		return
	}
	a.totals[side] += value
	if side == after {
		a.byLine[line] += value
	} else {
		value = -value
	}
	if l.sampleType == Wall && isIn(stack, waits) {
		a.waited += value
	}
}

// accountFor returns that of the nearest edited function, or else of the nearest affected one, and the line there.
func (l *ledger) accountFor(side int, stack []*profile.Location) (_ *account, line int) {
	for _, location := range stack {
		for _, frame := range location.Line {
			if e, ok := l.sources.editAt(side, frame.Function.Filename, int(frame.Line)); ok {
				return l.openFor(e), int(frame.Line)
			}
		}
	}
	for _, location := range stack {
		if len(location.Line) == 0 {
			continue
		}
		host := location.Line[len(location.Line)-1] // in which the others are inlined
		f := host.Function
		if !l.change.Affected[objfile.LinkedName(f.Name)] {
			continue
		}
		isAllocation := l.sampleType == Bytes || l.sampleType == Objects || isIn(stack, allocates)
		if e := l.escapes.blame(side, host); e != nil && isAllocation {
			a := l.openFor(*e)
			a.cause.How = record.ByEscape
			return a, 0
		}
		a := l.open(f.Name)
		a.cause = record.Cause{Function: shortName(f.Name), File: f.Filename, Line: int(f.StartLine)}
		return a, 0 // with its place from the later side, which is charged last
	}
	return nil, 0
}

// The functions by which a stack shows what it is doing.
var (
	allocates = regexp.MustCompile(`^runtime\.(mallocgc|newobject)`)
	waits     = regexp.MustCompile(`^(runtime\.(gopark|cgocall)|syscall\.Syscall6?|time\.Sleep)$`)
)

func isIn(stack []*profile.Location, functions *regexp.Regexp) bool {
	return slices.ContainsFunc(stack, func(l *profile.Location) bool {
		return slices.ContainsFunc(l.Line, func(f profile.Line) bool { return functions.MatchString(f.Function.Name) })
	})
}

func (l *ledger) open(key string) *account {
	if l.accounts[key] == nil {
		l.accounts[key] = &account{byLine: map[int]int64{}}
	}
	return l.accounts[key]
}

func (l *ledger) openFor(e edit) *account {
	c := e.cause()
	a := l.open(c.File + " " + c.Function)
	if a.cause.Function == "" {
		a.cause, a.newLines = c, e.NewLines
	}
	return a
}

// close points the cause at the dearest line that the change wrote, if there is one.
func (a *account) close() record.Cause {
	a.cause.Extra = float64(a.totals[after] - a.totals[before])
	if 2*float64(a.waited) > a.cause.Extra {
		a.cause.How = record.ByWaiting
	}
	if lines := slices.Sorted(maps.Keys(a.newLines)); len(lines) > 0 {
		a.cause.Line = slices.MaxFunc(lines, func(x, y int) int { return cmp.Compare(a.byLine[x], a.byLine[y]) })
	}
	return a.cause
}

var majorVersion = regexp.MustCompile(`/v\d+\.`) // at the end of a package's path

// shortName drops the folders of a function's package, and the shapes of a generic one.
func shortName(name string) string {
	return path.Base(majorVersion.ReplaceAllString(edits.WithoutTypeArguments(name), "."))
}
