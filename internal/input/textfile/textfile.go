// Package textfile reads the small text files that people write, whichever editor or shell saved
// them. [Read] and [Decode] return a [File] of plain UTF-8, so a parser meets only one encoding
// and one line end. The parser reports an error at an offset in that text, and [File.Fault] adds
// the file's name and the line.
//
// The kernels use this package, so it imports only the standard library.
package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode/utf16"
	"unicode/utf8"
)

// maxBytes bounds a file, so that a mistaken path such as /dev/zero fails.
const maxBytes = 16 << 20

const byteOrderMark = "\ufeff"

// A File is decoded text: UTF-8, with LF line ends and no byte-order mark.
type File struct {
	Name string
	Text []byte
}

// Read reads and decodes the file at path.
func Read(path string) (File, error) {
	f, err := os.Open(path)
	if err != nil {
		return File{}, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, maxBytes+1))
	if err != nil {
		return File{}, err
	}
	if len(data) > maxBytes {
		return File{}, fmt.Errorf("%s: larger than %d MiB", path, maxBytes>>20)
	}
	return Decode(path, data)
}

// Decode takes UTF-8 or UTF-16, with or without a byte-order mark, and with
// any kind of line end.
func Decode(name string, data []byte) (File, error) {
	if order := UTF16Order(data); order != nil {
		if len(data)%2 != 0 {
			return File{}, fmt.Errorf("%s: the UTF-16 text ends in half a character", name)
		}
		data = fromUTF16(data, order)
	}
	data = bytes.TrimLeft(data, byteOrderMark)
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))

	file := File{Name: name, Text: data}
	if offset := firstNonText(data); offset >= 0 {
		return File{}, file.Fault(offset, errors.New("not UTF-8 or UTF-16 text; save the file as UTF-8"))
	}
	return file, nil
}

func fromUTF16(data []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return []byte(string(utf16.Decode(units)))
}

// firstNonText returns the offset of the first byte that is zero or is not UTF-8, or else -1.
func firstNonText(data []byte) int {
	for offset := 0; offset < len(data); {
		r, size := utf8.DecodeRune(data[offset:])
		invalid := r == utf8.RuneError && size == 1
		if r == 0 || invalid {
			return offset
		}
		offset += size
	}
	return -1
}

// UTF16Order returns the byte order of text that starts with head, or nil if it
// is not UTF-16. Without a mark, the text must start with an ASCII character.
func UTF16Order(head []byte) binary.ByteOrder {
	switch {
	case len(head) < 2:
		return nil
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0:
		return binary.LittleEndian
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0:
		return binary.BigEndian
	}
	return nil
}

// Fault returns err with the file's name and the line that holds offset.
func (f File) Fault(offset int, err error) error { return fmt.Errorf("%s: %w", f.Place(offset), err) }

// Place returns the file's name and the line that holds offset, as in "a.toml:3".
func (f File) Place(offset int) string {
	offset = min(max(offset, 0), len(f.Text))
	line := 1 + bytes.Count(f.Text[:offset], []byte("\n"))
	return fmt.Sprintf("%s:%d", f.Name, line)
}
