package config

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/crossover/crossover/internal/input/textfile"
)

// A walker hands the entries of a TOML file to a config, each under its full dotted key. So
// [sort.merge] and ["sort.merge"] are the same.
type walker struct {
	file   textfile.File
	config *Config
	seen   map[string]bool // the keys so far
}

// walk lays a file over a config. It uses the parser beneath Unmarshal, which knows the line of
// every key.
func walk(file textfile.File, config *Config) error {
	w := walker{file: file, config: config, seen: map[string]bool{}}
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
	if err := w.apply(key, node); err != nil {
		if inValue, ok := errors.AsType[valueError](err); ok {
			offset = max(offset, inValue.offset)
		}
		return w.file.Fault(offset, err)
	}
	if isInlineTable(node) {
		for entries := node.Value().Children(); entries.Next(); {
			if err := w.visit(key+".", entries.Node()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w walker) apply(key string, node *unstable.Node) error {
	if w.seen[key] {
		return fmt.Errorf("%q is given twice", key)
	}
	w.seen[key] = true
	if node.Kind != unstable.KeyValue || isInlineTable(node) {
		return w.config.openTable(key)
	}
	return w.config.setValue(key, valueOf(key, node.Value()))
}

func isInlineTable(node *unstable.Node) bool {
	return node.Kind == unstable.KeyValue && node.Value().Kind == unstable.InlineTable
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
