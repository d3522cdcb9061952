package profile

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/input/suggest"
)

// A parser reads well-formed JSON. After an error its offset is at the fault.
type parser struct {
	*json.Decoder
	hasParams bool // the file's version may have them
}

// A valueReader reads the value that follows a key.
type valueReader func(key string) error

// fields has the reader for each key of an object.
type fields map[string]valueReader

// array reads an array. what names it in an error.
func (p parser) array(what string, readItem func() error) error {
	if token, err := p.Token(); err != nil || token != json.Delim('[') {
		return fmt.Errorf("%s must be a JSON array", what)
	}
	return p.untilClosed(readItem)
}

// object reads an object with any keys, each at most once.
func (p parser) object(what string, readValue valueReader) error {
	if token, err := p.Token(); err != nil || token != json.Delim('{') {
		return fmt.Errorf("%s must be a JSON object", what)
	}
	seen := map[string]bool{}
	return p.untilClosed(func() error {
		token, err := p.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		if seen[key] {
			return fmt.Errorf("%q is given twice", key)
		}
		seen[key] = true
		return readValue(key)
	})
}

// untilClosed reads the rest of an array or object, with its closing bracket.
func (p parser) untilClosed(readItem func() error) error {
	for p.More() {
		if err := readItem(); err != nil {
			return err
		}
	}
	_, err := p.Token()
	return err
}

// record reads an object with known keys, of which some are required.
func (p parser) record(what string, known fields, required ...string) error {
	given := map[string]bool{}
	err := p.object(what, func(key string) error {
		read, ok := known[key]
		if !ok {
			return suggest.Unknown("key", key, slices.Sorted(maps.Keys(known)))
		}
		given[key] = true
		return read(key)
	})
	if err != nil {
		return err
	}
	for _, key := range required {
		if !given[key] {
			return fmt.Errorf("%s has no %q", what, key)
		}
	}
	return nil
}

// raw returns the next value as JSON on one line.
func (p parser) raw() string {
	var raw json.RawMessage
	_ = p.Decode(&raw) // the syntax has been checked
	return strings.Join(strings.Fields(string(raw)), " ")
}

// text reads a string.
func (p parser) text(dst *string) valueReader {
	return func(key string) error {
		if err := p.Decode(dst); err != nil {
			return fmt.Errorf("%q must be a string", key)
		}
		return nil
	}
}

// integer reads a whole number of either sign.
func (p parser) integer(dst *int) valueReader { return p.number(dst, parseInteger) }

// count reads a whole number from 0.
func (p parser) count(dst *int) valueReader { return p.number(dst, parseCount) }

// number reads a number. null leaves it out, as it does a string or a time.
func (p parser) number(dst *int, parse func(raw string) (int, bool)) valueReader {
	return func(key string) error {
		raw := p.raw()
		if raw == "null" {
			return nil
		}
		n, ok := parse(raw)
		if !ok {
			return fmt.Errorf("%q is %.40s; want a whole number", key, raw)
		}
		*dst = n
		return nil
	}
}

// parseWhole takes 28, and also 28.0 and 1e6 as other JSON writers spell them.
func parseWhole(raw string) (f float64, ok bool) {
	f, err := strconv.ParseFloat(raw, 64)
	return f, err == nil && f == math.Trunc(f)
}

// parseInteger goes through an int64, so that a 32-bit system can still read a file that has
// the large family number of a Mac.
func parseInteger(raw string) (n int, ok bool) {
	if n, err := strconv.ParseInt(raw, 10, 64); err == nil {
		return int(n), true
	}
	f, ok := parseWhole(raw)
	return int(int64(f)), ok && math.Abs(f) < math.MaxInt64
}

// parseCount takes a number too large for an int as Never, since no size reaches it.
func parseCount(raw string) (n int, ok bool) {
	if n, err := strconv.Atoi(raw); err == nil {
		return n, n >= 0
	}
	f, ok := parseWhole(raw)
	if f >= Never {
		return Never, ok
	}
	return int(f), ok && f >= 0
}

// time reads a time.
func (p parser) time(dst *time.Time) valueReader {
	return func(key string) error {
		raw := p.raw()
		if raw == "null" {
			return nil
		}
		var text string
		_ = json.Unmarshal([]byte(raw), &text) // what is no string stays empty, and is no time
		t, ok := parseTime(text)
		if !ok {
			const example = "2026-01-31T12:00:00Z"
			return fmt.Errorf("%q must be a time with its zone, such as %q; it is %.40s", key, example, raw)
		}
		*dst = t
		return nil
	}
}

// parseTime takes RFC 3339, and the forms of it that other programs write: with a space for the
// T, without seconds, or with a shorter zone. It does not guess a missing zone, since the time
// decides which of two profiles is the newer.
func parseTime(text string) (time.Time, bool) {
	text = strings.ToUpper(strings.TrimSpace(text))
	for _, date := range []string{"2006-01-02T", "2006-01-02 "} {
		for _, clock := range []string{"15:04:05", "15:04:05 ", "15:04", "15:04 "} {
			for _, zone := range []string{"Z07:00", "Z0700", "Z07", "UTC"} {
				if t, err := time.Parse(date+clock+zone, text); err == nil {
					return t, true
				}
			}
		}
	}
	return time.Time{}, false
}
