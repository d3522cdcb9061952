package profile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/input/textfile"
)

// Read reads the profile file at path.
func Read(path string) (File, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return Parse(text)
}

// Parse parses a profile file. It walks the JSON itself, where Unmarshal would
// not say on which line a bad value stands and would let a repeated key pass.
func Parse(text textfile.File) (File, error) {
	var head struct{ Version json.RawMessage }
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text.Text, &head)); ok {
		return nil, text.Fault(int(syntax.Offset)-1, fmt.Errorf("not JSON: %w", syntax))
	}
	// The version comes first wherever it stands: a newer format may have keys
	// that this one lacks.
	if version, err := strconv.ParseFloat(string(head.Version), 64); err == nil && version > Version {
		return nil, text.Fault(bytes.Index(text.Text, []byte(`"version"`)),
			fmt.Errorf("profile version %s is newer than this build reads (%d); upgrade crossover", head.Version, Version))
	}
	p := parser{json.NewDecoder(bytes.NewReader(text.Text))}
	file, err := p.file()
	if err != nil {
		return nil, text.Fault(int(p.InputOffset()), err)
	}
	return file, nil
}

// A parser reads well-formed JSON. After an error its offset is at the fault.
type parser struct{ *json.Decoder }

// fields maps each key of an object to the function that reads its value.
type fields map[string]func(key string) error

func (p parser) file() (File, error) {
	var file File
	err := p.record("the file", fields{
		"version": func(key string) error {
			var version int
			if err := p.whole(&version)(key); err != nil || version == Version {
				return err
			}
			return fmt.Errorf("there is no profile version %d", version)
		},
		"profiles": func(key string) error {
			return p.each(key, '[', func() error {
				profile, err := p.profile()
				file = append(file, profile)
				return err
			})
		},
	}, "version", "profiles")
	if err == nil && len(file) == 0 {
		err = errors.New(`"profiles" is empty`)
	}
	return file, err
}

func (p parser) profile() (Profile, error) {
	profile := Profile{Thresholds: map[string]Value{}}
	m := &profile.Machine
	err := p.record("a profile", fields{
		"machine": func(key string) error {
			return p.record(key, fields{
				"cpu": p.text(&m.CPU), "arch": p.text(&m.Arch), "path": p.text(&m.Path), "vendor": p.text(&m.Vendor),
				"family": p.integer(&m.Family), "model": p.integer(&m.Model),
				"l1": p.whole(&m.L1), "l2": p.whole(&m.L2), "l3": p.whole(&m.L3),
				"threads": p.whole(&m.Threads), "go": p.text(&m.Go),
			})
		},
		"tuned": func(key string) error {
			if p.Decode(&profile.Tuned) != nil {
				return fmt.Errorf(`%q must be a time such as "2026-01-31T12:00:00Z"`, key)
			}
			return nil
		},
		"thresholds": func(key string) error {
			return p.object(key, func(name string) (err error) {
				profile.Thresholds[name], err = p.threshold(name)
				return err
			})
		},
	}, "thresholds")
	return profile, err
}

// each reads the array or object that opens with open, calling item for each
// of its items.
func (p parser) each(what string, open json.Delim, item func() error) error {
	if token, err := p.Token(); err != nil || token != open {
		return fmt.Errorf("%s must be a JSON %s", what, map[json.Delim]string{'[': "array", '{': "object"}[open])
	}
	for p.More() {
		if err := item(); err != nil {
			return err
		}
	}
	_, err := p.Token()
	return err
}

// object reads an object with any keys.
func (p parser) object(what string, value func(key string) error) error {
	seen := map[string]bool{}
	return p.each(what, '{', func() error {
		token, err := p.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		if seen[key] {
			return fmt.Errorf("%q is given twice", key)
		}
		seen[key] = true
		return value(key)
	})
}

// record reads an object with known keys.
func (p parser) record(what string, known fields, required ...string) error {
	err := p.object(what, func(key string) error {
		read, ok := known[key]
		if !ok {
			return suggest.Unknown("key", key, slices.Sorted(maps.Keys(known)))
		}
		required = slices.DeleteFunc(required, func(r string) bool { return r == key })
		return read(key)
	})
	if err == nil && len(required) > 0 {
		return fmt.Errorf("%s has no %q", what, required[0])
	}
	return err
}

func (p parser) text(dst *string) func(string) error {
	return func(key string) error {
		if p.Decode(dst) != nil {
			return fmt.Errorf("%q must be a string", key)
		}
		return nil
	}
}

// integer reads a number of either sign: macOS has negative family numbers.
func (p parser) integer(dst *int) func(string) error {
	return func(key string) error {
		var n int64
		if p.Decode(&n) != nil {
			return fmt.Errorf("%q must be an integer", key)
		}
		*dst = int(n)
		return nil
	}
}

func (p parser) whole(dst *int) func(string) error {
	return func(key string) error {
		raw, ok := p.raw(), false
		if *dst, ok = wholeNumber(raw); !ok {
			return fmt.Errorf("%q is %.40s; want a whole number", key, raw)
		}
		return nil
	}
}

func (p parser) threshold(name string) (Value, error) {
	raw := p.raw()
	if strings.EqualFold(raw, `"never"`) {
		return Never, nil
	}
	if n, ok := wholeNumber(raw); ok {
		return Value(n), nil
	}
	return 0, fmt.Errorf(`threshold %q is %.40s; want a whole number from 0, or "never"`, name, raw)
}

// raw returns the next value as JSON on one line.
func (p parser) raw() string {
	var raw json.RawMessage
	_ = p.Decode(&raw) // the syntax has been checked
	return strings.Join(strings.Fields(string(raw)), " ")
}

// wholeNumber takes 28, and also 28.0 and 1e6 as other JSON writers spell
// them. No size reaches a number too large for an int, so that is Never.
func wholeNumber(raw string) (n int, ok bool) {
	if n, err := strconv.Atoi(raw); err == nil {
		return n, n >= 0
	}
	f, err := strconv.ParseFloat(raw, 64)
	if err != nil || f < 0 || f != math.Trunc(f) {
		return 0, false
	}
	if f >= Never {
		return Never, true
	}
	return int(f), true
}
