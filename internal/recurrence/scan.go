package recurrence

import (
	"slices"
	"strings"
	"unicode"
)

// A token is a number, a word or a sign, and the column where it starts.
type token struct {
	text   string
	column int
}

// endOfText is the text of the last token.
const endOfText = ""

// spellings gives the one form of each thing that can be typed in several ways, in either
// case. An empty form drops what was typed. The first match wins, so a spelling comes before
// any other that is a prefix of it.
var spellings = []struct{ typed, form string }{
	// LaTeX.
	{`\left`, ""}, {`\right`, ""}, {`\cdot`, "*"}, {`\times`, "*"},
	{`\lfloor`, "⌊"}, {`\rfloor`, "⌋"}, {`\lceil`, "⌈"}, {`\rceil`, "⌉"},
	{`\leq`, "≤"}, {`\le`, "≤"}, {`\`, ""}, {"$", ""},

	// Signs and brackets.
	{"<=", "≤"}, {"**", "^"}, {"·", "*"}, {"×", "*"}, {"⋅", "*"}, {"−", "-"}, {"–", "-"}, {"÷", "/"},
	{"{", "("}, {"}", ")"}, {"[", "("}, {"]", ")"},

	// Words. The base of a logarithm changes no bound.
	{"theta", "Θ"}, {"θ", "Θ"}, {"ϴ", "Θ"},
	{"ceiling", "ceil"}, {"ceil", "ceil"}, {"floor", "floor"}, {"sqrt", "√"},
	{"log_2", "log"}, {"log₂", "log"}, {"log10", "log"}, {"log2", "log"},
	{"log", "log"}, {"lg", "log"}, {"ln", "log"},
	{"n", "n"}, {"t", "T"}, {"o", "O"},
}

// The characters of a number, and the raised forms of its digits in the same order.
var (
	digits       = []rune("0123456789.")
	superscripts = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")
)

// scan splits text into tokens, the last of which is endOfText.
func scan(text string) []token {
	var tokens []token
	runes := []rune(text)
	for at := 0; at < len(runes); {
		column := at + 1
		if slices.Contains(superscripts, runes[at]) {
			tokens = append(tokens, token{"^", column}) // n² is n^2
		}
		word, length := firstWord(runes[at:])
		if word != "" {
			tokens = append(tokens, token{word, column})
		}
		at += length
	}
	return append(tokens, token{endOfText, len(runes) + 1})
}

// firstWord returns the word that runes start with, and how many of them it takes. The word
// is empty for runes that mean nothing, such as a space.
func firstWord(runes []rune) (word string, length int) {
	for _, s := range spellings {
		length := len([]rune(s.typed))
		if length <= len(runes) && strings.EqualFold(string(runes[:length]), s.typed) {
			return s.form, length
		}
	}
	for _, alphabet := range [][]rune{digits, superscripts} {
		if number := leadingNumber(runes, alphabet); len(number) > 0 {
			return string(number), len(number)
		}
	}
	if unicode.IsSpace(runes[0]) {
		return "", 1
	}
	return string(runes[0]), 1
}

// leadingNumber returns, in plain digits, the first runes that are all in an alphabet.
func leadingNumber(runes, alphabet []rune) []rune {
	var number []rune
	for _, r := range runes {
		digit := slices.Index(alphabet, r)
		if digit < 0 {
			break
		}
		number = append(number, digits[digit])
	}
	return number
}
