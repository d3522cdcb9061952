package profile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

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

// Parse parses a profile file. It walks the JSON itself, where Unmarshal would not say on which
// line a bad value stands and would let a repeated key pass.
func Parse(text textfile.File) (File, error) {
	version, err := checkSyntaxAndVersion(text)
	if err != nil {
		return nil, err
	}
	p := parser{json.NewDecoder(bytes.NewReader(text.Text)), version >= Version}
	file, err := p.file()
	if err != nil {
		return nil, text.Fault(int(p.InputOffset()), err)
	}
	return file, nil
}

// checkSyntaxAndVersion looks at the version first, wherever it stands, since a newer format may
// have keys that this one lacks.
func checkSyntaxAndVersion(text textfile.File) (version float64, _ error) {
	if len(bytes.TrimSpace(text.Text)) == 0 {
		return 0, text.Fault(0, errors.New("not JSON: the file is empty"))
	}
	var head struct{ Version json.RawMessage }
	err := json.Unmarshal(text.Text, &head)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return 0, text.Fault(int(syntax.Offset)-1, fmt.Errorf("not JSON: %w", syntax))
	}
	if version, err = strconv.ParseFloat(string(head.Version), 64); err == nil && version > Version {
		const tooNew = "profile version %s is newer than this build reads (%d); upgrade crossover"
		offset := bytes.Index(text.Text, []byte(`"version"`))
		return 0, text.Fault(offset, fmt.Errorf(tooNew, head.Version, Version))
	}
	return version, nil
}

func (p parser) file() (File, error) {
	var file File
	readProfile := func() error {
		profile, err := p.profile()
		file = append(file, profile)
		return err
	}
	known := fields{
		"version":  p.version,
		"profiles": func(key string) error { return p.array(key, readProfile) },
	}
	if err := p.record("the file", known, "version", "profiles"); err != nil {
		return nil, err
	}
	if len(file) == 0 {
		return nil, errors.New(`"profiles" is empty`)
	}
	return file, nil
}

func (p parser) version(key string) error {
	var version int
	if err := p.count(&version)(key); err != nil {
		return err
	}
	if version < 1 {
		return fmt.Errorf("there is no profile version %d", version)
	}
	return nil
}

func (p parser) profile() (Profile, error) {
	profile := Profile{Thresholds: map[string]Value{}}
	known := fields{
		"machine":    p.machine(&profile.Machine),
		"tuned":      p.time(&profile.Tuned),
		"thresholds": p.thresholds(profile.Thresholds),
		"params":     p.params(&profile.Params),
	}
	err := p.record("a profile", known, "thresholds")
	return profile, err
}

func (p parser) machine(m *Machine) valueReader {
	known := fields{
		"cpu":     p.text(&m.CPU),
		"arch":    p.text(&m.Arch),
		"path":    p.text(&m.Path),
		"vendor":  p.text(&m.Vendor),
		"family":  p.integer(&m.Family), // on macOS a hash, which may have been stored with a sign
		"model":   p.integer(&m.Model),
		"l1":      p.count(&m.L1),
		"l2":      p.count(&m.L2),
		"l3":      p.count(&m.L3),
		"threads": p.count(&m.Threads),
		"go":      p.text(&m.Go),
	}
	return func(key string) error { return p.record(key, known) }
}

func (p parser) thresholds(values map[string]Value) valueReader {
	readThreshold := func(name string) error {
		raw := p.raw()
		if strings.EqualFold(raw, `"never"`) {
			values[name] = Never
			return nil
		}
		n, ok := parseCount(raw)
		if !ok && p.hasParams { // a library's number may be negative
			n, ok = parseInteger(raw)
		}
		if !ok {
			return fmt.Errorf(`threshold %q is %.40s; want a whole number from 0, or "never"`, name, raw)
		}
		values[name] = Value(n)
		return nil
	}
	return func(key string) error { return p.object(key, readThreshold) }
}
