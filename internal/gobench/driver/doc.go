// Package driver runs the benchmarks of test binaries. It returns what it observed or an error, and judges nothing.
//
// A leaf is a benchmark or sub-benchmark that reports a result. [Options.Discover] finds the leaves. The same
// process traces them and gives a first measure of their cost, since their set-up may be slow.
//
// [Driver.Sample] takes the observations that package record describes. Each run is an ordinary process with a fixed
// count of iterations, in which the collector is on and nothing is trimmed. One after the other, two such runs of the
// same binary differ by 15% on a shared machine. So the two sides run at once on one core, with turns of a fraction of
// a millisecond, and each is charged its own processor time. That leaves about 2% for a short run and 1% for a whole
// one. Every core has a pair of its own. Only what a shared core cannot show is run alone.
//
// The same call traces a benchmark, to tell whether it reaches anything that a change affects.
//
// [Driver.Compare] runs different benchmarks of one binary in the same way, any number at once. A [Heat] does so with
// one benchmark of many binaries.
//
// Two things use the agent's slices in the place of ordinary runs: [Driver.Profile], which must leave out set-up, and
// a [Rotation], which gives many values of a variable their turns in one process.
//
// # Runs
//
// A whole run lasts as long as -benchtime says. If an op stops its timer, half of that pause counts too. A short run
// lasts nine slices, or three if it runs alone, or four times its first op. Three short pairs on each of eight layouts
// cost about as much as one whole pair, which gives no interval by itself. An op or a set-up that is too slow for that
// saving gets only whole runs.
//
// A run on a shared core has one processor, and turns of 0.2 ms. But if any code outside the standard library asks for
// GOMAXPROCS, a whole run keeps two until it has shown goroutines, so that it sees those which start only then. That
// doubles the noise of a benchmark that allocates.
//
// # Faults
//
// A benchmark may fail only because of how it is run. The driver takes another way only if the benchmark passes that
// way, and the failure is the base's too or comes back four times in four. If the base fails first, the working tree
// still makes a whole run.
//
//   - One that fails beside a second process, or on one processor, runs one side after the other, with a warning that
//     has the failure.
//   - One that fails without what a sibling leaves behind runs after one iteration of the rest of its top-level
//     benchmark, or else of all the earlier ones. testing.Verbose is then true.
//
// A measured run counts as hung after twice the timeout and eight times its own length. If the budget ends first, a
// run of the working tree hangs once it has taken 5 s and twenty times as long as the base's. A failure that there was
// no time to look into stands if only the working tree has it, and the benchmark has run that way before. Any other is
// a warning, and its row says "may fail".
package driver
