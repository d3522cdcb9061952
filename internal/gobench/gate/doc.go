// Package gate tells whether a change made a module's benchmarks slower, by running
// the test binaries from before and after it side by side.
//
// [Run] has four steps. It copies the base, and gives the copy the working tree's test files and testdata, so that the
// two sides differ only in the code under test. It then builds each package, and finds its benchmarks. One that cannot
// run on the base's code falls back on the base's own version. One that only one side can run, or whose binaries are
// identical, needs no measuring. Package match measures the rest, and package verdict judges its record. Last, the gate
// profiles each regression for package cause, and saves the record. docs/gate.md has the user's view.
//
// A run may keep to one shard of the suite, and [Join] judges the records of all. A [Comparer] does as the gate does
// between any two commits, for packages bisect and history.
//
// # The budget
//
// The budget covers finding the benchmarks, tracing, measuring, the links of layouts and the profiles. A run starts
// only if it should end in time, and one that does not is stopped within 2 s.
//
//  1. Finding gets at least 2 s. One process of each side runs a top-level benchmark for one iteration. That finds its
//     parts, traces it and measures its cost; for a slow one it is also the first sample. Those that name a changed
//     function go first, then those of edited packages, and those of identical binaries last. One that takes a large
//     part of the time is named in the log, and waits until the others have been measured.
//  2. Measuring starts with any benchmark that seems to have changed, either way, and then takes the one that needs
//     the least time to be decided. Those that seem to run no changed code come after the others, but get up to the
//     last third of the budget. A row that rules out a regression gets time only when nothing else needs it.
//  3. Once there is a regression, a sixth of the budget, up to 10 s, is kept for profiles. One takes about 5 s, or
//     less if there are many. All of them get what is left of the budget, up to a minute.
//
// # The base's tests
//
// A test that does not build against the base's code is left out there, with only what needs it. An error that has no
// line, such as an import cycle, leaves out all of the package's tests. Where each side runs its own version of a
// benchmark, the two differ if the benchmark does, or a helper or table that it names, its set-up, or testdata that it
// reads. Comments do not count.
//
// # Identical binaries
//
// A benchmark whose two binaries have the same bytes may still read data that differs, or build a command. To find
// out, the gate runs it in the copy, and watches the access times of those files and package testing's log. That run
// is a whole one unless only Go source, module files and Markdown differ. Without access times, as on Windows or under
// noatime, every benchmark is timed if any file differs.
package gate
