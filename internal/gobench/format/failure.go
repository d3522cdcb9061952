package format

import (
	"regexp"
	"strings"
)

// A crash is the first line of a program's last words.
type crash struct{ place, text string }

// Each pattern allows any decoration before it.
var (
	crashPattern   = regexp.MustCompile(`(?:^|\s)((?:panic: |fatal error: |signal: |SIG[A-Z]+: |\*\*\* Test killed).*)`)
	failurePattern = regexp.MustCompile(`(?:^|[\s|\]>])FAIL\s+(\S+)\s+(?:[\d.]+s|\[.* failed\])$`)
	successPattern = regexp.MustCompile(`(?:^|[\s|\]>])(?:PASS|ok\s+\S+\s+[\d.]+s)$`)
)

// endingLine handles a line that may end a package's run, and reports whether it is one. A benchmark
// may print a panic that it recovered from, so a crash counts only if no result or PASS follows.
func (c *cleaner) endingLine(s *stream, text string) bool {
	if m := failurePattern.FindStringSubmatch(text); m != nil {
		if !c.reportCrash(s, m[1]) {
			c.warn(c.place(), "the run of "+m[1]+" failed, so results may be missing")
			c.data.Failed[m[1]] = true
		}
		s.clearPending()
		return true
	}
	if successPattern.MatchString(text) {
		s.crash = crash{}
		c.abandonPending(s)
		return true
	}
	return c.noteCrash(s, text)
}

// endRun handles the end of a binary's output, where it has said neither PASS nor FAIL.
func (c *cleaner) endRun(s *stream) {
	if !c.reportCrash(s, "") && s.running {
		c.data.Failed[s.pkg] = true
		if s.pendingPlace == "" { // which would get a warning of its own
			c.warn(c.place(), "the run ends within "+s.pending+", so results may be missing")
		}
	}
	c.abandonPending(s)
}

// noteCrash reports whether a line may be the start of a crash.
func (c *cleaner) noteCrash(s *stream, text string) bool {
	const longest = 200
	if !strings.Contains(text, ": ") && !strings.Contains(text, "***") {
		return false
	}
	m := crashPattern.FindStringSubmatch(text)
	if m != nil && s.crash.text == "" {
		s.crash = crash{c.place(), m[1][:min(len(m[1]), longest)]}
	}
	return m != nil
}

// reportCrash warns of a stream's crash, if it has one, in a package or in any.
func (c *cleaner) reportCrash(s *stream, pkg string) bool {
	if s.crash.text == "" {
		return false
	}
	c.warn(s.crash.place, "the run failed, so results may be missing: "+s.crash.text)
	c.data.Failed[pkg] = true
	s.crash = crash{}
	return true
}
