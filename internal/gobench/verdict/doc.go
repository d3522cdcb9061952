// Package verdict is the only judge of benchmarks, and prints its judgements.
//
// [Assess] is a pure function of a record and some [Rules]. For every unit of every benchmark it gives a [Row], with
// the ratio of new over old, its interval and a [Verdict]. For what is still open it says which observations would
// help. The steps are these:
//
//	traits  which method can be believed for each unit: a benchmark may have threads, wait, or read its own clock
//	series  one change for each layout, from short runs and from whole ones
//	decide  short runs propose, and whole runs confirm or overrule
//	parts   a time with threads or waiting is decided twice: as work, and as elapsed time
//
// Package compare has unpaired samples and so makes its own intervals, but has the same rules judge them. [Print]
// writes every row, for programs. [Benchmarks] and [Overview] prepare them for package review, which is for people.
//
// # Deciding
//
// The mean of the pairs on one layout is one observation. A row's interval is a 95% confidence sequence over at least
// six layouts, without their highest and lowest tenth. A regression needs more: an interval whose 2% risk is divided
// among all the rows that vary must lie wholly beyond the tolerance.
//
// Whole runs on that many layouts decide by themselves. If short runs give the interval, whole runs must confirm it.
// Their own interval then takes its width from the spread of the short runs' layouts, or from their own if that is
// more. They confirm a change if their interval shows the same change. They confirm that there is none if their
// estimate is within the tolerance, and their interval within 2.4 times that. Otherwise more whole runs are taken.
//
// Where the two lengths contradict each other, the short runs propose nothing, and the figures are those of the whole
// runs. Three of those can then show a change, if they do so both by the borrowed spread and by their own.
//
// # Work and elapsed time
//
//   - If both are within their tolerances, the row is unchanged, or undecided if other work held the cores.
//   - If the work is a regression, and the elapsed time shows no gain beyond its tolerance, the row is a regression.
//     It has the figures of the work, unless the elapsed time is a regression too and surely differs.
//   - If the work is an improvement, and the elapsed time is surely no regression, the row is an improvement. It has
//     the figures of the work, unless the elapsed time is an improvement too.
//   - Otherwise a regression or an improvement of the elapsed time is the row's, with its figures.
//
// # Doubt
//
// A measured benchmark is in doubt if it takes at most 2.2 times as long as an empty loop. It is also in doubt if it
// differs between processes by far more than noise: in the median by over 15% from one pair on a shared core to the
// next, by 45% if it runs alone, or by 10% in B/op.
package verdict
