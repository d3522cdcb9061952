// Package search decides what to time next in one experiment, and what the timings mean.
// docs/method.md explains the method, and package race defines arm, case, round and stage.
//
// # Words
//
// A knob is an integer to be tuned. A switch is a knob whose value N means "use an algorithm
// from size N up". A cutoff is the result of tuning a knob. A crossover is the size from which
// one algorithm is faster than another. A slice is the calls of one arm that are timed at once.
//
// # The pipeline
//
// A [Plan] says what an experiment asks. A [Search] makes it, in visits: each [Search.Visit]
// reads from the samples where the experiment stands, goes on from there until a deadline,
// and adds to the samples. So a first try, a retry and a resumed run are all one more visit.
//
// A knob is tuned in these stages, each a call of race.Run:
//
//	bracket  for a switch with no known upper end: climb through the sizes to its crossover
//	bisect   if the winner changes there at once, and by much: find the very size
//	coarse   values across a wide window, which moves if the best lies at its edge
//	fine     more values among the contenders
//	confirm  the best against the default, on new samples
//	audit    the same two, on sizes across all that the move affects
//	repeat   the fine race again, on each later visit, since a shared machine changes
//	joint    a value that is to blame for a whole function's loss to its defaults is withdrawn
//
// A number in the source of a program has the same races, whose rounds come from a [Source]. Trials of real builds
// take the place of its duels and audits; see [NextTrial].
//
// A crossover is bracketed in the same way, and then swept: A meets B on each size, and on
// more sizes where the winner changes. A comparison is one duel. A growth times all its sizes
// in each round, and fits a line.
//
// A sweep is a crossover of any number of candidates, whose rounds are processes or come from a file. A [Sweeper]
// orders them, and a [Runner] takes many at once. Its crossings are placed as a crossover's are.
//
// [Results] computes every figure from the samples alone, with the same code that steers the
// visits. [Assess] tells a scheduler what another visit would be for, and [Current] which of
// several records of one experiment stands.
//
// Timings come through a [Bench], so tests drive all this with cost models and a simulated clock.
package search
