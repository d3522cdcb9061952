// Package inside is the part of the agent that runs in a test binary.
//
// Package agent compiles these files into the standard library, below package testing, so they import
// only what that may. The tool itself imports them for the messages.
//
// A Meter gives a [Reading] of an ordinary run. An Agent runs slices instead: the tool sends it a [Command] on one
// pipe, and gets a [Reply] on another, each as a line of text.
package inside

import (
	"fmt"
	"strings"
	"time"
)

// Variable is in the environment of a process whose agent is to take commands.
const Variable = "CROSSOVER_AGENT"

// The descriptors of the pipes.
const (
	commandsFD = 3 + iota
	repliesFD
)

// A Verb says what a Command asks for.
type Verb int

// The verbs, in the order of their use.
const (
	Seek   Verb = iota // go on to the benchmark of that Name, and skip all before it
	Settle             // take the Core, collect, and make Garbage
	Run                // run Slices of N iterations
	Leave              // end the benchmark
)

// A Sampling says which of package testing's profiles some slices are to fill.
type Sampling int

// The kinds of sampling.
const (
	SampleNothing Sampling = iota
	SampleCPU
	SampleMemory
	SampleStacks // by the meter, and not in slices; see StacksVariable
)

// AnyCore is the Core of a benchmark that keeps all of its processors.
const AnyCore = -1

// A Command is a request to the agent.
type Command struct {
	Verb Verb
	Name string

	Core int

	// Garbage is how much to make, as a multiple of what lies between two collections.
	Garbage float64

	N, Slices int
	Sample    Sampling
	Count     bool    // allocations and goroutines, which disturbs a short slice
	Stores    []Store // in the order of their slices
}

// A Store sets a variable that holds no pointer.
type Store struct {
	Slice  int   // before which it is made
	Offset int64 // of its address from that of [New], since the system may have moved the program
	Bytes  string
}

const (
	commandFormat = "%d %q %d %g %d %d %d %t %d"
	storeFormat   = " %d %d %q"
)

func (c Command) String() string {
	line := fmt.Appendf(nil, commandFormat,
		c.Verb, c.Name, c.Core, c.Garbage, c.N, c.Slices, c.Sample, c.Count, len(c.Stores))
	for _, s := range c.Stores {
		line = fmt.Appendf(line, storeFormat, s.Slice, s.Offset, s.Bytes)
	}
	return string(line) + "\n"
}

func parseCommand(line string) (c Command, err error) {
	text := strings.NewReader(line)
	var stores int
	_, err = fmt.Fscanf(text, commandFormat,
		&c.Verb, &c.Name, &c.Core, &c.Garbage, &c.N, &c.Slices, &c.Sample, &c.Count, &stores)
	for err == nil && len(c.Stores) < stores {
		var s Store
		_, err = fmt.Fscanf(text, storeFormat, &s.Slice, &s.Offset, &s.Bytes)
		c.Stores = append(c.Stores, s)
	}
	return c, err
}

// A Slice is the measure of N iterations.
type Slice struct {
	Timed     time.Duration // by the benchmark's timer
	Wall, CPU time.Duration // of it all, with its set-up
	Waited    bool          // its thread gave up the core of its own accord

	Bytes, Allocs uint64 // that it allocated, if counted
}

// Facts are what the agent has seen of a benchmark so far.
type Facts struct {
	Shares bool // its work may run on other goroutines, or in other processes

	Collection time.Duration // what one takes
	Runway     uint64        // the bytes allocated between two
}

// A Metric is a figure from ReportMetric.
type Metric struct {
	Unit  string
	Value float64
}

// A Reply says that a Command is done. After a failure there is none, and the pipe is closed.
type Reply struct {
	Facts
	Slices  []Slice
	Metrics []Metric // of each call that has returned since the last reply
}

const (
	factsFormat  = "%t %d %d %d %d"
	sliceFormat  = " %d %d %d %t %d %d"
	metricFormat = " %q %g"
)

func (r Reply) append(line []byte) []byte {
	line = fmt.Appendf(line, factsFormat,
		r.Shares, r.Collection, r.Runway, len(r.Slices), len(r.Metrics))
	for _, s := range r.Slices {
		line = fmt.Appendf(line, sliceFormat, s.Timed, s.Wall, s.CPU, s.Waited, s.Bytes, s.Allocs)
	}
	for _, m := range r.Metrics {
		line = fmt.Appendf(line, metricFormat, m.Unit, m.Value)
	}
	return append(line, '\n')
}

// ParseReply reads a line from the agent.
func ParseReply(line string) (r Reply, err error) {
	text := strings.NewReader(line)
	var slices, metrics int
	_, err = fmt.Fscanf(text, factsFormat, &r.Shares, &r.Collection, &r.Runway, &slices, &metrics)
	for err == nil && len(r.Slices) < slices {
		var s Slice
		_, err = fmt.Fscanf(text, sliceFormat, &s.Timed, &s.Wall, &s.CPU, &s.Waited, &s.Bytes, &s.Allocs)
		r.Slices = append(r.Slices, s)
	}
	for err == nil && len(r.Metrics) < metrics {
		var m Metric
		_, err = fmt.Fscanf(text, metricFormat, &m.Unit, &m.Value)
		r.Metrics = append(r.Metrics, m)
	}
	return r, err
}
