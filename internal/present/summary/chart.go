package summary

import (
	"maps"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
)

// A Chart shows which algorithm of a kernel runs at which size. Its axis is logarithmic, and
// starts at 1.
type Chart struct {
	Unit    string
	Decades int // the axis ends at this power of ten
	Lanes   []Lane
}

// A Lane is one machine's part of a chart.
type Lane struct {
	Machine string
	Spans   []Span   // in ascending order, with no gaps
	Threads *Span    // the sizes that use every thread, if any do
	Edges   []Edge   // in ascending order
	Missing []string // switches of the kernel that the run has too little on, so the lane ignores them
}

// A Span is the sizes that one algorithm takes: from From, and below To.
type Span struct {
	Algorithm string
	Rank      int  // a small number for the algorithm, which is the same in every lane
	From, To  int  // To may be result.Never
	Open      bool // the threshold at From is not settled
}

// An Edge is the size at which an input outgrows a cache.
type Edge struct {
	Cache string
	Size  int
}

const never = int(result.Never)

// Chart returns the kernel's chart, or nil if no run has a switch of it.
func (k Kernel) Chart() *Chart {
	var chart Chart
	var chain []string // the algorithms of all lanes
	largest := 1.0
	for _, run := range k.Runs {
		switches := switchesOf(run.Rows)
		if len(switches) == 0 {
			continue
		}
		lane := k.lane(run, switches)
		for i, span := range lane.Spans {
			if !slices.Contains(chain, span.Algorithm) {
				chain = append(chain, span.Algorithm)
			}
			lane.Spans[i].Rank = slices.Index(chain, span.Algorithm)
		}
		largest = max(largest, lane.reach())
		chart.Unit = switches[0].Crossover.Unit
		chart.Lanes = append(chart.Lanes, lane)
	}
	if len(chart.Lanes) == 0 {
		return nil
	}
	chart.Decades = max(int(math.Ceil(math.Log10(largest))), 1)
	return &chart
}

// Position returns where a size lies on the axis, from 0 to 1.
func (c *Chart) Position(size int) float64 {
	return min(math.Log10(float64(max(size, 1)))/float64(c.Decades), 1)
}

// switchesOf returns the rows that have both a threshold and the names of its two algorithms.
func switchesOf(rows []report.Row) []report.Row {
	var switches []report.Row
	for _, row := range rows {
		if row.Cutoff == nil || row.Crossover == nil {
			continue
		}
		// Nothing says what a user's own knob does, so it must at least look like a switch from A to B.
		if _, ours := knobNamed(row.Name); ours || !row.Reversed() && row.Cutoff.ValueUnit == row.Crossover.Unit {
			switches = append(switches, row)
		}
	}
	return switches
}

// threadsWithin has the switches to threads that only one algorithm obeys, with that algorithm's own switch.
var threadsWithin = map[string]string{
	"mul.threads":  "mul.ntt",
	"poly.threads": "poly.ntt",
	"sort.threads": "sort.quick",
}

func (k Kernel) lane(run KernelRun, switches []report.Row) Lane {
	lane := Lane{Machine: report.Label(run.Run), Edges: edgesOf(switches[0].Crossover.Leaves)}
	var chain []report.Row
	within := ""
	for _, row := range switches {
		switch knob, _ := knobNamed(row.Name); {
		case knob.NeedsThreads():
			span := spanFrom(row)
			lane.Threads = &span
			within = threadsWithin[row.Name]
		case knob.NeedsVectors(): // which lies within the lowest algorithm
			chain = slices.Insert(chain, 0, row)
		default:
			chain = append(chain, row)
		}
	}
	for _, row := range chain {
		if lane.Threads != nil && row.Name == within {
			lane.Threads.From = max(lane.Threads.From, int(row.Cutoff.Tuned))
		}
	}
	if lane.Threads != nil && lane.Threads.From == never {
		lane.Threads = nil
	}
	lane.Spans = spansOf(chain)
	for _, knob := range knobs() {
		tuned := slices.ContainsFunc(switches, func(r report.Row) bool { return r.Name == knob.Name })
		if knob.Kernel() == k.Name && knob.IsSwitch() && !knob.NeedsVectors() && !tuned {
			lane.Missing = append(lane.Missing, knob.Name)
		}
	}
	return lane
}

// spanFrom returns the span of a switch's upper algorithm, with no end.
func spanFrom(row report.Row) Span {
	return Span{
		Algorithm: row.Crossover.B,
		From:      max(int(row.Cutoff.Tuned), 1),
		To:        never,
		Open:      slices.Contains(openStatuses, row.Cutoff.Status),
	}
}

// spansOf divides the sizes among a chain of algorithms. A size that reaches several thresholds
// takes the last, as in the kernels, so an algorithm may get no span.
func spansOf(chain []report.Row) []Span {
	if len(chain) == 0 {
		return nil
	}
	var spans []Span
	end := never
	for _, row := range slices.Backward(chain) {
		if span := spanFrom(row); span.From < end {
			span.To = end
			end = span.From
			spans = append(spans, span)
		}
	}
	if end > 1 {
		spans = append(spans, Span{Algorithm: chain[0].Crossover.A, From: 1, To: end})
	}
	slices.Reverse(spans)
	return spans
}

func edgesOf(sizes map[string]int) []Edge {
	var edges []Edge
	for _, cache := range slices.Sorted(maps.Keys(sizes)) {
		edges = append(edges, Edge{cache, sizes[cache]})
	}
	return edges
}

// reach returns a size that an axis must have, to show every edge and some of the last span.
func (l Lane) reach() float64 {
	const pastSwitch, pastEdge = 3, 1.5
	reach := 1.0
	for _, span := range l.Spans {
		reach = max(reach, pastSwitch*float64(span.From))
	}
	if l.Threads != nil {
		reach = max(reach, pastSwitch*float64(l.Threads.From))
	}
	for _, edge := range l.Edges {
		reach = max(reach, pastEdge*float64(edge.Size))
	}
	return reach
}
