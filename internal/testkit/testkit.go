// Package testkit holds what the project's tests share.
package testkit

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"pgregory.net/rapid"
)

// Check runs a property test from a fixed seed, unless -rapid.seed gives
// another. The property also gets a generator for bulk data, which would be
// slow to draw value by value.
func Check(t *testing.T, property func(t *rapid.T, rng *rand.Rand)) {
	t.Helper()
	if err := fixSeed(); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) { property(t, Rand(rapid.Uint64().Draw(t, "seed"))) })
}

var fixSeed = sync.OnceValue(func() error {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		return seed.Set("1")
	}
	return nil
})

// Rand returns a seeded generator.
func Rand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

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
	var le, be []byte
	for _, u := range utf16.Encode([]rune("\ufeff" + crlf)) {
		le = append(le, byte(u), byte(u>>8))
		be = append(be, byte(u>>8), byte(u))
	}
	return map[string]string{
		"plain": text, "BOM": "\ufeff" + text, "CRLF": crlf, "CR": strings.ReplaceAll(text, "\n", "\r"),
		"UTF-16LE": string(le), "UTF-16BE": string(be),
		"UTF-16LE without BOM": string(le[2:]), "UTF-16BE without BOM": string(be[2:]),
	}
}

// WantEqual fails the test unless got and want are deeply equal. what names the value.
func WantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// WantError fails the test unless err mentions every one of parts.
func WantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one that mentions %q", err, part)
		}
	}
}

// WantPanic fails the test unless f panics with a message that mentions part.
func WantPanic(t *testing.T, part string, f func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if r := recover(); r == nil || !strings.Contains(fmt.Sprint(r), part) {
			t.Errorf("got panic %v, want one that mentions %q", r, part)
		}
	}()
	f()
}

// WantNoAllocs fails the test if repeated calls of f allocate.
func WantNoAllocs(t *testing.T, name string, f func()) {
	t.Helper()
	if race {
		t.Skip("the race detector makes sync.Pool drop buffers")
	}
	if n := testing.AllocsPerRun(10, f); n != 0 {
		t.Errorf("%s: %v allocations a call", name, n)
	}
}

// A Cleaner is a *testing.T or a *rapid.T.
type Cleaner interface{ Cleanup(func()) }
