package objfile

import (
	"cmp"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

// A Placed is a function in a linked binary.
type Placed struct {
	Name          string // as LinkedName gives it
	Address, Size uint64 // in any format but ELF, the size has the padding up to the next function
}

// Functions returns those of a binary, by address.
func Functions(path string) (functions []Placed, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if f, notELF := elf.NewFile(file); notELF == nil {
		functions, err = inELF(f)
	} else if f, notMachO := macho.NewFile(file); notMachO == nil {
		functions = withSizes(inMachO(f))
	} else if f, notPE := pe.NewFile(file); notPE == nil {
		functions = withSizes(inPE(f))
	}
	if len(functions) == 0 {
		return nil, cmp.Or(err, errors.New("the binary is not ELF, Mach-O or PE, or has no symbols"))
	}
	slices.SortFunc(functions, byAddress)
	return functions, nil
}

func byAddress(a, b Placed) int { return cmp.Compare(a.Address, b.Address) }

func inELF(file *elf.File) (functions []Placed, err error) {
	symbols, err := file.Symbols()
	for _, s := range symbols {
		if elf.ST_TYPE(s.Info) == elf.STT_FUNC && s.Size > 0 && s.Section != elf.SHN_UNDEF {
			functions = append(functions, Placed{LinkedName(s.Name), s.Value, s.Size})
		}
	}
	return functions, err
}

// inMachO returns the symbols of the section of code, and the address at which that ends.
func inMachO(file *macho.File) (symbols []Placed, end uint64) {
	text := slices.Index(file.Sections, file.Section("__text"))
	if text < 0 || file.Symtab == nil {
		return nil, 0
	}
	const forDebuggers = 0xe0 // N_STAB
	for _, s := range file.Symtab.Syms {
		if int(s.Sect) == text+1 && s.Type&forDebuggers == 0 {
			symbols = append(symbols, Placed{Name: LinkedName(s.Name), Address: s.Value})
		}
	}
	return symbols, file.Sections[text].Addr + file.Sections[text].Size
}

// inPE is inMachO for Windows. Its addresses count from the start of the image.
func inPE(file *pe.File) (symbols []Placed, end uint64) {
	text := slices.Index(file.Sections, file.Section(".text"))
	if text < 0 {
		return nil, 0
	}
	start := uint64(file.Sections[text].VirtualAddress)
	for _, s := range file.Symbols {
		if int(s.SectionNumber) == text+1 {
			symbols = append(symbols, Placed{Name: LinkedName(s.Name), Address: start + uint64(s.Value)})
		}
	}
	return symbols, start + uint64(file.Sections[text].VirtualSize)
}

// withSizes has each symbol reach to the next. The linker's marks, which share the address of a function, are left out.
func withSizes(symbols []Placed, end uint64) []Placed {
	symbols = slices.DeleteFunc(symbols, func(s Placed) bool {
		return s.Name == "runtime.text" || s.Name == "runtime.etext" || strings.HasPrefix(s.Name, "go:textfips")
	})
	slices.SortFunc(symbols, byAddress)
	for i := range slices.Backward(symbols) {
		symbols[i].Size, end = end-min(symbols[i].Address, end), symbols[i].Address
	}
	return symbols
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
