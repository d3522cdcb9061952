package names

import (
	"slices"
	"strings"
)

// This file divides a level that says several things, as MulNaive256 does.

// withSizeCutOut makes a column of a number that stands among words. A word may have digits too, as in SHA256_1K, so it
// takes the number that alone sets most names apart. It returns the names that lack it too.
func (f family) withSizeCutOut() (done, rest family) {
	const fromEnd = 3
	most := [2]int{}
	for _, column := range f.columns(func(c int) bool { return !f.first(c).isNumber }) {
		for index := range fromEnd {
			tried, others := f.divided(column, func(p part) []part { return p.withSizeCutOut(fromEnd - 1 - index) })
			if len(tried) == 0 {
				continue
			}
			size := column + 1
			score := [2]int{tried.countSeparatedBy(size), len(tried.values(size))}
			if score[0] > 0 && slices.Compare(score[:], most[:]) >= 0 {
				most, done, rest = score, tried, others
			}
		}
	}
	if done == nil {
		return nil, f
	}
	return done, rest
}

// countSeparatedBy counts the names that have another which differs only in a column.
func (f family) countSeparatedBy(column int) (count int) {
	ignored := f.withRestatements(column)
	ignored = slices.DeleteFunc(ignored, func(c int) bool { return !f.first(c).isNumber })
	alike := map[string]int{}
	for _, name := range f {
		alike[name.others(ignored...)]++
	}
	for _, names := range alike {
		if names > 1 {
			count += names
		}
	}
	return count
}

// withSizeCutOut returns a part's words, and then one of its sizes, which is counted from the end.
func (p part) withSizeCutOut(fromEnd int) []part {
	spans := sizesWithin(p.text)
	if fromEnd >= len(spans) {
		return nil
	}
	span := spans[len(spans)-1-fromEnd]
	sizes := partsOfValue(p.cut(span[0], span[1]))
	if !sizes[0].isNumber {
		return nil
	}
	before, after := p.text[:span[0]], p.text[span[1]:]
	if p.isField { // a command, which is known by all its text
		p.text = before + "{n}" + after
		return append([]part{p}, sizes...)
	}
	if words := wordsOf(after); len(words) == 1 && sizeWords.has(trimMarks(after)) { // as in Hash8Bytes
		sizes[0].noun, after = trimMarks(after), ""
	}
	if words := wordsOf(before); len(words) > 1 && sizeWords.has(trimMarks(before[words[len(words)-1][0]:])) {
		last := words[len(words)-1]
		sizes[0].noun, before = before[last[0]:last[1]], before[:last[0]]
	}
	p.text = trimMarks(before + strings.TrimLeft(after, marks))
	return append([]part{p}, sizes...)
}

const marks = "_-.,:="

func trimMarks(text string) string { return strings.Trim(text, marks) }

// withWordsApart gives each thing that a column's values say a column of its own: the words that all start with, and
// the first or the last word if that stands for another table, as in AddNaive, AddFast, MulNaive and MulFast.
func (f family) withWordsApart(column int, hint string) family {
	if p := f.first(column); p.isNumber || p.key != "" || !f.varies(column) {
		return f
	}
	shared := f.sharedWords(column)
	if shared > 0 {
		f, _ = f.divided(column, func(p part) []part { return p.cutAtWord(shared) })
		column++
	}
	if slices.ContainsFunc(f.values(column), func(v string) bool { return strings.EqualFold(v, hint) }) {
		return f
	}
	afterFirst := func(p part) []part { return p.cutAtWord(1) }
	beforeLast := func(p part) []part { return p.cutAtWord(len(wordsOf(p.text)) - 1) }
	for _, cut := range []func(part) []part{afterFirst, beforeLast} {
		if tried, _ := f.divided(column, cut); tried.saysTwoThings(column, column+1) {
			return tried
		}
	}
	return f
}

// sharedWords counts the words that all values of a column start with, and that leave each a word of its own.
func (f family) sharedWords(column int) (count int) {
	values := f.values(column)
	for ; ; count++ {
		for _, value := range values {
			mine, first := wordsOf(value), wordsOf(values[0])
			if len(mine) <= count+1 || len(first) <= count+1 {
				return count
			}
			start := value[:mine[count][1]]
			isInTemplate := strings.Contains(start, "<") // whose argument stays whole
			if start != values[0][:first[count][1]] || isInTemplate {
				return count
			}
		}
	}
}

// cutAtWord returns what comes before a word, and the rest.
func (p part) cutAtWord(index int) []part {
	words, at := wordsOf(p.text), len(p.text)
	if index > 0 && index < len(words) {
		at = words[index][0]
	}
	left, right := p, p
	left.text, right.text = strings.TrimRight(p.text[:at], marks+"<"), p.text[at:]
	if strings.HasSuffix(p.text[:at], "<") { // a template's arguments
		right.text = strings.TrimSuffix(right.text, ">")
	}
	return []part{left, right}
}

// saysTwoThings reports whether two halves of a column are better read apart: one of them sounds like inputs or
// operations, or they make a grid, and do not both sound like implementations.
func (f family) saysTwoThings(left, right int) bool {
	lefts, rights, pairs := f.values(left), f.values(right), f.pairs(left, right)
	if len(lefts) < 2 || len(rights) < 2 {
		return false
	}
	if pairs == len(lefts)*len(rights) {
		return likeness(lefts) <= 0 || likeness(rights) <= 0
	}
	makesTables := func(values []string) bool { return likeness(values) < 0 && 2*pairs >= 3*len(values) }
	return makesTables(lefts) || makesTables(rights)
}
