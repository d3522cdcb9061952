package objfile

import (
	"cmp"
	"debug/elf"
	"fmt"
	"slices"
	"strings"
)

// A Placed is a function in a linked binary.
type Placed struct {
	Name          string // as LinkedName gives it
	Address, Size uint64
}

// Functions returns those of an ELF binary, by address.
func Functions(path string) ([]Placed, error) {
	file, err := elf.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	symbols, err := file.Symbols()
	var functions []Placed
	for _, s := range symbols {
		if elf.ST_TYPE(s.Info) == elf.STT_FUNC && s.Size > 0 && s.Section != elf.SHN_UNDEF {
			functions = append(functions, Placed{LinkedName(s.Name), s.Value, s.Size})
		}
	}
	slices.SortFunc(functions, func(a, b Placed) int { return cmp.Compare(a.Address, b.Address) })
	return functions, err
}

// LinkedName returns one spelling for a function's name in an archive and in a binary. A function in
// assembly shares it with its wrapper.
func LinkedName(name string) string {
	return strings.ReplaceAll(strings.TrimSuffix(name, ".abi0"), "·", ".")
}

// Prefix returns how the names of a package's functions start. The compiler escapes some characters of its path.
func Prefix(importPath string) string {
	var prefix strings.Builder
	lastSlash := strings.LastIndex(importPath, "/")
	for i, c := range []byte(importPath) {
		if c <= ' ' || c == '.' && i > lastSlash || c == '%' || c == '"' || c > '~' {
			fmt.Fprintf(&prefix, "%%%02x", c)
		} else {
			prefix.WriteByte(c)
		}
	}
	return prefix.String() + "."
}
