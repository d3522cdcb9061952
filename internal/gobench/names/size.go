package names

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The forms of a size: 2^10, 1<<10, 1_000, 1e6 and 1.5, each with a suffix such as K or KiB, and 64x64.
const (
	digitsPattern = `(?:\d+\^\d+|1<<\d+|\d{1,3}(?:[_,]000)+|\d+(?:\.\d+)?(?:[eE]\+?\d+)?)`
	suffixPattern = `(?:_?[kKmMgGT]i?[bB]?|_?[bB])?`
	numberPattern = digitsPattern + suffixPattern
	sizePattern   = numberPattern + `(?:[x×]` + numberPattern + `)*`
)

var (
	wholeNumber   = regexp.MustCompile(`^(` + digitsPattern + `)(` + suffixPattern + `)$`)
	anySize       = regexp.MustCompile(sizePattern)
	anyDigits     = regexp.MustCompile(`^` + digitsPattern)
	groupedDigits = regexp.MustCompile(`^\d{1,3}(?:[_,]\d{3})+$`)
	separators    = strings.NewReplacer("_", "", ",", "")
)

// A number is a size as it is written. Whether its K is 1,000 or 1,024 may depend on the others.
type number struct {
	digits   float64
	power    int  // of K: 1 for K, 2 for M, and so on
	isBinary bool // as in KiB
	isBytes  bool
}

// largest is the greatest size that a float64 holds exactly, and that an int holds.
const largest = min(1<<53, math.MaxInt)

// parseNumber reads a text that is one size and nothing else.
func parseNumber(text string) (n number, ok bool) {
	if groupedDigits.MatchString(text) {
		text = separators.Replace(text)
	}
	m := wholeNumber.FindStringSubmatch(text)
	if m == nil {
		return n, false
	}
	digits := strings.Replace(separators.Replace(m[1]), "1<<", "2^", 1)
	suffix := strings.ToLower(separators.Replace(m[2]))
	base, exponent, isPower := strings.Cut(digits, "^")
	n.digits, _ = strconv.ParseFloat(base, 64) // one that is out of range is infinite
	if isPower {
		power, _ := strconv.ParseFloat(exponent, 64)
		n.digits = math.Pow(n.digits, power)
	}
	if suffix != "" {
		n.power = 1 + strings.IndexByte("kmgt", suffix[0])
	}
	n.isBinary, n.isBytes = strings.Contains(suffix, "i"), strings.HasSuffix(text, "B") // a small b may be bits
	isWhole := n.power > 0 || n.digits == math.Trunc(n.digits)
	return n, isWhole && n.digits*math.Pow(1024, float64(n.power)) <= largest
}

// value returns the size, given what K stands for.
func (n number) value(k int) int {
	if n.isBinary {
		k = 1024
	}
	return int(math.Round(n.digits * math.Pow(float64(k), float64(n.power))))
}

// ParseSizes reads a list of sizes, such as 1e6 or 4KiB.
func ParseSizes(words []string) (sizes []int, _ error) {
	var numbers []number
	for _, word := range words {
		n, ok := parseNumber(strings.TrimSpace(word))
		if !ok {
			return nil, fmt.Errorf("%q is not a size such as 100, 1e6 or 4KiB", word)
		}
		numbers = append(numbers, n)
	}
	for _, n := range numbers {
		sizes = append(sizes, n.value(likelyK(numbers)))
	}
	return sizes, nil
}

// likelyK returns what K stands for among some numbers: 1,024 in bytes, or in a run of powers of two.
func likelyK(all []number) int {
	hasPowers, hasOthers := false, false
	for _, n := range all {
		if n.isBytes && n.power > 0 {
			return 1024
		}
		fraction, _ := math.Frexp(n.digits)
		hasPowers = hasPowers || fraction == 0.5 && n.digits > 2
		hasOthers = hasOthers || n.digits >= 10 && math.Mod(n.digits, 10) == 0
	}
	if hasPowers && !hasOthers {
		return 1024
	}
	return 1000
}

// sizesWithin returns the start and the end of each size in a text that has words too.
func sizesWithin(text string) (spans [][]int) {
	for _, span := range anySize.FindAllStringIndex(text, -1) {
		// The K of 256Karatsuba is no suffix.
		if rest := text[span[1]:]; rest != "" && rest[0] >= 'a' && rest[0] <= 'z' {
			span[1] = span[0] + len(anyDigits.FindString(text[span[0]:]))
		}
		spans = append(spans, span)
	}
	return spans
}
