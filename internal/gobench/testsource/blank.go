package testsource

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// placePattern matches the start of one of the compiler's messages.
var placePattern = regexp.MustCompile(`^(?:.*?[/\\])??([^/\\:]+_test\.go):(\d+)(?::(\d+))?: `)

// Blank removes the declarations that a failed build complains of, and reports whether there were
// any. Those that needed them fail in the next build.
func (s *Source) Blank(complaints string) bool {
	// An indented line names a second place, as of a name that is declared twice. That is to
	// blame only if the first place is in no test file.
	for _, indented := range []bool{false, true} {
		found := false
		for line := range strings.Lines(complaints) {
			if strings.HasPrefix(line, "\t") == indented {
				found = s.blankAt(strings.TrimSpace(line)) || found
			}
		}
		if found {
			return true
		}
	}
	return false
}

func (s *Source) blankAt(complaint string) (found bool) {
	m := placePattern.FindStringSubmatch(complaint)
	if m == nil {
		return false
	}
	line, _ := strconv.Atoi(m[2])
	column, _ := strconv.Atoi(m[3]) // 0 if there is none
	for _, d := range s.declarations {
		if d.blanked || d.file.name != m[1] || !d.holds(line, column) {
			continue
		}
		found = true
		d.blanked = true
		// Without the method its type might still build, and behave otherwise.
		for _, part := range s.byName[d.receiver] {
			part.blanked = true
		}
	}
	return found
}

func (d *declaration) holds(line, column int) bool {
	lines := d.file.lines
	first, last := lines.PositionFor(lines.Pos(d.start), false), lines.PositionFor(lines.Pos(d.end), false)
	if column > 0 && (line == first.Line && column < first.Column || line == last.Line && column > last.Column) {
		return false
	}
	return first.Line <= line && line <= last.Line
}

// Texts returns the files that have blanks, by name. What remains keeps its line and column.
func (s *Source) Texts() map[string][]byte {
	texts := map[string][]byte{}
	for _, d := range s.declarations {
		if !d.blanked {
			continue
		}
		if texts[d.file.name] == nil {
			texts[d.file.name] = bytes.Clone(d.file.text)
		}
		text := texts[d.file.name]
		for i := d.start; i < d.end; i++ {
			if text[i] != '\n' {
				text[i] = ' '
			}
		}
		// A semicolon may not stand alone.
		if rest := bytes.TrimLeft(text[d.end:], " \t"); bytes.HasPrefix(rest, []byte(";")) {
			rest[0] = ' '
		}
	}
	return texts
}

// Whole reports whether a benchmark is left with all its set-up, and all that took the place of an
// earlier version's. The compiler vouches for the rest.
func (s *Source) Whole(benchmark string, earlier *Source) bool {
	return !slices.ContainsFunc(s.uses(benchmark, earlier), func(d *declaration) bool {
		return d.blanked && (d.isSetUp || slices.Contains(d.names, benchmark))
	})
}
