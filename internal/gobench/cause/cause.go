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
// function, the nearest whose compiled code differs takes the sample: that is how a changed type shows.
package cause

import (
	"cmp"
	"maps"
	"path"
	"slices"

	"github.com/google/pprof/profile"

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
}

// An account is what one function has been charged.
type account struct {
	cause  record.Cause
	totals [2]int64

	newLines map[int]bool  // those that the change wrote
	byLine   map[int]int64 // after the change
}

// Rank returns the changed functions in two profiles, the greatest cause first. Extra is in the unit of one type of
// sample, such as "cpu" or "alloc_space", and for the whole profile.
func (c Change) Rank(profiles [2]*profile.Profile, sampleType string) []record.Cause {
	l := &ledger{change: c, edits: newEdits(c.Folders, profiles), accounts: map[string]*account{}}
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
		causes = append(causes, a.close())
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
	change   Change
	edits    *edits
	accounts map[string]*account
}

// charge gives a sample to the nearest edited function, or else to the nearest affected one.
func (l *ledger) charge(side int, stack []*profile.Location, value int64) {
	for _, location := range stack {
		for _, frame := range location.Line {
			if e := l.edits.at(side, frame); e != nil {
				a := l.open(e.File+" "+e.Function, e.Cause)
				a.newLines = e.newLines
				a.add(side, int(frame.Line), value)
				return
			}
		}
	}
	for _, location := range stack {
		if len(location.Line) == 0 {
			continue
		}
		f := location.Line[len(location.Line)-1].Function // in which the others are inlined
		if l.change.Affected[objfile.LinkedName(f.Name)] {
			place := record.Cause{Function: shortName(f.Name), File: f.Filename, Line: int(f.StartLine)}
			a := l.open(f.Name, place)
			a.cause = place // so that the later side has the last word
			a.add(side, 0, value)
			return
		}
	}
}

func (l *ledger) open(key string, c record.Cause) *account {
	if l.accounts[key] == nil {
		l.accounts[key] = &account{cause: c, byLine: map[int]int64{}}
	}
	return l.accounts[key]
}

func (a *account) add(side, line int, value int64) {
	a.totals[side] += value
	if side == after {
		a.byLine[line] += value
	}
}

// close points the cause at the dearest line that the change wrote, if there is one.
func (a *account) close() record.Cause {
	a.cause.Extra = float64(a.totals[after] - a.totals[before])
	if lines := slices.Sorted(maps.Keys(a.newLines)); len(lines) > 0 {
		a.cause.Line = slices.MaxFunc(lines, func(x, y int) int { return cmp.Compare(a.byLine[x], a.byLine[y]) })
	}
	return a.cause
}

// shortName drops the folders of a function's package, and the shapes of a generic one.
func shortName(name string) string {
	return path.Base(majorVersion.ReplaceAllString(typeArguments.ReplaceAllString(name, ""), "."))
}
