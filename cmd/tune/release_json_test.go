package main_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

// A leaf is a JSON value that is neither an object nor an array.
type leaf struct {
	shape string // the way to it, without indexes: .cutoffs[].sizes[]
	place string // the way to it, by name or else by index: .cutoffs[sort.merge].sizes[0]
	text  string // as it is written
}

func decode[T any](t *testing.T, text string) T {
	t.Helper()
	var value T
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return value
}

// leaves returns the leaves of a JSON document.
func leaves(t *testing.T, document string) []leaf {
	t.Helper()
	return leavesUnder(t, leaf{text: string(decode[json.RawMessage](t, document))})
}

func leavesUnder(t *testing.T, node leaf) []leaf {
	t.Helper()
	var found []leaf
	switch node.text[0] {
	case '{':
		for key, value := range decode[map[string]json.RawMessage](t, node.text) {
			child := leaf{node.shape + "." + key, node.place + "." + key, string(value)}
			found = append(found, leavesUnder(t, child)...)
		}
	case '[':
		for i, value := range decode[[]json.RawMessage](t, node.text) {
			child := leaf{node.shape + "[]", node.place + "[" + label(value, i) + "]", string(value)}
			found = append(found, leavesUnder(t, child)...)
		}
	default:
		found = append(found, node)
	}
	return found
}

// label tells an element of an array from the others, by their order only if nothing else does.
func label(element json.RawMessage, index int) string {
	var keys struct {
		Name, Unit, Input string
		Size              int
		Machine           struct{ CPU string }
	}
	if json.Unmarshal(element, &keys) != nil {
		return fmt.Sprint(index)
	}
	switch {
	case keys.Name != "":
		return keys.Name + " in " + keys.Unit
	case keys.Size != 0:
		return strings.TrimSpace(fmt.Sprint(keys.Size, " ", keys.Input))
	case keys.Machine.CPU != "":
		return keys.Machine.CPU
	}
	return fmt.Sprint(index)
}

// jsonTypes returns a fact for each key of a document, with its type.
func jsonTypes(t *testing.T, document string) []string {
	t.Helper()
	var facts []string
	for _, l := range leaves(t, document) {
		switch {
		case l.text == "null": // a figure that is not known, so only the key is promised
			facts = append(facts, l.shape)
		case l.text == "true" || l.text == "false":
			facts = append(facts, fact(l.shape, "boolean"))
		case strings.HasPrefix(l.text, `"`):
			facts = append(facts, fact(l.shape, "string"))
		default:
			facts = append(facts, fact(l.shape, "number"))
		}
	}
	return facts
}

// jsonValues returns a fact for each value of a document.
func jsonValues(t *testing.T, document string) []string {
	t.Helper()
	var facts []string
	for _, l := range leaves(t, document) {
		facts = append(facts, fact(l.place, l.text))
	}
	return facts
}
