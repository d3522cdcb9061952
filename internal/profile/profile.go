// Package profile is the file format of tuned thresholds, which the kernels read and the tuner
// writes. docs/profiles.md describes it.
//
// A [File] holds a [Profile] for each kind of machine, and a profile holds a [Value] for each
// threshold. The tuner describes its machine with [Host], adds its profile to a file with
// [File.With], and saves what [File.Encode] returns. The kernels [Read] the file, and take the
// profile that [File.For] picks for their own host.
//
// The kernels import this package, so it imports only what they may.
package profile

import (
	"encoding/json"
	"math"
	"strconv"
	"time"
)

// Version is the newest format that this package reads. It adds params, so a file without any is written as version 1.
const Version = 2

// FileName is that of the profile in a run's folder.
const FileName = "profile.json"

// A Value is a threshold: a size, or Never.
type Value int

// Never turns an algorithm off.
const Never = math.MaxInt

func (v Value) String() string {
	if v == Never {
		return "never"
	}
	return strconv.Itoa(int(v))
}

// MarshalJSON writes a number, or "never".
func (v Value) MarshalJSON() ([]byte, error) {
	if v == Never {
		return []byte(`"never"`), nil
	}
	return json.Marshal(int(v))
}

// UnmarshalJSON reads what MarshalJSON writes, and negative numbers too.
func (v *Value) UnmarshalJSON(data []byte) error {
	if string(data) == `"never"` {
		*v = Never
		return nil
	}
	return json.Unmarshal(data, (*int)(v))
}

// A File holds a Profile for each kind of machine.
type File []Profile

// A Profile is the thresholds of one kind of machine.
type Profile struct {
	Machine    Machine          `json:"machine"`
	Tuned      time.Time        `json:"tuned,omitzero"`
	Thresholds map[string]Value `json:"thresholds"`
	Params     map[string]Param `json:"params,omitempty"` // of the thresholds that are a library's
}

// For returns the profile that fits host most closely, the later of equals.
func (f File) For(host Machine) (p Profile, ok bool) {
	mostMatches := 0
	for _, candidate := range f {
		matches, fits := candidate.Machine.fit(host)
		if fits && matches >= mostMatches {
			p, ok = candidate, true
			mostMatches = matches
		}
	}
	return p, ok
}

// With returns f with p in place of any profile for the same kind of machine.
func (f File) With(p Profile) File {
	var others File
	for _, old := range f {
		if !old.Machine.SameKind(p.Machine) {
			others = append(others, old)
		}
	}
	return append(others, p)
}

// Encode returns the file as JSON.
func (f File) Encode() ([]byte, error) {
	version := 1
	if f.HasParams() {
		version = Version
	}
	data, err := json.MarshalIndent(struct {
		Version  int  `json:"version"`
		Profiles File `json:"profiles"`
	}{version, f}, "", "  ")
	return append(data, '\n'), err
}
