package sweep

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/crossover/crossover/internal/gobench/names"
	"github.com/crossover/crossover/internal/measure/search"
)

// A template is the words of a command, with a name in braces for each size.
type template struct {
	line  string
	words []string
}

// parseTemplate splits a line as a shell would, but expands nothing. With inShell it is one word for the system's
// shell.
func parseTemplate(line string, inShell bool) (template, error) {
	switch {
	case strings.TrimSpace(line) == "":
		return template{}, errors.New("a command is empty")
	case inShell && runtime.GOOS == "windows":
		return template{line, []string{"cmd", "/C", line}}, nil
	case inShell:
		return template{line, []string{"sh", "-c", line}}, nil
	}
	text := line
	if runtime.GOOS == "windows" { // where a backslash parts folders
		text = strings.ReplaceAll(line, `\`, `\\`)
	}
	words, err := shellquote.Split(text)
	if err != nil || len(words) == 0 {
		return template{}, fmt.Errorf("cannot split %q into words; close its quotes, or add --shell", line)
	}
	return template{line, words}, nil
}

var quotedPattern = regexp.MustCompile(`\\.|'[^']*'|"(?:\\.|[^"\\])*"`)

// hasOperator reports whether a shell would take a line for more than one plain command.
func hasOperator(line string) bool {
	return strings.ContainsAny(quotedPattern.ReplaceAllString(line, ""), "|&;<>")
}

func (t template) has(name string) bool { return strings.Contains(t.line, "{"+name+"}") }

// A setting has the value of each dimension.
type setting map[string]int

func (s setting) fill(text string) string {
	for name, value := range s {
		text = strings.ReplaceAll(text, "{"+name+"}", strconv.Itoa(value))
	}
	return text
}

// A dimension is the values that one name takes.
type dimension struct {
	name    string
	sizes   []int // in ascending order
	isRange bool  // so that any size between them will do
}

var dimensionName = regexp.MustCompile(`^(\w+)=`)

// parseDimension reads LO:HI or A,B,C, after NAME= if the name is not n.
func parseDimension(text string) (dimension, error) {
	d, list := dimension{name: "n"}, text
	if m := dimensionName.FindStringSubmatch(text); m != nil {
		d.name, list = m[1], text[len(m[0]):]
	}
	separator := ","
	if d.isRange = strings.Contains(list, ":"); d.isRange {
		separator = ":"
	}
	var err error
	if d.sizes, err = names.ParseSizes(strings.Split(list, separator)); err != nil {
		return d, fmt.Errorf("--sizes %s: %w", text, err)
	}
	if d.isRange && (len(d.sizes) != 2 || d.sizes[0] >= d.sizes[1]) {
		return d, fmt.Errorf("--sizes %s: want LO:HI with LO below HI, or a list such as 10,100,1000", text)
	}
	d.sizes = slices.Compact(slices.Sorted(slices.Values(d.sizes)))
	return d, nil
}

// steps returns the sizes to start from: the list, or steps of about that factor through the range.
func (d dimension) steps(factor float64, fewest, most int) []int {
	if !d.isRange {
		return d.sizes
	}
	lo, hi := d.sizes[0], d.sizes[1]
	count := 1 + int(math.Ceil(math.Log(float64(hi)/float64(max(lo, 1)))/math.Log(factor)))
	return search.Grid(lo, hi, min(max(count, fewest), most))
}
