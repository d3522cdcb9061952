package driver

import (
	"bytes"
	"maps"
	"regexp"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// A transcript reads a test binary's output as it comes, which may hold anything that the benchmarks
// print. It always knows which benchmark is running, and takes for a result only the figures that
// follow that one's name.
//
// If one benchmark runs alone, its name is given. If several do, the binary must have framedFlag.
type transcript struct {
	names    []string // of those that have results, in order
	results  map[string][]format.Result
	took     map[string]time.Duration // from the start of each to its result
	skipped  []string
	omitted  []string // by a pattern; only a binary with the agent tells
	failed   map[string]bool
	declared benchfmt.UnitMetadataMap

	// Of the process, once it has ended.
	total      time.Duration
	peakMemory int64

	progress func(name string) // if set, is called when a benchmark starts
	prints   Listener          // likewise, for every line

	running string
	since   time.Time
	named   bool   // its name has been printed, and its figures not yet
	line    []byte // that has not ended
	text    limitedBuffer
}

// A Listener is given each line that a process prints, and the name of the benchmark that is running, or "".
type Listener func(running, line string)

// framedFlag has package testing say when each benchmark starts, on a line that a control character
// marks as its own. It also makes testing.Verbose true, so a benchmark that runs alone goes without.
const (
	framedFlag = "-test.v=test2json"
	frame      = "\x16"
)

func newTranscript(running string) *transcript {
	return &transcript{
		running:  running,
		results:  map[string][]format.Result{},
		took:     map[string]time.Duration{},
		failed:   map[string]bool{},
		declared: benchfmt.UnitMetadataMap{},
	}
}

func (t *transcript) Write(p []byte) (int, error) {
	const longestLine = 1 << 16
	t.text.add(p)
	for piece := range bytes.Lines(p) {
		t.line = append(t.line, piece...)
		switch {
		case bytes.HasSuffix(piece, []byte("\n")):
			t.read(string(t.line))
			t.line = t.line[:0]
		case len(t.line) > 2*longestLine:
			t.noteName(string(t.line))
			t.line = append(t.line[:0], t.line[len(t.line)-longestLine:]...)
		}
	}
	return len(p), nil
}

var (
	eventPattern = regexp.MustCompile(`(` + frame + `?)(=== RUN|=== OMIT|--- SKIP:|--- FAIL:) +(Benchmark\S*)\s*$`)

	// What package testing prints after a name, and then after any message.
	nameEndPattern  = regexp.MustCompile(`^(-\d+)? *\t`)
	lastNamePattern = regexp.MustCompile(`Benchmark\S* *\t *$`)
)

func (t *transcript) read(line string) {
	if t.prints != nil {
		t.prints(t.running, line)
	}
	t.noteName(line)
	if before, r, ok := format.CutResult(line); ok {
		// A benchmark may print the results of others, as one that reads benchmarks does.
		name := lastNamePattern.FindString(before)
		if t.named && (name == "" || t.isNamedIn(name)) {
			t.add(r)
		}
		return
	}
	if strings.Contains(line, "--- ") || strings.Contains(line, frame) {
		t.noteEvent(line)
	}
	if strings.Contains(line, "Unit ") {
		if data, err := format.Read("", strings.NewReader(line)); err == nil {
			maps.Copy(t.declared, data.Units)
		}
	}
}

func (t *transcript) noteName(line string) { t.named = t.named || t.isNamedIn(line) }

func (t *transcript) isNamedIn(text string) bool {
	for found := t.running != ""; found; {
		_, text, found = strings.Cut(text, t.running)
		if found && nameEndPattern.MatchString(text) {
			return true
		}
	}
	return false
}

func (t *transcript) add(r format.Result) {
	if t.results[t.running] == nil {
		t.names = append(t.names, t.running)
	}
	t.results[t.running] = append(t.results[t.running], r)
	t.took[t.running] = time.Since(t.since)
	t.named = false
}

func (t *transcript) noteEvent(line string) {
	m := eventPattern.FindStringSubmatch(line)
	if m == nil {
		return
	}
	isFramed, event, name := m[1] != "", m[2], m[3]
	top := Top(format.WithoutProcs(name))
	switch {
	case event == "--- FAIL:" && (isFramed || top == Top(t.running)):
		t.failed[top] = true
	case !isFramed:
	case event == "=== OMIT":
		t.omitted = append(t.omitted, name)
	case event == "--- SKIP:":
		t.skipped = append(t.skipped, name)
	default:
		t.running = name
		t.since = time.Now()
		t.named = false
		if t.progress != nil {
			t.progress(name)
		}
	}
}

// routineLine matches the lines that say nothing of a failure.
var routineLine = regexp.MustCompile(`(?m)^(goos|goarch|pkg|cpu): .*\n|` + frame + `=== .*\n|` + frame)

// readingFigure matches a figure that the agent has added to a result.
var readingFigure = regexp.MustCompile(`\t *\S+ ` + regexp.QuoteMeta(inside.ReadingPrefix) + `\S*`)

// errorMark matches the control characters that Go 1.27 puts round an error, and those that it escapes in one.
var errorMark = regexp.MustCompile(`\x1b([\x0e\x0f\x1b])|[\x0e\x0f]`)

// excerpt returns the output cut to a length that suits a message.
func (t *transcript) excerpt() string {
	text := readingFigure.ReplaceAllString(routineLine.ReplaceAllString(string(t.text), ""), "")
	return child.Tail(errorMark.ReplaceAllString(text, "$1"))
}

// A limitedBuffer keeps the start and the end of what is added to it.
type limitedBuffer []byte

func (b *limitedBuffer) add(p []byte) {
	// It keeps this much of each end, and lets as much again gather, so that cuts are rare.
	const kept = 1 << 18
	*b = append(*b, p...)
	if len(*b) > 3*kept {
		*b = append((*b)[:kept], (*b)[len(*b)-kept:]...)
	}
}
