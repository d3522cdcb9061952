package format

import (
	"bufio"
	"fmt"
	"regexp"
	"strings"
)

// A stream is the output of one test binary, or of several in turn.
type stream struct {
	pkg, cpu string
	partial  strings.Builder // a line that JSON events have not yet ended
	inHeader bool            // just after goos, goarch or pkg, where a cpu line is no log message

	// A benchmark prints its name, runs, and prints its figures, so anything that
	// it logs comes between the two.
	pending      string
	pendingPlace string // of a name with something after it, which is damage if no figures come
}

// Each pattern allows any decoration before it.
var (
	namePattern    = regexp.MustCompile(`(?:^|[\s|\]>])(Benchmark(?:[^\p{Ll}\s]\S*)?)(?:\s+|$)`)
	headerPattern  = regexp.MustCompile(`(?:^|[\s|\]>])(goos|goarch|pkg|cpu): +(.*)$`)
	unitPattern    = regexp.MustCompile(`(?:^|[\s|\]>])(Unit \S+(?: \w+=\S+)+)$`)
	outcomePattern = regexp.MustCompile(`--- (FAIL|SKIP|BENCH): (Benchmark\S*)`)
	loggedPattern  = regexp.MustCompile(`\.go:\d+: `) // what b.Log puts before a message

	// Figures after a message are known by their time, or else by their tabs.
	figuresPattern = regexp.MustCompile(`(?:^|\s)(` +
		`\d+\s+[\d.]+(?:e[+-]?\d+)? ns/op(?:\s.*)?|` +
		`\d+\t\s*-?[\d.]+ \S+(?:\t.*)?)$`)
)

// The parser gives up at a line that fills its buffer, so none that long is passed on.
const (
	maxResultLine = bufio.MaxScanTokenSize - 1
	maxUnitLine   = bufio.MaxScanTokenSize / 2
	maxHeaderLine = 1000
)

// streamLine handles a line of a stream.
func (c *cleaner) streamLine(s *stream, text string) {
	text = strings.TrimSpace(text)
	if text == "" {
		return
	}
	afterHeader := s.inHeader
	s.inHeader = false
	if isPlainResult(text) {
		c.abandonPending(s)
		c.emitResult(s, text)
		return
	}
	if c.benchmarkLine(s, text) || c.pendingFigures(s, text) {
		return
	}
	c.unitLine(text)
	if afterHeader || s.mayStartHeader(text) {
		c.headerLine(s, text)
	}
}

// isPlainResult knows the usual line without the cost of the patterns.
func isPlainResult(text string) bool {
	name, rest, hasTab := strings.Cut(text, "\t")
	return hasTab && strings.HasPrefix(name, "Benchmark") && isFigures(rest)
}

// isFigures reports whether text is a count, then values with their units.
func isFigures(text string) bool {
	fields := 0
	for field := range strings.FieldsSeq(text) {
		wantNumber := fields == 0 || fields%2 == 1
		if wantNumber && !startsNumber(field[0]) {
			return false
		}
		fields++
	}
	return fields >= 3 && fields%2 == 1
}

func startsNumber(c byte) bool { return '0' <= c && c <= '9' || c == '-' }

// benchmarkLine handles a line that names a benchmark, and reports whether it does.
func (c *cleaner) benchmarkLine(s *stream, text string) bool {
	if !strings.Contains(text, "Benchmark") {
		return false
	}
	if m := outcomePattern.FindStringSubmatch(text); m != nil {
		if m[1] == "FAIL" {
			c.warn(c.place(), m[2]+" failed")
		}
		s.clearPending()
		return true
	}
	at := namePattern.FindStringSubmatchIndex(text)
	if at == nil {
		return false
	}
	prefix, name, gap, rest := text[:at[2]], text[at[2]:at[3]], text[at[3]:at[1]], text[at[1]:]
	if loggedPattern.MatchString(prefix) {
		return false
	}
	if figures := figuresIn(rest); figures != "" {
		c.abandonPending(s)
		c.emitResult(s, name+" "+figures)
		return true
	}

	// Without figures, this is a benchmark that starts, or a mention in some other text.
	startsLine := prefix == "" && name != "Benchmark"
	endsLine := rest == "" && s.pending == ""
	if !startsLine && !endsLine && !strings.Contains(gap, "\t") {
		return false
	}
	c.abandonPending(s)
	s.pending = name
	if rest != "" {
		s.pendingPlace = c.place()
	}
	return true
}

// figuresIn returns the figures that text is, or ends in, or else "".
func figuresIn(text string) string {
	if isFigures(text) {
		return text
	}
	if m := figuresPattern.FindStringSubmatch(text); m != nil {
		return m[1]
	}
	return ""
}

// pendingFigures handles a line that completes the pending benchmark, and reports whether
// it does.
func (c *cleaner) pendingFigures(s *stream, text string) bool {
	if s.pending == "" {
		return false
	}
	m := figuresPattern.FindStringSubmatch(text)
	if m == nil || loggedPattern.MatchString(text) {
		return false
	}
	c.emitResult(s, s.pending+" "+m[1])
	return true
}

// unitLine passes on a line that describes a unit.
func (c *cleaner) unitLine(text string) {
	if !strings.Contains(text, "Unit ") {
		return
	}
	if m := unitPattern.FindStringSubmatch(text); m != nil && len(m[1]) < maxUnitLine {
		c.out.WriteString(m[1] + "\n")
	}
}

func (s *stream) mayStartHeader(text string) bool {
	isFirstCPU := s.cpu == "" && strings.HasPrefix(text, "cpu: ")
	return isFirstCPU || strings.Contains(text, "pkg: ") || strings.Contains(text, "goos: ")
}

// headerLine notes the package or the CPU that a line gives.
func (c *cleaner) headerLine(s *stream, text string) {
	m := headerPattern.FindStringSubmatch(text)
	if m == nil || len(text) >= maxHeaderLine || loggedPattern.MatchString(text) {
		return
	}
	s.inHeader = true
	c.current = nil // so that the parser is told again
	switch m[1] {
	case "pkg":
		s.pkg = m[2]
	case "cpu":
		s.cpu = m[2]
	}
}

func (s *stream) clearPending() {
	s.pending = ""
	s.pendingPlace = ""
}

// abandonPending stops waiting for the figures of the pending benchmark.
func (c *cleaner) abandonPending(s *stream) {
	if s.pendingPlace != "" {
		c.warn(s.pendingPlace, damagedLine+s.pending+" has no readable figures")
	}
	s.clearPending()
}

// emitResult passes a result to the parser, after its stream's configuration.
func (c *cleaner) emitResult(s *stream, text string) {
	s.clearPending()
	if len(text) >= maxResultLine {
		c.warn(c.place(), damagedLine+"no result is that long")
		return
	}
	if c.current != s {
		c.current = s
		fmt.Fprintf(&c.out, "pkg: %s\ncpu: %s\n", s.pkg, s.cpu)
	}
	c.out.WriteString(text)
	c.out.WriteByte('\n')
}
