package testkit

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"
)

// Files returns a file system that holds each text under prefix + its name.
func Files(prefix string, texts map[string]string) fstest.MapFS {
	files := fstest.MapFS{}
	for name, text := range texts {
		files[prefix+name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

// WriteFile writes text to a file of that name in a new folder, and returns
// its path.
func WriteFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Encodings returns text as various editors and shells save it, by name.
func Encodings(text string) map[string]string {
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	var little, big []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + crlf)) {
		little = binary.LittleEndian.AppendUint16(little, unit)
		big = binary.BigEndian.AppendUint16(big, unit)
	}
	const markBytes = 2
	return map[string]string{
		"plain":                text,
		"BOM":                  "\ufeff" + text,
		"CRLF":                 crlf,
		"CR":                   strings.ReplaceAll(text, "\n", "\r"),
		"UTF-16LE":             string(little),
		"UTF-16BE":             string(big),
		"UTF-16LE without BOM": string(little[markBytes:]),
		"UTF-16BE without BOM": string(big[markBytes:]),
	}
}
