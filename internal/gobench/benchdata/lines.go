package benchdata

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/crossover/crossover/internal/input/textfile"
)

// MaxLine is the most bytes in a line.
const MaxLine = 1 << 20

// A cleaner reads decorated output and yields lines of Go's benchmark format. It
// yields one line for each Read, so its place is that of the line being parsed.
type cleaner struct {
	name    string
	lines   *bufio.Scanner
	number  int
	warn    func(place, message string)
	streams map[string]*stream // by package, for go test -json; "" for plain text
	current *stream            // whose configuration the parser has
	out     bytes.Buffer
	ended   bool
	err     error
}

func newCleaner(name string, r io.Reader, warn func(place, message string)) *cleaner {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(2) // a short or failed read shows again later
	r = buffered
	if order := textfile.UTF16Order(head); order != nil {
		r = transform.NewReader(r, unicode.UTF16(order == binary.LittleEndian, unicode.IgnoreBOM).NewDecoder())
	}
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, MaxLine)
	lines.Split(splitLines)
	return &cleaner{name: name, lines: lines, warn: warn, streams: map[string]*stream{}}
}

// splitLines ends a line at LF, at CR, or at LF after any number of CRs.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	if end < 0 {
		return bufio.ScanLines(data, atEOF)
	}
	next := len(data) - len(bytes.TrimLeft(data[end:], "\r"))
	switch {
	case next < len(data) && data[next] == '\n':
		next++
	case next == len(data) && !atEOF:
		return 0, nil, nil
	}
	return next, data[:end], nil
}

func (c *cleaner) place() string { return fmt.Sprintf("%s:%d", c.name, c.number) }

func (c *cleaner) Read(p []byte) (int, error) {
	for c.out.Len() == 0 && !c.ended {
		c.number++
		if c.lines.Scan() {
			c.take(c.lines.Text())
			continue
		}
		c.ended = true
		if err := c.lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			c.err = fmt.Errorf("%s: the line is longer than the limit, %d bytes", c.place(), MaxLine)
		} else if err != nil {
			c.err = fmt.Errorf("%s: %w", c.name, err)
		}
		for _, s := range c.streams {
			c.line(s, s.partial.String())
			c.abandon(s)
		}
	}
	return c.out.Read(p)
}

var escapes = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]|\x{feff}`)

// take handles a line of the file.
func (c *cleaner) take(text string) {
	if strings.Contains(text, "\x1b") || strings.Contains(text, "\ufeff") {
		text = escapes.ReplaceAllString(text, "")
	}
	start := strings.Index(text, `{"`)
	if start < 0 || !strings.Contains(text, `"Action"`) || strings.HasPrefix(text, "Benchmark") {
		c.line(c.stream(""), text)
		return
	}
	var event struct{ Package, Output string }
	if err := json.Unmarshal([]byte(text[start:]), &event); err != nil {
		c.warn(c.place(), "damaged line, skipped: "+err.Error())
		return
	}
	// An event may hold part of a line.
	s := c.stream(event.Package)
	for piece := range strings.Lines(event.Output) {
		if s.partial.WriteString(piece); strings.HasSuffix(piece, "\n") || s.partial.Len() > MaxLine {
			c.line(s, s.partial.String())
			s.partial.Reset()
		}
	}
}

func (c *cleaner) stream(pkg string) *stream {
	if c.streams[pkg] == nil {
		c.streams[pkg] = &stream{pkg: pkg}
	}
	return c.streams[pkg]
}
