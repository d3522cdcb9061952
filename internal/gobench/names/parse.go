package names

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

// A part is one thing that a name says: a word, a number, or either with a key.
type part struct {
	level      int // 0 for the function, and one more after each slash
	key, text  string
	start, end int // of the text, in the name
	number     number
	isNumber   bool

	// noun is a word beside a number that only says that it is a size, as in 8Bytes. Its fellows, such as 1K, may lack
	// it.
	noun string

	isField bool
	sides   string // the whole size, such as 640x480, if the number is one of its sides
}

// label returns the part as a name would have it.
func (p part) label() string {
	if key := cmp.Or(p.key, p.noun); key != "" {
		return key + "=" + p.text
	}
	return p.text
}

// A parsed is a name in parts.
type parsed struct {
	Name
	parts []part
}

var (
	// The start of each key=value in a level. Google Benchmark has a colon for the equals sign.
	keyPattern = regexp.MustCompile(`(?:^|[-_,;&]+)([\pL][\pL\d]*)=|^(\pL\w*):\b`)

	dimensionPattern = regexp.MustCompile(`[x×]`)
)

func parse(n Name) parsed {
	p := parsed{Name: n}
	for i, field := range n.Fields {
		p.parts = append(p.parts, partsOfValue(part{level: i, key: field.Key, text: field.Value, isField: true})...)
	}
	if n.Fields != nil {
		return p
	}
	start := 0
	for level, text := range strings.Split(n.Text, "/") {
		whole := part{level: level, text: text, start: start, end: start + len(text)}
		start = whole.end + 1
		if level == 0 {
			p.parts = append(p.parts, withoutPrefix(whole))
		} else {
			p.parts = append(p.parts, partsOfLevel(whole)...)
		}
	}
	return p
}

// cut returns a piece of a part, by offsets in its text.
func (p part) cut(from, to int) part {
	return part{level: p.level, text: p.text[from:to], start: p.start + from, end: p.start + to}
}

func withoutPrefix(function part) part {
	rest := function.text
	for _, prefix := range []string{"Benchmark", "BM_", "_"} {
		rest = strings.TrimPrefix(rest, prefix)
	}
	return function.cut(len(function.text)-len(rest), len(function.text))
}

func partsOfLevel(level part) (parts []part) {
	keys := keyPattern.FindAllStringSubmatchIndex(level.text, -1)
	if len(keys) == 0 {
		return partsOfValue(withNoun(level))
	}
	for i, at := range keys {
		end := len(level.text)
		if i+1 < len(keys) {
			end = keys[i+1][0]
		}
		value := level.cut(at[1], end)
		value.key = level.text[max(at[2], at[4]):max(at[3], at[5])]
		if i == 0 && at[0] > 0 { // as in quick_n=64, or in block_size=64
			parts = append(parts, partsOfValue(level.cut(0, at[0]))...)
		}
		parts = append(parts, partsOfValue(value)...)
	}
	return parts
}

// withNoun returns just the number of a level such as size_64, N64 or 8Bytes, and any other level as it is.
func withNoun(level part) part {
	spans := sizesWithin(level.text)
	if len(spans) != 1 {
		return level
	}
	start, end := spans[0][0], spans[0][1]
	word := trimMarks(level.text[:start] + level.text[end:])
	if !sizeWords.has(word) {
		return level
	}
	size := level.cut(start, end)
	size.noun = word
	return size
}

// partsOfValue returns a number for each dimension of a size, and any other value as it is.
func partsOfValue(value part) (parts []part) {
	from := 0
	ends := append(dimensionPattern.FindAllStringIndex(value.text, -1), []int{len(value.text), 0})
	for _, end := range ends {
		dimension := value.cut(from, end[0])
		if dimension.number, dimension.isNumber = parseNumber(dimension.text); !dimension.isNumber {
			return []part{value}
		}
		dimension.key, dimension.noun, from = value.key, value.noun, end[1]
		parts = append(parts, dimension)
	}
	if len(parts) > 1 {
		keys := []string{"m", "n"}
		for i := range parts {
			parts[i].sides = value.text
			if parts[i].key = fmt.Sprint("d", i+1); len(parts) == len(keys) {
				parts[i].key = keys[i]
			}
		}
	}
	return parts
}

// shape is equal for names whose parts can be set side by side.
func (p parsed) shape() string {
	var shape strings.Builder
	shape.WriteString(p.Group)
	for _, part := range p.parts {
		fmt.Fprintf(&shape, "\n%d %s %t", part.level, strings.ToLower(part.key), part.isNumber)
	}
	return shape.String()
}
