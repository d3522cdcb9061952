package objfile

import (
	"cmp"
	"debug/elf"
	"debug/gosym"
	"errors"
	"slices"
)

// A Line is a place in the source, with the file spelled as a binary has it.
type Line struct {
	File string
	Line int
}

// LinesOf returns those from which any instruction of some functions in an ELF binary comes. That includes the lines of
// the functions that were inlined into them.
func LinesOf(path string, functions []Placed) (map[Line]bool, error) {
	file, err := elf.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	symbols, err := file.Symbols()
	if err != nil {
		return nil, err
	}
	text := slices.IndexFunc(symbols, func(s elf.Symbol) bool { return s.Name == "runtime.text" })
	section := cmp.Or(file.Section(".gopclntab"), file.Section(".data.rel.ro.gopclntab"))
	if text < 0 || section == nil {
		return nil, errors.New("the binary has no table of lines")
	}
	data, err := section.Data()
	if err != nil {
		return nil, err
	}
	table, err := gosym.NewTable(nil, gosym.NewLineTable(data, symbols[text].Value))
	if err != nil || len(table.Funcs) == 0 {
		return nil, cmp.Or(err, errors.New("the binary's table of lines has a format that is not known"))
	}
	lines := map[Line]bool{}
	for _, f := range functions {
		// Each look reads the function's table from its start, so a huge function does not get one for every byte.
		const mostLooks = 1 << 14
		for offset := uint64(0); offset < f.Size; offset += 1 + f.Size/mostLooks {
			if name, number, _ := table.PCToLine(f.Address + offset); name != "" {
				lines[Line{name, number}] = true
			}
		}
	}
	return lines, nil
}
