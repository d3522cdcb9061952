package config

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// A value is the right-hand side of an entry, or an item of it.
type value struct {
	key    string
	kind   unstable.Kind
	text   string
	items  []value // of an array
	offset int     // in the file
}

func valueOf(key string, node *unstable.Node) value {
	v := value{key: key, kind: node.Kind, text: string(node.Data), offset: int(node.Raw.Offset)}
	if node.Kind != unstable.Array {
		return v
	}
	var texts []string
	for children := node.Children(); children.Next(); {
		item := valueOf(key, children.Node())
		v.items = append(v.items, item)
		texts = append(texts, item.String())
	}
	v.text = "[" + strings.Join(texts, ", ") + "]"
	return v
}

func (v value) String() string {
	if v.kind == unstable.String {
		return strconv.Quote(v.text)
	}
	return v.text
}

// A valueError is a fault in a value, which may stand some lines below its key.
type valueError struct {
	error
	offset int
}

// fault places err at v.
func (v value) fault(err error) error { return valueError{err, v.offset} }

// want returns the error that v is not what its key takes.
func (v value) want(what string) error {
	return v.fault(fmt.Errorf("%s has %v; want %s", v.key, v, what))
}

// integer returns a whole number that is no less than least.
func (v value) integer(least int) (int, error) {
	n, ok := v.wholeNumber()
	if !ok || n < least {
		return 0, v.want(fmt.Sprintf("a whole number from %d", least))
	}
	return n, nil
}

// wholeNumber also takes a float such as 1e6, if it is whole and fits an int on every system.
func (v value) wholeNumber() (n int, ok bool) {
	switch v.kind {
	case unstable.Integer:
		n, err := strconv.ParseInt(v.text, 0, strconv.IntSize)
		return int(n), err == nil
	case unstable.Float:
		f, err := strconv.ParseFloat(strings.ReplaceAll(v.text, "_", ""), 64)
		return int(f), err == nil && f == math.Trunc(f) && math.Abs(f) <= math.MaxInt32
	}
	return 0, false
}

// list returns the items of an array, or a lone value as one item.
func (v value) list() ([]value, error) {
	switch {
	case v.kind != unstable.Array:
		return []value{v}, nil
	case len(v.items) == 0:
		return nil, v.want("at least one item")
	}
	return v.items, nil
}

// integers returns a list of whole numbers, none less than least.
func (v value) integers(least int) ([]int, error) {
	items, err := v.list()
	if err != nil {
		return nil, err
	}
	var numbers []int
	for _, item := range items {
		n, err := item.integer(least)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, n)
	}
	return numbers, nil
}

// span returns the two ends of a range, neither less than least.
func (v value) span(least int) ([2]int, error) {
	ends, err := v.integers(least)
	if err != nil {
		return [2]int{}, err
	}
	if len(ends) != 2 || ends[0] > ends[1] {
		return [2]int{}, v.want("[least, greatest]")
	}
	return [2]int(ends), nil
}

// strings returns the items of a list of strings.
func (v value) strings() ([]value, error) {
	items, err := v.list()
	if err != nil {
		return nil, err
	}
	for _, item := range items {
		if item.kind != unstable.String {
			return nil, item.want("a string in quotes")
		}
	}
	return items, nil
}
