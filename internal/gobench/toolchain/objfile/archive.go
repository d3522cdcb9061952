// Package objfile reads the archives that Go's compiler and assembler write for a package.
//
// In a linked binary every address has moved, and most data has no name. In an archive a symbol still
// has its own bytes, and names the symbols that it refers to. So two builds can be compared there, and a
// function can be given more room before it is linked. The format is that of cmd/internal/goobj.
package objfile

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/gobench/toolchain"
)

// An Archive is one compiled package.
type Archive struct {
	Symbols []*Symbol
	Foreign [][]byte // the members from other compilers, such as that of C
}

// Parse reads an archive. The symbols share its bytes.
func Parse(file []byte) (*Archive, error) {
	const (
		magic      = "!<arch>\n"
		headerSize = 60
		exportData = "__.PKGDEF"
	)
	if !bytes.HasPrefix(file, []byte(magic)) {
		return nil, errors.New("not an archive")
	}
	a := &Archive{}
	for at := len(magic); at+headerSize <= len(file); {
		header := string(file[at : at+headerSize])
		at += headerSize
		name := strings.TrimSpace(header[:16])
		size, err := strconv.Atoi(strings.TrimSpace(header[48:58]))
		if err != nil || size < 0 || size > len(file)-at {
			return nil, fmt.Errorf("the archive's member %q is cut short", name)
		}
		if name != exportData {
			if err := a.add(file[at:at+size], at); err != nil {
				return nil, fmt.Errorf("the archive's member %q: %w", name, err)
			}
		}
		at += size + size%2
	}
	return a, nil
}

// add reads a member that lies at an offset in the file.
func (a *Archive) add(member []byte, offset int) error {
	if !bytes.HasPrefix(member, []byte("go object ")) {
		a.Foreign = append(a.Foreign, member)
		return nil
	}
	const start = "\n!\n\x00go120ld"
	header, _, found := bytes.Cut(member, []byte(start))
	if !found {
		return errors.New("its format is not known")
	}
	skipped := len(header) + len("\n!\n")
	firstLine, _, _ := bytes.Cut(header, []byte("\n"))
	symbols, err := object{member[skipped:], offset + skipped, toolchain.Minor(string(firstLine))}.symbols()
	a.Symbols = append(a.Symbols, symbols...)
	return err
}
