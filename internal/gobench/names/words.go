package names

import (
	"slices"
	"strings"
	"unicode"
)

// A vocabulary is words in lower case. A plural in s counts as its singular.
type vocabulary []string

func (v vocabulary) has(word string) bool {
	word = strings.ToLower(word)
	return slices.Contains(v, word) || slices.Contains(v, strings.TrimSuffix(word, "s"))
}

// These settle which part of a name is which, where its shape leaves a choice.
var (
	sizeWords vocabulary = strings.Fields(`n size sz len length count num element elem item entry entries byte bit word
		digit key record node point`)

	// A number with one of these keys is a setting, and a size only if nothing else is.
	settingKeys vocabulary = strings.Fields(`thread proc cpu core worker goroutine concurrency parallelism shard seed
		level version block chunk batch radix base`)

	candidateKeys vocabulary = strings.Fields(`algo alg algorithm impl implementation method variant lib library
		strategy engine backend version kernel approach command candidate`)

	inputKeys vocabulary = strings.Fields(`input data dataset dist distribution pattern order case op operation workload
		shape corpus file type t key elem`)

	candidateWords vocabulary = strings.Fields(`std stdlib builtin runtime native naive simple basic plain reference
		baseline generic go purego asm cgo simd sse avx avx2 avx512 neon scalar unrolled old new legacy fast slow
		optimized serial sequential parallel recursive iterative linear binary scan loop map tree heap quick merge radix
		insertion karatsuba strassen fft ntt v1 v2 impl`)

	// Inputs and operations, which make tables.
	inputWords vocabulary = strings.Fields(`random rand sorted reversed reverse ascending descending asc desc shuffled
		equal same duplicate dup zero uniform zipf sparse dense hit miss found missing first middle last best worst
		small medium large short long empty ascii utf8 unicode aligned unaligned cold warm int int32 int64 uint32 uint64
		float float32 float64 string struct add sub mul div sum get put set insert delete remove find search lookup
		contains sort read write encode decode marshal unmarshal compress decompress encrypt decrypt push pop
		iterate range copy clone`)
)

// wordsOf returns the start and the end of each word. Words part at marks, and where a capital follows a small letter
// or starts a word of small ones.
func wordsOf(text string) (words [][2]int) {
	var previous rune
	for i, r := range text {
		end := i + len(string(r))
		startsSmall := strings.IndexFunc(text[min(end, len(text)):], unicode.IsLower) == 0
		switch {
		case !isInWord(r):
		case !isInWord(previous), unicode.IsUpper(r) && (!unicode.IsUpper(previous) || startsSmall):
			words = append(words, [2]int{i, end})
		default:
			words[len(words)-1][1] = end
		}
		previous = r
	}
	return words
}

func isInWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// likeness returns 2 if most values sound like implementations, 1 if some do, -1 if they sound like inputs or
// operations, and else 0.
func likeness(values []string) int {
	candidates, inputs := 0, 0
	for _, value := range values {
		hasWordOf := func(v vocabulary) bool {
			return slices.ContainsFunc(wordsOf(value), func(w [2]int) bool { return v.has(value[w[0]:w[1]]) })
		}
		if hasWordOf(candidateWords) {
			candidates++
		} else if hasWordOf(inputWords) {
			inputs++
		}
	}
	switch {
	case 2*candidates > len(values):
		return 2
	case candidates > 0 && candidates >= inputs:
		return 1
	case 2*inputs >= len(values):
		return -1
	}
	return 0
}
