package benchdata

import (
	"bufio"
	"fmt"
	"regexp"
	"strings"
)

// A stream is the output of one test binary, or of several in turn.
type stream struct {
	pkg, cpu string
	partial  strings.Builder
	inHeader bool // just after goos, goarch or pkg, where a cpu line is no log message

	// A benchmark prints its name, runs, and prints its figures, so anything that
	// it logs comes between the two.
	pending      string
	pendingPlace string // of a name with something after it, which is damage if no figures come
}

var (
	// Each pattern allows any decoration before it.
	named    = regexp.MustCompile(`(?:^|[\s|\]>])(Benchmark(?:[^\p{Ll}\s]\S*)?)(?:\s+|$)`)
	figures  = regexp.MustCompile(`(?:^|\s)(\d+\s+[\d.]+(?:e[+-]?\d+)? ns/op(?:\s.*)?|\d+\t\s*-?[\d.]+ \S+(?:\t.*)?)$`)
	header   = regexp.MustCompile(`(?:^|[\s|\]>])(goos|goarch|pkg|cpu): +(.*)$`)
	unitLine = regexp.MustCompile(`(?:^|[\s|\]>])(Unit \S+(?: \w+=\S+)+)$`)
	outcome  = regexp.MustCompile(`--- (FAIL|SKIP|BENCH): (Benchmark\S*)`)
	logged   = regexp.MustCompile(`\.go:\d+: `)
)

// line handles a line of a stream.
func (c *cleaner) line(s *stream, text string) {
	text = strings.TrimSpace(text)
	if text == "" {
		return
	}
	inHeader := s.inHeader
	s.inHeader = false
	if name, rest, ok := strings.Cut(text, "\t"); ok && strings.HasPrefix(name, "Benchmark") && isFigures(rest) {
		c.abandon(s) // the usual line, without the cost of the patterns
		c.result(s, text)
		return
	}
	if strings.Contains(text, "Benchmark") && c.benchmarkLine(s, text) {
		return
	}
	if s.pending != "" {
		if m := figures.FindStringSubmatch(text); m != nil && !logged.MatchString(text) {
			c.result(s, s.pending+" "+m[1])
			return
		}
	}
	if strings.Contains(text, "Unit ") {
		if m := unitLine.FindStringSubmatch(text); m != nil && len(m[1]) < bufio.MaxScanTokenSize/2 {
			c.out.WriteString(m[1] + "\n")
		}
	}
	firstCPU := s.cpu == "" && strings.HasPrefix(text, "cpu: ")
	if !strings.Contains(text, "pkg: ") && !strings.Contains(text, "goos: ") && !inHeader && !firstCPU {
		return
	}
	if m := header.FindStringSubmatch(text); m != nil && len(text) < 1000 && !logged.MatchString(text) {
		s.inHeader, c.current = true, nil
		switch m[1] {
		case "pkg":
			s.pkg = m[2]
		case "cpu":
			s.cpu = m[2]
		}
	}
}

// isFigures reports whether text is a count, then values with their units.
func isFigures(text string) bool {
	fields := 0
	for field := range strings.FieldsSeq(text) {
		if (fields == 0 || fields%2 == 1) && (field[0] < '0' || field[0] > '9') && field[0] != '-' {
			return false
		}
		fields++
	}
	return fields >= 3 && fields%2 == 1
}

// benchmarkLine handles a line that names a benchmark, and reports whether it does.
func (c *cleaner) benchmarkLine(s *stream, text string) bool {
	if m := outcome.FindStringSubmatch(text); m != nil {
		if m[1] == "FAIL" {
			c.warn(c.place(), m[2]+" failed")
		}
		s.pending, s.pendingPlace = "", ""
		return true
	}
	at := named.FindStringSubmatchIndex(text)
	if at == nil || logged.MatchString(text[:at[2]]) {
		return false
	}
	name, rest := text[at[2]:at[3]], text[at[1]:]
	switch m := figures.FindStringSubmatch(rest); {
	case isFigures(rest):
		c.abandon(s)
		c.result(s, name+" "+rest)
	case m != nil:
		c.abandon(s)
		c.result(s, name+" "+m[1])
	case at[2] == 0 && name != "Benchmark" || strings.Contains(text[at[3]:at[1]], "\t") || rest == "" && s.pending == "":
		c.abandon(s)
		if s.pending = name; rest != "" {
			s.pendingPlace = c.place()
		}
	default: // a mention in some other text
		return false
	}
	return true
}

func (c *cleaner) abandon(s *stream) {
	if s.pendingPlace != "" {
		c.warn(s.pendingPlace, "damaged line, skipped: "+s.pending+" has no readable figures")
	}
	s.pending, s.pendingPlace = "", ""
}

func (c *cleaner) result(s *stream, text string) {
	s.pending, s.pendingPlace = "", ""
	if len(text) >= bufio.MaxScanTokenSize-1 {
		c.warn(c.place(), "damaged line, skipped: no result is that long")
		return
	}
	if c.current != s {
		c.current = s
		fmt.Fprintf(&c.out, "pkg: %s\ncpu: %s\n", s.pkg, s.cpu)
	}
	c.out.WriteString(text)
	c.out.WriteByte('\n')
}
