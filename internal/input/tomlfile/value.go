package tomlfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// A Value is the right-hand side of an entry, or an item of it.
type Value struct {
	key    string
	kind   unstable.Kind
	Text   string  // a string without its quotes, or any other value as it was written
	items  []Value // of an array
	offset int     // in the file
}

func valueOf(key string, node *unstable.Node) Value {
	v := Value{key: key, kind: node.Kind, Text: string(node.Data), offset: int(node.Raw.Offset)}
	if node.Kind != unstable.Array {
		return v
	}
	var texts []string
	for children := node.Children(); children.Next(); {
		item := valueOf(key, children.Node())
		v.items = append(v.items, item)
		texts = append(texts, item.String())
	}
	v.Text = "[" + strings.Join(texts, ", ") + "]"
	return v
}

func (v Value) String() string {
	if v.kind == unstable.String {
		return strconv.Quote(v.Text)
	}
	return v.Text
}

// A valueError is a fault in a value, which may stand some lines below its key.
type valueError struct {
	error
	offset int
}

// Fault places err at v.
func (v Value) Fault(err error) error { return valueError{err, v.offset} }

// Want returns the error that v is not what its key takes.
func (v Value) Want(what string) error {
	return v.Fault(fmt.Errorf("%s has %v; want %s", v.key, v, what))
}

// Integer returns a whole number that is no less than least.
func (v Value) Integer(least int) (int, error) {
	n, ok := v.wholeNumber()
	if !ok || n < least {
		return 0, v.Want(fmt.Sprintf("a whole number from %d", least))
	}
	return n, nil
}

// wholeNumber also takes a float such as 1e6, if it is whole and fits an int on every system.
func (v Value) wholeNumber() (n int, ok bool) {
	switch v.kind {
	case unstable.Integer:
		n, err := strconv.ParseInt(v.Text, 0, strconv.IntSize)
		return int(n), err == nil
	case unstable.Float:
		f, err := strconv.ParseFloat(strings.ReplaceAll(v.Text, "_", ""), 64)
		return int(f), err == nil && f == math.Trunc(f) && math.Abs(f) <= math.MaxInt32
	}
	return 0, false
}

// list returns the items of an array, or a lone value as one item.
func (v Value) list() ([]Value, error) {
	switch {
	case v.kind != unstable.Array:
		return []Value{v}, nil
	case len(v.items) == 0:
		return nil, v.Want("at least one item")
	}
	return v.items, nil
}

// Integers returns a list of whole numbers, none less than least.
func (v Value) Integers(least int) ([]int, error) {
	items, err := v.list()
	if err != nil {
		return nil, err
	}
	var numbers []int
	for _, item := range items {
		n, err := item.Integer(least)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, n)
	}
	return numbers, nil
}

// Span returns the two ends of a range, neither less than least.
func (v Value) Span(least int) ([2]int, error) {
	ends, err := v.Integers(least)
	if err != nil {
		return [2]int{}, err
	}
	if len(ends) != 2 || ends[0] > ends[1] {
		return [2]int{}, v.Want("[least, greatest]")
	}
	return [2]int(ends), nil
}

// Strings returns the items of a list of strings.
func (v Value) Strings() ([]Value, error) {
	items, err := v.list()
	if err != nil {
		return nil, err
	}
	for _, item := range items {
		if _, err := item.Quoted(); err != nil {
			return nil, err
		}
	}
	return items, nil
}

// Quoted returns a string.
func (v Value) Quoted() (string, error) {
	if v.kind != unstable.String {
		return "", v.Want("a string in quotes")
	}
	return v.Text, nil
}

// Bool returns true or false.
func (v Value) Bool() (bool, error) {
	if v.kind != unstable.Bool {
		return false, v.Want("true or false, without quotes")
	}
	return v.Text == "true", nil
}
