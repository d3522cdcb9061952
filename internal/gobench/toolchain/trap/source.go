package trap

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/edits"
)

// A trap in the source is a call at the start of a declaration, which writes its name to a file the first time.
// Whatever the compiler makes of a declaration can run only once that has been entered: its function literals, the
// instances of a generic function, and the wrappers of a method. So such a trap is sprung no later than theirs would
// be.

// Variable names that file in the environment of a binary with such traps.
const Variable = "CROSSOVER_TRAPS"

// helpers is added to each file that has traps, with its capitals replaced. It imports only what package os does, and
// opens the log at start-up, while a process still has its rights and its environment.
const helpers = `
var crossoverSprungID [COUNT]bool
var crossoverLogID func(line []byte)

func init() { crossoverWriteID("` + atStartUp + `ID") }

//go:norace
func crossoverTrapID(i int, name string) {
	if !crossoverSprungID[i] {
		crossoverWriteID(name)
		crossoverSprungID[i] = true
	}
}

//go:norace
//go:noinline
func crossoverWriteID(name string) {
	if crossoverLogID == nil {
		const mode = crossoversyscall.O_WRONLY | crossoversyscall.O_APPEND | crossoversyscall.O_CLOEXEC
		path, _ := crossoversyscall.Getenv("` + Variable + `")
		file, _ := crossoversyscall.Open(path, mode, 0)
		crossoverLogID = func(line []byte) { crossoversyscall.Write(file, line) }
	}
	crossoverLogID([]byte(name + "\n"))
}
`

// atStartUp starts the line that each file with traps writes in every process. If that is missing, they do not work, or
// the file was not compiled.
const atStartUp = "."

// SetInSource returns a Go file with a trap in each declaration that holds any of some functions. Its lines keep their
// numbers. prefix starts the names in its package. For each such declaration it also returns the functions that it
// holds.
func SetInSource(text []byte, fileName, prefix string, functions []string) (edited []byte, held map[string][]string) {
	files := token.NewFileSet()
	// A later release may have syntax that is an error here. The declarations that are lost to that get no trap.
	file, _ := parser.ParseFile(files, fileName, text, parser.SkipObjectResolution|parser.AllErrors)
	offset := func(at token.Pos) int { return files.PositionFor(at, false).Offset }
	owned, id := byOwner(prefix, functions), fmt.Sprintf("%.4x", sha256.Sum256([]byte(prefix+fileName)))

	if !file.Package.IsValid() {
		return text, nil
	}
	done := offset(file.Name.End())
	edited = append(slices.Clone(text[:done]), `; import crossoversyscall "syscall"`...)
	held, count := map[string][]string{}, 0
	for _, decl := range file.Decls {
		function, ok := decl.(*ast.FuncDecl)
		if !ok || function.Body == nil || owned[edits.NameOf(function)] == nil {
			continue
		}
		name, start := edits.NameOf(function), offset(function.Body.Lbrace)+1
		edited = fmt.Appendf(append(edited, text[done:start]...), "crossoverTrap%s(%d, %q);", id, count, prefix+name)
		held[prefix+name], done = owned[name], start
		count++
	}
	own := strings.NewReplacer("ID", id, "COUNT", fmt.Sprint(count)).Replace(helpers)
	return append(append(edited, text[done:]...), own...), held
}

// byOwner lists the functions of a package under the name of each declaration that they could come from.
func byOwner(prefix string, functions []string) map[string][]string {
	owned := map[string][]string{}
	for _, function := range functions {
		name, ok := strings.CutPrefix(edits.WithoutTypeArguments(function), prefix)
		if !ok {
			continue
		}
		name, _, _ = strings.Cut(name, "-") // the method value F-fm, or the body of a loop, F-range1
		parts := strings.Split(name, ".")
		owners := parts[:1:1]
		if len(parts) > 1 { // (*T).M may be the wrapper of T.M
			owners = append(owners, parts[0]+"."+parts[1], strings.Trim(parts[0], "(*)")+"."+parts[1])
		}
		for _, owner := range slices.Compact(owners) {
			owned[owner] = append(owned[owner], function)
		}
	}
	return owned
}

// SprungInSource reads the file that Variable names. It returns the declarations that were entered, and how many files
// have shown that their traps work.
func SprungInSource(log []byte) (declarations []string, files int) {
	for _, line := range slices.Compact(slices.Sorted(strings.FieldsSeq(string(log)))) {
		if strings.HasPrefix(line, atStartUp) {
			files++
		} else {
			declarations = append(declarations, line)
		}
	}
	return declarations, files
}
