package build

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The build cache does not know what C or assembly includes from outside a package's folder, and
// would give an object that was built with another version of it. It does know the package's path.
// So the path of each side holds a digest of every file that could be included.

// A header may be included by a macro or a flag. Any other file counts if a line names it.
var (
	headerExtensions = strings.Fields(".h .hh .hpp .hxx .inc .inl .ipp .def")
	sourceExtensions = strings.Fields(".c .cc .cpp .cxx .m .s")
)

func hasExtension(name string, extensions []string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

var includePattern = regexp.MustCompile(`(?:#\s*(?:include|embed)|\.incbin|\.include)\s*\\?["<]([^">\\]+)`)

// includedIn adds the last part of each name that a file includes.
func includedIn(path string, names map[string]bool) {
	isGo := filepath.Ext(path) == ".go"
	if !isGo && !hasExtension(path, headerExtensions) && !hasExtension(path, sourceExtensions) {
		return
	}
	text, _ := os.ReadFile(path) // one that is gone includes none
	if isGo && !bytes.Contains(text, []byte(`"C"`)) {
		return
	}
	for _, m := range includePattern.FindAllSubmatch(text, -1) {
		names[filepath.Base(string(m[1]))] = true
	}
}

// headerDigests returns a digest of such files in the commit, and one for the working tree, which is
// the same if none differs.
func (e *export) headerDigests() (before, after string) {
	const length = 4 // bytes: only the few in one build cache must differ
	included := map[string]bool{}
	for name := range e.objects {
		includedIn(filepath.Join(e.dir, name), included)
	}
	for name := range e.changed {
		includedIn(filepath.Join(e.root, name), included)
	}
	isOther := func(name string) bool { return !hasExtension(name, headerExtensions) && !included[filepath.Base(name)] }

	hash := sha256.New()
	for _, name := range slices.DeleteFunc(slices.Sorted(maps.Keys(e.objects)), isOther) {
		fmt.Fprintln(hash, name, e.objects[name])
	}
	before = fmt.Sprintf("%x", hash.Sum(nil)[:length])
	for _, name := range slices.DeleteFunc(slices.Sorted(maps.Keys(e.changed)), isOther) {
		text, _ := os.ReadFile(filepath.Join(e.root, name)) // one that is gone has none
		fmt.Fprintf(hash, "%s %d %s", name, len(text), text)
	}
	return before, fmt.Sprintf("%x", hash.Sum(nil)[:length])
}
