package inside

import (
	"os"
	"reflect"
	"runtime"
	"strconv"
	"strings"
)

// A tracer finds whether any of some functions runs, and whether the timer is on then. Its methods
// do nothing if it is nil.
type tracer struct {
	traps *traps
	depth int // as Benchmark.Depth

	found Traced // in this visit, before this slice
	timed bool   // in this slice, since the timer was reset
	ever  bool   // in this process
}

// newTracer reads a file of entry addresses. The first is that of [New], since the system may have
// moved the program. It returns nil if the traps cannot be set.
func newTracer(file string) *tracer {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil
	}
	var entries []uintptr
	for word := range strings.FieldsSeq(string(text)) {
		address, err := strconv.ParseUint(word, 10, 64)
		if err != nil {
			return nil
		}
		entries = append(entries, uintptr(address))
	}
	moved := reflect.ValueOf(New).Pointer() - entries[0]
	for i := range entries {
		entries[i] += moved
	}
	traps := newTraps(entries[0], entries[1:])
	if traps == nil {
		return nil
	}
	return &tracer{traps: traps}
}

func (t *tracer) beginVisit(depth int) {
	if t != nil {
		t.depth = depth
		t.found = Never
	}
}

// timerStarts sets the traps again, so that they tell of the timed part alone.
func (t *tracer) timerStarts() {
	if t == nil {
		return
	}
	if t.traps.sprung() {
		t.ever = true
		// Another goroutine may be in one of the functions, and stay there. That trap then stays sprung.
		if runtime.NumGoroutine() <= t.depth {
			t.traps.set()
		}
	}
	t.timed = t.timed || t.ever && t.isInTraced()
}

// isInTraced reports whether a traced function is on the stack, as the benchmark's own may be.
func (t *tracer) isInTraced() bool {
	var stack [256]uintptr
	for _, pc := range stack[:runtime.Callers(1, stack[:])] {
		if f := runtime.FuncForPC(pc - 1); f != nil && t.traps.has(f.Entry()) {
			return true
		}
	}
	return false
}

func (t *tracer) timerStops() {
	if t != nil && t.traps.sprung() {
		t.ever = true
		t.timed = true
	}
}

func (t *tracer) timerResets() {
	if t != nil {
		t.timed = false
	}
}

func (t *tracer) sliceEnds() {
	if t != nil && t.timed {
		t.found = WhileTimed
	}
}

func (t *tracer) finding() Traced {
	switch {
	case t == nil || childrenTime() > 0 || hasChildren(): // which may run any code
		return Unknown
	case t.found == Never && (t.ever || t.traps.sprung()):
		return InSetUp
	}
	return t.found
}
