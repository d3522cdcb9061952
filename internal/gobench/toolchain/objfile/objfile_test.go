package objfile_test

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
	"github.com/crossover/crossover/internal/testkit"
)

const library = `package m

import "strconv"

var (
	Table = [3]byte{1, 2, 3}
	Zero  [100]int
)

//go:noinline
func Helper() string { return strconv.Quote("text") }

func F() (string, byte) { return Helper(), Table[Zero[1]] }
`

func compiled(t *testing.T) []byte {
	t.Helper()
	dir := testkit.Module(t, map[string]string{"m.go": library})
	testkit.Go(t, dir, "build", "-o", "m.a")
	file, err := os.ReadFile(filepath.Join(dir, "m.a"))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// The kinds are numbers of the compiler's, which a release of Go may change without notice.
func TestSymbolsAreReadAsTheCompilerWroteThem(t *testing.T) {
	file := compiled(t)
	archive, err := objfile.Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	symbols := map[string]*objfile.Symbol{}
	for _, s := range archive.Symbols {
		symbols[s.Name] = s
	}
	for name, want := range map[string]objfile.Kind{
		"m.F": objfile.Function, "m.Table": objfile.Variable, "m.Zero": objfile.Variable,
		`go:string."text"`: objfile.Constant,
	} {
		if symbols[name] == nil || symbols[name].Kind != want {
			t.Fatalf("%s is %+v, want the kind %d", name, symbols[name], want)
		}
	}
	testkit.WantEqual(t, "the table", symbols["m.Table"].Data, []byte{1, 2, 3})
	f := symbols["m.F"]
	testkit.WantEqual(t, "the size in the file", int(binary.LittleEndian.Uint32(file[f.SizeAt:])), f.Size)
	uses := map[string][]string{"m.F": {"m.Helper", "m.Table", "m.Zero"}, "m.Helper": {`go:string."text"`}}
	for user, used := range uses {
		for _, name := range used {
			if !slices.ContainsFunc(symbols[user].Refs, func(r objfile.Ref) bool { return r.Name == name }) {
				t.Errorf("%s does not refer to %s", user, name)
			}
		}
	}
}

func TestADamagedArchiveIsAnError(t *testing.T) {
	file := compiled(t)
	_, err := objfile.Parse(file[1:])
	testkit.WantError(t, err, "not an archive")
	_, err = objfile.Parse(file[:len(file)-100])
	testkit.WantError(t, err, "cut short")
	other := slices.Clone(file)
	for i := range other {
		if string(other[i:min(i+7, len(other))]) == "go120ld" {
			other[i+3] = '9'
		}
	}
	_, err = objfile.Parse(other)
	testkit.WantError(t, err, "format is not known")
}

func TestFunctionsAndVariablesOfABinary(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("reads ELF")
	}
	const program = "package main\n\nvar word = [4]byte{'w', 'o', 'r', 'd'}\n\nfunc main() { println(word[0]) }\n"
	dir := testkit.Module(t, map[string]string{"main.go": program})
	testkit.Go(t, dir, "build", "-buildvcs=false", "-o", "program")
	path := filepath.Join(dir, "program")
	placed, err := objfile.Functions(path)
	if err != nil || !slices.ContainsFunc(placed, func(f objfile.Placed) bool { return f.Name == "main.main" }) {
		t.Fatalf("main.main is not among %d functions: %v", len(placed), err)
	}
	for i, f := range placed[1:] {
		if f.Address < placed[i].Address {
			t.Fatalf("%+v follows %+v", f, placed[i])
		}
	}
	found, err := objfile.Locate(path, "main.word")
	file, _ := os.ReadFile(path)
	if err != nil || len(found) != 1 {
		t.Fatalf("got %+v, %v", found, err)
	}
	testkit.WantEqual(t, "the variable in the file", string(file[found[0].Offset:][:found[0].Size]), "word")
}
