// Package search decides what to time next in one experiment, and what the timings mean.
// docs/method.md has an outline of the method, and package race defines arm, case, round and stage.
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
//
// # Timing
//
// A slice lasts 30 µs, or 200 steps of the clock if that is longer. With threads it lasts 300 µs, after calls that
// wake them. It is shorter if its inputs take over eight times as long to make. Arms of similar speed make the same
// number of calls. The garbage collector is off, and runs between slices after every 64 MiB allocated.
//
// Each timed call gets a new input. Only a call of over 1 ms, which makes too many decisions for the branch predictor
// to learn, may get one again. Without a Refill, inputs are made 16 KiB at a time, and a few untimed calls bring the
// code back into the caches. The seed decides the sequence of inputs for each size, and the timings decide how many
// are used.
//
// The machine's speed changes too much between one call of over 4 ms and the next. So on Linux such arms run at once,
// each on a thread and an input of its own. They share one core in turns of 1 ms, and are charged their processor
// time. That shares the caches too, so the audits of kernels with threads time one call after the other.
//
// Trimming keeps at least three observations of a size, or seven if a call takes over 10 ms. A comparison gets a note
// if one side allocates over 0.1 byte more for each nanosecond, or if the dropped slices surely belong to one side.
//
// # Choosing a cutoff
//
//  1. The bracket's sizes rise from the smallest, by half each time. On each, a few rounds time the kernel with and
//     without the algorithm. This ends when the algorithm has clearly won over a factor of two in size. It also ends
//     if the next size would need too much time or memory; a call cannot be stopped, so its time is predicted from the
//     smaller sizes. If the winner changes abruptly, by over 10% each way, bisection finds the exact size. If it
//     changes several times, the race goes where switching gains most over all the larger sizes.
//  2. The coarse race has nine values, from a quarter to four times the bracketed size, on sizes around it. Whenever
//     the best value or its band is near an end, the values and the sizes move that way. If the default is far below
//     them, two sizes where it lost are added.
//  3. A fine race drops a value once it cannot beat the leader by enough to matter. Quick sizes get more rounds than
//     slow ones. If two values are known to do the same work on a size, only one is timed.
//  4. The confirmation is on the sizes where the winner and the default differ. All attempts share one risk, so a
//     retry gives a wrong value no better chance. If time is short and the default loses over 4% on the smaller sizes,
//     the largest sizes are left out.
//  5. The race is repeated at three moments of the run as time allows, or at six for a switch to threads.
//
// A block size, or a switch whose sizes are given, has no bracket. Its race starts around the default, and moves
// outward in growing steps. Outside a given range, only the default is tried. While a switch is tuned, threads and the
// algorithms for larger sizes are off. A block size is timed on products whose inner dimension is one block.
//
// The best value is the cheapest. Among near ties it is the one nearest the middle of the band, because an end may lie
// beside a steep rise. Among values that the sizes cannot tell apart, it is the default, or else the middle one. If
// the algorithm wins on no size, it is the value just above the sizes. A run turns no algorithm off, since each wins
// at some size.
//
// The tuned value is the default or an audited value, whichever has the least worst loss. That is its loss over all
// the rounds, unless one moment proves a loss that is over 1% greater. If no value is then within 1%, the machine has
// changed during the run. Each moment then counts in full, and the status says that the best value wanders. Whether a
// cutoff is settled is judged by one-sided bounds. Spare time goes to proving that no value is over 1% better.
//
// # Switches to threads
//
// Other work hides what threads gain, and a run under load would turn them off for good. So before each race, every
// thread reads the clock for 30 ms. If they lose 15% of that time in each of four tries, only the default and lower
// values are tried, until the cores are free. What a second core gives a short call also changes from minute to
// minute, by more than one run can see. So such a switch is lowered only to a size from which threads were 35% faster
// in the bracket, or else to the bracket's last size. Sizes that are given lift that limit.
//
// A core may also give little though no clock shows other work. So unless threads were 35% faster on two sizes, such a
// switch rises only past the sizes on which they were as much slower. Sizes that are given lift this limit too.
//
// # Audits
//
// A value first meets the default by itself, on 4 to 20 sizes from the lower of the two up to the higher. If the value
// also sets the leaves of larger calls, the sizes go on past the race's for as long as calls take under 2 ms. Sizes
// above those of the confirmation are taken as far as a quarter of the time allows. The first size is the edge of the
// range, so it counts half. Sizes that a config or a workload gives replace this range. The value's loss in the
// geometric mean decides:
//
//   - It is accepted if the loss is surely at most 0.5%, or surely at most 1% and none in the estimate.
//   - It is withdrawn if the loss is surely above 0, or is known to ±1% and is over 0.5% in the estimate.
//   - It is not used if neither holds when the time is up.
//
// For calls of over 2 ms, which get few rounds, each 1% there is 2%. If a value is withdrawn on sizes beyond those of
// its race, and the default is outside the band, a new race has those sizes too.
//
// Every kernel that a tuned threshold can affect then meets its defaults. Its sizes run from 2 up in steps of 1.7,
// with at least one between each of its own switches and that switch's default. A config's sizes replace them. Calls
// of over 10 ms are left out if there is no time for them, and the run says so. The kernel's loss decides:
//
//   - Its values are cleared if the loss is surely at most 2%, and at most 1% in the estimate.
//   - If the loss is surely above 0, and over 1% in the estimate, each value in turn goes back to its default on the
//     three worst sizes. The one whose return gains most is withdrawn, and the audit is made again.
//   - If neither holds when the time is up, its values are not used, and nor are any that shared another kernel's
//     audit with them.
//
// # Finding a crossover
//
// The two algorithms are timed on sizes around the bracket's change of winner, with a tolerance of 1%. A crossing lies
// between two sizes with different winners, or between a tie and the upper algorithm's first win. More sizes are added
// there, twice. Rounds that tuned the threshold are used again, if they timed the same two things.
//
// One sweep takes a fraction of a second, and a neighbour on the core can shift the ratio of two algorithms by a
// quarter. So the sizes round each crossing, and a few others that are close, are timed again at up to eight later
// moments, each with new allocations. The moments lie at least 0.4 s apart, or a twentieth of the budget. A side wins
// a size only if no moment contradicts that.
//
// The crossing is the median of the moments' own. Its interval is Student's for the mean of another such run, where
// each moment counts for half of an independent one, but it never reaches past sizes with a winner. With fewer than
// three later moments, those sizes are the interval. A process keeps its stacks, hash seeds and pages, which another
// would draw anew. So the interval also holds the crossings that a ratio 2% higher or lower on every size would give.
// That adds little where one side pulls ahead quickly, and much where the two run level. If the winner loses two
// thirds of its lead again at larger sizes, and is then under 5% ahead, the interval reaches from its first win to
// past those sizes.
//
// "No crossover" needs three things: the upper algorithm wins on no size, its estimate is never over 2% ahead, and it
// surely gains under 2% on average where it does not lose. A search is "out of time" instead if it ended within a
// factor of 64 of its first size, or below a size at which the bracket saw the winner change, or below a quarter of
// the bracket's last size.
//
// # Growth
//
// An algorithm is timed at seven sizes back to back, and a line is fitted to log time against log size. The interval
// comes from the scatter about that line, so a step at a cache's edge widens it. A range under 4-fold, or an interval
// wider than ±0.25, is too short to tell.
package search
