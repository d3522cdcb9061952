package format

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
	number  int                // of the line being read
	data    *Data              // takes what is no result: warnings, failures and remarks
	streams map[string]*stream // by package, for go test -json; "" for plain text
	current *stream            // whose configuration the parser has
	out     bytes.Buffer       // clean lines that the parser has yet to read
	ended   bool
	err     error
}

func newCleaner(name string, r io.Reader, data *Data) *cleaner {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(2) // a short or failed read shows again later
	r = buffered
	if order := textfile.UTF16Order(head); order != nil {
		utf16 := unicode.UTF16(order == binary.LittleEndian, unicode.IgnoreBOM)
		r = transform.NewReader(r, utf16.NewDecoder())
	}
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, MaxLine)
	lines.Split(splitLines)
	return &cleaner{name: name, lines: lines, data: data, streams: map[string]*stream{}}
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

func (c *cleaner) warn(place, message string) { c.data.warn(place, message) }

func (c *cleaner) Read(p []byte) (int, error) {
	for c.out.Len() == 0 && !c.ended {
		c.number++
		if c.lines.Scan() {
			c.fileLine(c.lines.Text())
		} else {
			c.end()
		}
	}
	return c.out.Read(p)
}

// end notes why the input ended, and handles what the streams still hold.
func (c *cleaner) end() {
	c.ended = true
	switch err := c.lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		c.err = fmt.Errorf("%s: the line is longer than the limit, %d bytes", c.place(), MaxLine)
	case err != nil:
		c.err = fmt.Errorf("%s: %w", c.name, err)
	}
	for _, s := range c.streams {
		c.streamLine(s, s.partial.String())
		c.endRun(s)
	}
}

// escapes matches a terminal's escape sequences, and byte order marks.
var escapes = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]|\x{feff}`)

// fileLine handles a line of the file, which is plain text or an event of go test -json.
func (c *cleaner) fileLine(text string) {
	if strings.Contains(text, "\x1b") || strings.Contains(text, "\ufeff") {
		text = escapes.ReplaceAllString(text, "")
	}
	if remark, ok := strings.CutPrefix(strings.TrimSpace(text), remarkPrefix); ok {
		c.data.Remarks = append(c.data.Remarks, remark)
		return
	}
	start := strings.Index(text, `{"`)
	isEvent := start >= 0 && strings.Contains(text, `"Action"`)
	if isEvent && !strings.HasPrefix(text, "Benchmark") {
		c.event(text[start:])
	} else {
		c.streamLine(c.stream(""), text)
	}
}

// event handles an event of go test -json, whose output may be part of a line.
func (c *cleaner) event(text string) {
	var event struct{ Package, Output string }
	if err := json.Unmarshal([]byte(text), &event); err != nil {
		c.warn(c.place(), damagedLine+err.Error())
		return
	}
	s := c.stream(event.Package)
	for piece := range strings.Lines(event.Output) {
		s.partial.WriteString(piece)
		if strings.HasSuffix(piece, "\n") || s.partial.Len() > MaxLine {
			c.streamLine(s, s.partial.String())
			s.partial.Reset()
		}
	}
}

func (c *cleaner) stream(pkg string) *stream {
	if c.streams[pkg] == nil {
		c.streams[pkg] = &stream{pkg: pkg, settings: map[string]string{}}
	}
	return c.streams[pkg]
}
