// Package harness finds cutoffs and crossovers on noisy machines.
//
// It compares only timings taken side by side, in short slices and in shuffled
// order, on fresh inputs of many sizes. It drops clear losers early, confirms
// the winner on new samples, audits it on all the sizes that it affects, and gives
// intervals that stay valid although it stops as soon as it knows the answer.
//
// Describe the inputs as a [Workload], and ask one of four questions: [Compare],
// [Crossover], [Cutoff] or [Cutoffs]. To share a budget among several, make an
// [Experiment] of each and pass them to [Run].
//
// A [Knob] is an integer to be tuned, and its cutoff is the result: the best value,
// and the band of those that cost at most 1% more. A switch is a knob that means
// "use this algorithm from size N up". You need not know where the answer lies:
// leave out the Max of the knob and of the workload, and the harness climbs through
// the sizes until it finds the crossover, and then looks closely there.
//
// A ratio is that of typical calls. It leaves out garbage collection, and slices that
// something rare made slow. The Note of a comparison says when either is one side's doing.
package harness

import "time"

// Options controls a run. The zero value is ready to use.
type Options struct {
	// Budget is the most time to take: 10 s if zero. A run ends sooner if
	// everything is settled.
	Budget time.Duration

	// Seed decides the sequence of inputs of each size. How many of them a run uses
	// depends on the timings.
	Seed uint64

	// Values holds knobs that the experiments read but that are not tuned, or
	// not yet.
	Values Values

	// Dir, if set, is the folder that the samples are saved in. Experiments
	// there that this run does not repeat, or has too little time to repeat as
	// well, are kept, and are in its results.
	Dir string

	// Resume goes on with the last run in Dir, from its samples. That must be of the
	// same program, machine, seed and experiments.
	Resume bool

	// Progress, if set, is called between timings, about ten times a second.
	Progress func(Progress)
}

// Progress tells how far a run is.
type Progress struct {
	Experiment      string // a description of the one under way
	Done, Total     int    // experiments
	Elapsed, Budget time.Duration
}

// Values holds the value of each knob by name.
type Values map[string]int
