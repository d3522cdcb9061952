package history

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// Version is that of a stored file. Its first line is an entry in JSON. The others have the figures, which are most of
// a store, and so take as few bytes as they can:
//
//	package PATH
//	NAME VERSION UNIT RATIO LOW HIGH VALUE [UNIT RATIO LOW HIGH VALUE]...
//	end
const Version = 1

// A kind says what an entry's base is to its commit.
type kind string

const (
	pointKind kind = "point" // the anchor
	sameKind  kind = "same"  // another commit, whose figures hold for it too
	stepKind  kind = "step"  // the commit before it that can be timed
)

// An entry is one comparison of a commit with a base. It is never changed once it is stored.
type entry struct {
	Version int          `json:"history"`
	Kind    kind         `json:"kind"`
	Commit  build.Commit `json:"commit"`
	Base    build.Commit `json:"base"`
	Time    time.Time    `json:"time"`

	Selection string `json:"selection"` // the packages and the pattern of benchmarks
	Machine   string `json:"machine,omitzero"`
	Settings  string `json:"settings,omitzero"`
	Tests     string `json:"tests,omitzero"` // a digest of the benchmarks' source

	Better  map[string]string `json:"better,omitzero"`  // "higher" or "lower", for the units that declare it
	Missing []record.Name     `json:"missing,omitzero"` // there was no time for these
	Notes   []note            `json:"notes,omitzero"`
	Steps   []change          `json:"steps,omitzero"`

	figures []figure // by the store's number of the series
}

// A note says why a benchmark has no figure.
type note struct {
	record.Name
	Text     string `json:"text"`
	IsBroken bool   `json:"broken,omitzero"` // it fails or hangs in the commit, and not in the base
}

// covers reports whether it is of a series' benchmark, or of the one above that.
func (n note) covers(key format.Key) bool {
	return n.Package == key.Package && (n.Name.Name == key.Name || strings.HasPrefix(key.Name, n.Name.Name+"/"))
}

// A change is a row of a step that is a regression or an improvement.
type change struct {
	record.Name
	Unit   string         `json:"unit"`
	Causes []record.Cause `json:"causes,omitzero"`
}

// A figure is a ratio and its interval, as logarithms. The zero figure is none.
type figure struct {
	change, low, high float32
	value             float32 // the commit's own median, on the machine of that day
	version           int32   // the store's number of the benchmark's source, counting from 1
}

func (f figure) exists() bool { return f.version != 0 }

// isUnbounded reports whether it is a change from or to nothing.
func (f figure) isUnbounded() bool { return math.Abs(float64(f.change)) >= verdict.UnboundedChange }

func (e *entry) figure(series int) figure {
	if series >= len(e.figures) {
		return figure{}
	}
	return e.figures[series]
}

func (e *entry) set(series int, f figure) {
	if missing := series + 1 - len(e.figures); missing > 0 {
		e.figures = append(e.figures, make([]figure, missing)...)
	}
	e.figures[series] = f
}

// logOf returns the logarithm of a ratio, which is finite even for 0 and for +Inf.
func logOf(ratio float64) float32 {
	return float32(min(max(math.Log(ratio), -verdict.UnboundedChange), verdict.UnboundedChange))
}

// ratioOf undoes logOf.
func ratioOf(change float32) float64 {
	switch {
	case change >= verdict.UnboundedChange:
		return math.Inf(1)
	case change <= -verdict.UnboundedChange:
		return 0
	}
	return math.Exp(float64(change))
}

// digits is as many as a ratio is stored and printed with.
const digits = 5

// encode returns the text of an entry's file.
func (n *names) encode(e *entry) ([]byte, error) {
	text, err := json.Marshal(e)
	var last format.Key
	for series, f := range e.figures {
		if !f.exists() {
			continue
		}
		key := n.keys[series]
		if key.Package != last.Package {
			text = append(text, "\npackage "+key.Package...)
		}
		if key.Package != last.Package || key.Name != last.Name {
			text = append(text, "\n"+key.Name+" "+n.versions[f.version-1]...)
		}
		text, last = append(text, " "+key.Unit...), key
		for _, x := range []float64{ratioOf(f.change), ratioOf(f.low), ratioOf(f.high), float64(f.value)} {
			text = strconv.AppendFloat(append(text, ' '), x, 'g', digits, 64)
		}
	}
	return append(text, "\nend\n"...), err
}

var errNotEntry = errors.New("it is not a file of tune history")

// decode reads the text of a file. An error starts with the number of its line.
func (n *names) decode(text []byte) (*entry, error) {
	first, rest, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	e, err := decodeHeader(first)
	if err != nil {
		return nil, fmt.Errorf("1: %w", err)
	}
	if len(rest) > len("end") {
		e.figures = make([]figure, 0, len(n.keys))
	}
	number, pkg, isWhole := 1, "", false
	for line := range strings.Lines(string(rest)) {
		number++
		switch fields := strings.Fields(line); {
		case len(fields) == 0:
		case len(fields) == 1 && fields[0] == "end" && !isWhole:
			isWhole = true
		case len(fields) == 2 && fields[0] == "package":
			pkg = fields[1]
		case isWhole || pkg == "":
			return nil, fmt.Errorf("%d: the line is not between a package and the end", number)
		default:
			if err := n.decodeFigures(e, pkg, fields); err != nil {
				return nil, fmt.Errorf("%d: %w", number, err)
			}
		}
	}
	if !isWhole {
		return nil, fmt.Errorf(`%d: the file is cut short, since it has no line "end"`, number)
	}
	return e, nil
}

func decodeHeader(line []byte) (*entry, error) {
	var start struct {
		Version int `json:"history"`
	}
	if err := json.Unmarshal(line, &start); err != nil || start.Version < 1 {
		return nil, errors.Join(errNotEntry, err)
	}
	if start.Version > Version {
		return nil, fmt.Errorf("it has version %d, and this tune reads up to %d; use a newer one",
			start.Version, Version)
	}
	e := &entry{}
	if err := json.Unmarshal(line, e); err != nil {
		return nil, err
	}
	switch {
	case e.Kind != pointKind && e.Kind != sameKind && e.Kind != stepKind:
		return nil, fmt.Errorf("its kind is %q; want point, same or step", e.Kind)
	case !isHash.MatchString(e.Commit.Hash) || !isHash.MatchString(e.Base.Hash):
		return nil, errors.New("its commit and its base must each have a whole hash")
	}
	return e, nil
}

func (n *names) decodeFigures(e *entry, pkg string, fields []string) error {
	const ofBenchmark, ofUnit = 2, 5
	if len(fields) < ofBenchmark+ofUnit || (len(fields)-ofBenchmark)%ofUnit != 0 {
		return errors.New("want a name, a version, and for each unit its name and four numbers")
	}
	version := n.version(fields[1])
	for rest := fields[ofBenchmark:]; len(rest) > 0; rest = rest[ofUnit:] {
		var x [ofUnit - 1]float64
		for i := range x {
			var err error
			if x[i], err = strconv.ParseFloat(rest[1+i], 64); err != nil || !(x[i] >= 0) {
				return fmt.Errorf("%q is not a number of 0 or more", rest[1+i])
			}
		}
		series := n.series(format.Key{Package: pkg, Name: fields[0], Unit: rest[0]})
		e.set(series, figure{logOf(x[0]), logOf(x[1]), logOf(x[2]), float32(x[3]), version})
	}
	return nil
}
