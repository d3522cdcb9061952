package config

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/crossover/crossover/internal/input/textfile"
)

// eachEntry calls set with the full dotted key of each value in a TOML file, and
// with nil for each table. So [sort.merge] and ["sort.merge"] are the same. It
// uses the parser beneath Unmarshal, which knows the line of every key.
func eachEntry(file textfile.File, set func(key string, v *value) error) error {
	var p unstable.Parser
	seen := map[string]bool{}
	var visit func(prefix string, node *unstable.Node) (string, error)
	visit = func(prefix string, node *unstable.Node) (string, error) {
		key, offset := prefix, 0
		for parts := node.Key(); parts.Next(); {
			key, offset = key+string(parts.Node().Data)+".", int(parts.Node().Raw.Offset)
		}
		name := strings.TrimSuffix(key, ".")
		var err error
		switch {
		case seen[name]:
			err = fmt.Errorf("%q is given twice", name)
		case node.Kind == unstable.KeyValue && node.Value().Kind != unstable.InlineTable:
			v := valueOf(name, node.Value())
			err = set(name, &v)
		default:
			err = set(name, nil)
		}
		if seen[name] = true; err != nil {
			if item, ok := errors.AsType[itemError](err); ok {
				offset = max(offset, item.offset)
			}
			return "", file.Fault(offset, err)
		}
		if node.Kind == unstable.KeyValue && node.Value().Kind == unstable.InlineTable {
			for entries := node.Value().Children(); err == nil && entries.Next(); {
				_, err = visit(key, entries.Node())
			}
		}
		return key, err
	}
	p.Reset(file.Text)
	for table := ""; p.NextExpression(); {
		var err error
		if node := p.Expression(); node.Kind == unstable.KeyValue {
			_, err = visit(table, node)
		} else {
			table, err = visit("", node)
		}
		if err != nil {
			return err
		}
	}
	if fault, ok := errors.AsType[*unstable.ParserError](p.Error()); ok {
		// The highlight is a slice of the text, so their capacities give its place.
		at, message := cap(file.Text)-cap(fault.Highlight), fault.Message
		if r, size := utf8.DecodeRune(file.Text[min(at, len(file.Text)):]); size > 1 { // the parser names only its first byte
			message = strings.Replace(message, fmt.Sprintf("%#U", file.Text[at]), fmt.Sprintf("%#U", r), 1)
		}
		return file.Fault(at, fmt.Errorf("not TOML: %s", message))
	}
	return p.Error()
}

// A value is the right-hand side of an entry.
type value struct {
	key    string
	kind   unstable.Kind
	text   string
	items  []value
	offset int // in the file
}

// An itemError is a fault in a value, which may stand below its key.
type itemError struct {
	error
	offset int
}

func valueOf(key string, node *unstable.Node) value {
	v := value{key: key, kind: node.Kind, text: string(node.Data), offset: int(node.Raw.Offset)}
	if node.Kind == unstable.Array {
		var texts []string
		for items := node.Children(); items.Next(); {
			v.items = append(v.items, valueOf(key, items.Node()))
			texts = append(texts, v.items[len(v.items)-1].String())
		}
		v.text = "[" + strings.Join(texts, ", ") + "]"
	}
	return v
}

func (v value) String() string {
	if v.kind == unstable.String {
		return strconv.Quote(v.text)
	}
	return v.text
}

func (v value) wrong(want string) error {
	return itemError{fmt.Errorf("%s has %v; want %s", v.key, v, want), v.offset}
}

// integer also takes a float such as 1e6, if it is whole.
func (v value) integer(least int) (int, error) {
	n, err := strconv.ParseInt(v.text, 0, 0)
	if f, floatErr := strconv.ParseFloat(strings.ReplaceAll(v.text, "_", ""), 64); v.kind == unstable.Float && f < 1<<31 && f == float64(int64(f)) {
		n, err = int64(f), floatErr
	}
	if err != nil || v.kind == unstable.String || n < int64(least) {
		return 0, v.wrong(fmt.Sprintf("a whole number from %d", least))
	}
	return int(n), nil
}

// list returns the items of an array, or a lone value as one item.
func (v value) list() ([]value, error) {
	switch {
	case v.kind != unstable.Array:
		return []value{v}, nil
	case len(v.items) == 0:
		return nil, v.wrong("at least one item")
	}
	return v.items, nil
}

func (v value) integers(least int) ([]int, error) {
	items, err := v.list()
	all := make([]int, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		all[i], err = items[i].integer(least)
	}
	return all, err
}

func (v value) span(least int) ([2]int, error) {
	ends, err := v.integers(least)
	if err != nil {
		return [2]int{}, err
	}
	if len(ends) != 2 || ends[0] > ends[1] {
		return [2]int{}, v.wrong("[least, greatest]")
	}
	return [2]int(ends), nil
}

// strings returns a list of strings that each pass check.
func (v value) strings(check func(string) error) (all []string, err error) {
	items, err := v.list()
	for _, item := range items {
		if item.kind != unstable.String {
			return nil, item.wrong("a string in quotes")
		}
		if err := check(item.text); err != nil {
			return nil, itemError{err, item.offset}
		}
		all = append(all, item.text)
	}
	return all, err
}
