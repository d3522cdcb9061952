// Package edits compares two versions of a package's source, declaration by declaration.
//
// It tells a reader where to look: which function was edited, in which file and on which lines. Comments and spacing
// do not count. What a change can have made slower is another question, which package impact asks of the compiled code.
package edits

import (
	"maps"
	"slices"
)

const before, after = 0, 1

// A Folder is both versions of a package.
type Folder struct {
	sources [2]*source
	edited  map[string]*Function // by name; nil for a function that is not edited
}

// A Function is one that is new, or whose source differs, or a constant or a variable that it names.
type Function struct {
	*Declaration // after the change

	IsNew    bool
	NewLines map[int]bool // those that the change wrote
}

// Compare reads the two folders. One that is missing has no declarations.
func Compare(before, after string) *Folder {
	return &Folder{[2]*source{readSource(before), readSource(after)}, map[string]*Function{}}
}

// Package returns the name of the package after the change.
func (f *Folder) Package() string { return f.sources[after].pkg }

// At returns the declaration that holds a line on one side, or nil.
func (f *Folder) At(side int, file string, line int) *Declaration {
	return f.sources[side].at(file, line)
}

// Functions returns all that there are after the change, in the order of their files and lines.
func (f *Folder) Functions() (all []*Declaration) {
	files := f.sources[after].inFile
	for _, file := range slices.Sorted(maps.Keys(files)) {
		all = append(all, files[file]...)
	}
	return slices.DeleteFunc(all, func(d *Declaration) bool { return d.isValue })
}

// Edited returns the function or variable of that name, or nil if the change has removed it or left it as it was.
func (f *Folder) Edited(name string) *Function {
	if _, known := f.edited[name]; !known {
		f.edited[name] = nil
		// A name may be declared in the files of several systems.
		for _, d := range slices.Backward(f.sources[after].named[name]) {
			if edit := f.EditOf(d); edit != nil {
				f.edited[name] = edit
			}
		}
	}
	return f.edited[name]
}

// EditOf returns what the change has done to one of its own declarations, or nil if that is nothing.
func (f *Folder) EditOf(d *Declaration) *Function {
	earlier := f.sources[before].named[d.Name]
	if d.isAmong(earlier) && !slices.ContainsFunc(d.Names, f.isChangedValue) {
		return nil
	}
	return &Function{d, len(earlier) == 0, d.linesNotIn(earlier)}
}

func (f *Folder) isChangedValue(name string) bool {
	earlier, later := f.sources[before].named[name], f.sources[after].named[name]
	return len(earlier) > 0 && earlier[0].isValue && !slices.EqualFunc(earlier, later, (*Declaration).equals)
}
