// Package tomlfile reads a TOML file so that every error has its line.
//
// [Walk] hands the tables and values of a file to a [Reader], which knows what the keys mean. Each comes
// under its full dotted key, so [sort.merge] and ["sort.merge"] are the same, and so is an inline table.
// A [Value] has a method for each type that a key may take.
package tomlfile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/crossover/crossover/internal/input/textfile"
)

// A Reader takes the entries of a file, in order.
type Reader struct {
	Table func(key string, offset int) error
	Value func(key string, v Value) error

	// Lists has the key of each array of tables that the file may have. Table is called for each item.
	Lists []string
}

type walker struct {
	Reader
	file textfile.File
	seen map[string]bool // the keys so far
}

// Walk uses the parser beneath Unmarshal, which knows the line of every key.
func Walk(file textfile.File, r Reader) error {
	w := walker{Reader: r, file: file, seen: map[string]bool{}}
	var parser unstable.Parser
	parser.Reset(file.Text)

	prefix := "" // the name of the current table, and a dot
	for parser.NextExpression() {
		node := parser.Expression()
		isHeader := node.Kind != unstable.KeyValue
		if isHeader {
			prefix = ""
		}
		if err := w.visit(prefix, node); err != nil {
			return err
		}
		if isHeader {
			table, _ := keyOf(node)
			prefix = table + "."
		}
	}
	if syntax, ok := errors.AsType[*unstable.ParserError](parser.Error()); ok {
		return syntaxFault(file, syntax)
	}
	return parser.Error()
}

// visit takes a table's header, or a key and its value.
func (w walker) visit(prefix string, node *unstable.Node) error {
	key, offset := keyOf(node)
	key = prefix + key
	isList := slices.Contains(w.Lists, key)
	if w.seen[key] && (!isList || node.Kind != unstable.ArrayTable) {
		return w.file.Fault(offset, w.repeated(key))
	}
	w.seen[key] = true
	if node.Kind != unstable.KeyValue {
		return w.open(key, offset)
	}
	value := node.Value()
	if !isList || value.Kind != unstable.Array {
		return w.take(key, offset, value)
	}
	for items := value.Children(); items.Next(); {
		if err := w.take(key, max(offset, int(items.Node().Raw.Offset)), items.Node()); err != nil {
			return err
		}
	}
	return nil
}

func (w walker) repeated(key string) error {
	if slices.Contains(w.Lists, key) {
		return fmt.Errorf("%q is given twice; start each with [[%s]]", key, key)
	}
	return fmt.Errorf("%q is given twice", key)
}

func (w walker) open(key string, offset int) error {
	if slices.Contains(w.Lists, key) { // each item may have the keys of the last
		maps.DeleteFunc(w.seen, func(seen string, _ bool) bool { return strings.HasPrefix(seen, key+".") })
	}
	return w.placed(offset, w.Table(key, offset))
}

// take takes the right-hand side of a key.
func (w walker) take(key string, offset int, value *unstable.Node) error {
	if value.Kind != unstable.InlineTable {
		return w.placed(offset, w.Value(key, valueOf(key, value)))
	}
	err := w.open(key, offset)
	for entries := value.Children(); err == nil && entries.Next(); {
		err = w.visit(key+".", entries.Node())
	}
	return err
}

// placed gives a reader's error its file and line.
func (w walker) placed(offset int, err error) error {
	if err == nil {
		return nil
	}
	if inValue, ok := errors.AsType[valueError](err); ok {
		offset = max(offset, inValue.offset)
	}
	return w.file.Fault(offset, err)
}

// keyOf returns the dotted key of a node, and its place in the file.
func keyOf(node *unstable.Node) (key string, offset int) {
	var names []string
	for parts := node.Key(); parts.Next(); {
		names = append(names, string(parts.Node().Data))
		offset = int(parts.Node().Raw.Offset)
	}
	return strings.Join(names, "."), offset
}

// syntaxFault gives the parser's error its file and line.
func syntaxFault(file textfile.File, syntax *unstable.ParserError) error {
	// The highlight is a slice of the text, so their capacities give its place.
	offset := cap(file.Text) - cap(syntax.Highlight)

	// Of a character of several bytes, the parser names only the first byte.
	message := syntax.Message
	rest := file.Text[min(offset, len(file.Text)):]
	if r, size := utf8.DecodeRune(rest); size > 1 {
		message = strings.Replace(message, fmt.Sprintf("%#U", rest[0]), fmt.Sprintf("%#U", r), 1)
	}
	return file.Fault(offset, fmt.Errorf("not TOML: %s", message))
}
