package format

import (
	"bufio"
	"fmt"
	"regexp"
	"strings"
)

// A stream is the output of one test binary, or of several in turn.
type stream struct {
	pkg      string
	settings map[string]string // its other configuration lines
	partial  strings.Builder   // a line that JSON events have not yet ended
	inHeader bool              // just after goos, goarch or pkg, where a cpu line is no log message
	prefix   int               // the words that a log puts before each line, as last seen
	crash    crash             // that no later line has yet shown to be harmless

	// A benchmark prints its name, runs, and prints its figures, so anything that
	// it logs comes between the two.
	pending      string
	pendingPlace string // of a name with something after it, which is damage if no figures come
	running      bool   // package testing printed that name, so no mere mention takes its place
}

// Each pattern allows any decoration before it.
var (
	namePattern    = regexp.MustCompile(`(?:^|[\s|\]>])(Benchmark(?:[^\p{Ll}\s]\S*)?)(?:\s+|$)`)
	gluedPattern   = regexp.MustCompile(`(Benchmark(?:[^\p{Ll}\s]\S*)?) *\t\s*`) // after an unended message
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
)

// streamLine handles a line of a stream.
func (c *cleaner) streamLine(s *stream, text string) {
	text = strings.TrimLeft(strings.TrimRight(text, " \r\n"), " \t") // a last tab may mark a name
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
	if c.benchmarkLine(s, text) {
		return
	}
	text = strings.TrimSpace(text)
	if c.figuresLine(s, text) || loggedPattern.MatchString(text) || c.endingLine(s, text) {
		return
	}
	c.unitLine(text)
	c.configLine(s, text, afterHeader)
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
			c.data.Failed[s.pkg] = true
		}
		s.clearPending()
		return true
	}
	at := namePattern.FindStringSubmatchIndex(text)
	if glued := gluedPattern.FindStringSubmatchIndex(text); at == nil || glued != nil && glued[0] > at[1] {
		at = glued
	}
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
	hasTab := strings.Contains(gap, "\t")
	startsLine := prefix == "" && name != "Benchmark"
	endsLine := rest == "" && s.pending == ""
	isMention := !hasTab && (s.running || !startsLine && !endsLine)
	isOwnName := s.running && name != s.pending && name+ProcsSuffix(s.pending) == s.pending
	if isMention || isOwnName {
		return false
	}
	c.abandonPending(s)
	s.pending = name
	hasProcs := ProcsSuffix(name) != ""
	s.running = hasTab || hasProcs && rest != ""
	if rest == "" || c.noteCrash(s, rest) {
		return true
	}
	if startsNumber(rest[0]) || hasTab && hasProcs {
		s.pendingPlace = c.place()
	}
	return true
}

// figuresIn returns the figures that text is, or ends in, or else "".
func figuresIn(text string) string {
	if isFigures(text) {
		return text
	}
	if m := figuresPattern.FindStringSubmatch(strings.TrimSpace(text)); m != nil {
		return m[1]
	}
	return ""
}

// figuresLine handles a line that completes the pending benchmark, and reports whether it could.
func (c *cleaner) figuresLine(s *stream, text string) bool {
	if s.pending == "" && !strings.Contains(text, " ns/op") {
		return false
	}
	m := figuresPattern.FindStringSubmatch(text)
	if m == nil || loggedPattern.MatchString(text) {
		return false
	}
	if s.pending == "" {
		c.warn(c.place(), damagedLine+"figures with no benchmark's name before them")
	} else {
		c.emitResult(s, s.pending+" "+m[1])
	}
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

func (s *stream) clearPending() {
	s.pending = ""
	s.pendingPlace = ""
	s.running = false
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
	s.crash = crash{}
	if len(text) >= maxResultLine {
		c.warn(c.place(), damagedLine+"no result is that long")
		return
	}
	if c.current != s {
		c.current = s
		fmt.Fprintf(&c.out, "pkg: %s\n%s: %s\n", s.pkg, configKey, string(NewConfig(s.settings)))
	}
	c.out.WriteString(text)
	c.out.WriteByte('\n')
}
