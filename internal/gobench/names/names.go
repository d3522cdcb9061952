// Package names works out, from the names of benchmarks alone, which of them are rivals and at which sizes.
//
// A name has parts: its function, each level after a slash, each key=value in a level, and where need be a number or a
// word within one. Names of one shape make a family, and their parts make columns. One column is the size, and one the
// candidate. Each combination of the others is a [Table]:
//
//	BenchmarkSort/quick/sorted/1K    table Sort/sorted, candidate quick, size 1000
//	BenchmarkMulNaive256             table Mul, candidate Naive, size 256
//
// Where the shape leaves a choice, keys and words settle it, and the table says what was assumed. Where they do not,
// the result is a [Doubt], which names the [Hints] that would.
package names

import (
	"slices"
)

// A Name is that of one benchmark.
type Name struct {
	Text  string
	Group string // names of different groups, such as packages, never meet

	// Fields, if set, are its parts, and Text only identifies it.
	Fields []Field
}

// A Field is a part that is known.
type Field struct{ Key, Value string }

// Hints are the user's words for a part: its key, its level, or one of its values.
type Hints struct{ By, Size string }

// An Arrangement is what some names were found to hold.
type Arrangement struct {
	Tables  []*Table
	Doubts  []error
	LeftOut []Name // those that have no rival or no size, and are in no doubt
}

// Arrange sorts names into tables.
func Arrange(all []Name, hints Hints) Arrangement {
	var parsedNames []parsed
	for _, name := range all {
		parsedNames = append(parsedNames, parse(name))
	}
	var a Arrangement
	for _, f := range families(parsedNames) {
		a.add(f, hints)
	}
	a.nameApart()
	return a
}

func (a *Arrangement) add(f family, hints Hints) {
	if !f.hasSize(hints) {
		if done, rest := f.withSizeCutOut(); done != nil {
			if f = done; len(rest) > 0 {
				defer a.add(rest, hints)
			}
		}
	}
	for column := len(f[0].parts) - 1; column >= 0; column-- {
		f = f.withWordsApart(column, hints.By)
	}
	r, err := f.chooseRoles(hints)
	if err != nil {
		a.Doubts = append(a.Doubts, err)
		return
	}
	var tables []*Table
	if r != nil {
		tables = f.tables(*r)
	}
	a.Tables = append(a.Tables, tables...)
	isUsed := map[string]bool{}
	for _, t := range tables {
		for _, cell := range t.Cells {
			isUsed[cell.Name] = true
		}
	}

	// Some functions of a family may have their candidates below them, while others are candidates themselves.
	rest := slices.DeleteFunc(slices.Clone(f), func(name parsed) bool { return isUsed[name.Text] })
	if len(tables) > 0 && len(rest) > 0 {
		for i := range rest {
			rest[i] = parse(rest[i].Name)
		}
		a.add(rest, hints)
		return
	}
	for _, name := range rest {
		a.LeftOut = append(a.LeftOut, name.Name)
	}
}
