package objfile

import (
	"debug/elf"
	"strings"
)

// A Located is a symbol in a linked binary.
type Located struct {
	Name          string
	Address, Size uint64
	Offset        int64 // in the file, which holds no variable that starts out as zero
}

// Locate returns the symbols of an ELF binary whose names end in any of some suffixes.
func Locate(path string, suffixes ...string) ([]Located, error) {
	file, err := elf.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	symbols, err := file.Symbols()
	var found []Located
	for _, s := range symbols {
		for _, suffix := range suffixes {
			if strings.HasSuffix(s.Name, suffix) && int(s.Section) < len(file.Sections) {
				section := file.Sections[s.Section]
				found = append(found, Located{s.Name, s.Value, s.Size, int64(section.Offset + s.Value - section.Addr)})
			}
		}
	}
	return found, err
}
