package recurrence

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A token is a number, a word or a sign, and the column where it starts.
type token struct {
	text   string
	column int
}

// spellings gives the one form of what can be typed in several, longest first.
var spellings = [][2]string{
	{`\left`, ""}, {`\right`, ""}, {`\cdot`, "*"}, {`\times`, "*"}, {`\lfloor`, "⌊"}, {`\rfloor`, "⌋"}, {`\lceil`, "⌈"}, {`\rceil`, "⌉"},
	{`\leq`, "≤"}, {`\le`, "≤"}, {`\`, ""}, {"$", ""}, {"<=", "≤"}, {"**", "^"}, {"·", "*"}, {"×", "*"}, {"⋅", "*"}, {"−", "-"}, {"–", "-"}, {"÷", "/"},
	{"{", "("}, {"}", ")"}, {"[", "("}, {"]", ")"},
	{"theta", "Θ"}, {"θ", "Θ"}, {"ϴ", "Θ"}, {"ceiling", "ceil"}, {"ceil", "ceil"}, {"floor", "floor"}, {"sqrt", "√"},
	{"log_2", "log"}, {"log₂", "log"}, {"log10", "log"}, {"log2", "log"}, {"log", "log"}, {"lg", "log"}, {"ln", "log"}, {"n", "n"}, {"t", "T"}, {"o", "O"},
}

var superscripts = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")

// scan splits text into tokens, the last of them empty.
func scan(text string) (tokens []token) {
	runes := []rune(text)
	for at := 0; at < len(runes); {
		word, length := next(runes[at:])
		if strings.ContainsRune(string(superscripts), runes[at]) {
			tokens = append(tokens, token{"^", at + 1})
		}
		if word != "" {
			tokens = append(tokens, token{word, at + 1})
		}
		at += length
	}
	return append(tokens, token{"", len(runes) + 1})
}

func next(runes []rune) (word string, length int) {
	for _, s := range spellings {
		if typed := []rune(s[0]); len(runes) >= len(typed) && strings.EqualFold(string(runes[:len(typed)]), s[0]) {
			return s[1], len(typed)
		}
	}
	for _, digits := range [][]rune{[]rune("0123456789."), superscripts} {
		for ; length < len(runes) && slices.Contains(digits, runes[length]); length++ {
			word += string("0123456789."[slices.Index(digits, runes[length])])
		}
		if length > 0 {
			return word, length
		}
	}
	if unicode.IsSpace(runes[0]) {
		return "", 1
	}
	return string(runes[0]), 1
}

// An Error is a fault in a recurrence.
type Error struct {
	Text   string
	Column int // in characters, from 1
	Reason string
}

func (e *Error) Error() string {
	return fmt.Sprintf("column %d: %s\n  %s\n  %s^", e.Column, e.Reason, e.Text, strings.Repeat(" ", e.Column-1))
}
