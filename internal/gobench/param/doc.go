// Package param tunes numbers in existing Go source by existing benchmarks.
//
// # Words
//
// Package numbers says what a knob is. A point has a value for each knob. A line is the points that differ in only one
// knob, and is one experiment of package search.
//
// # The pipeline
//
// [Run] touches no source: all edits are overlays.
//
//	discover  find the benchmarks, in a build whose probes tell which of them any other value would affect
//	race      package search finds the best of a line, in one build that has each knob as a variable
//	descend   with several knobs: move each in turn, and along valleys, until none gains
//	try       the best point, or the best rivals of the current one, meet that in real builds, as in the gate
//
// Only a point that wins its trial is the best in the [Result]. If the trials contradict the race, the race is made
// again with a build for each value, as it is from the start for a knob that must stay a constant.
//
// [Find] takes the first two steps for every number that looks like a size, a limit or a switch.
//
// # The probes
//
// A short run of each benchmark records what the number was compared with. A run that met only 25 and 200 would have
// done just the same with any value between them, so those values share its timings. A benchmark has no weight only if
// every value is alike in that way, or surely within 1%. That is asked again whenever the search moves.
//
// # The race
//
// The variable is set between short slices in one process, and the fastest slice in each three counts. If a process
// that has the value from its start behaves differently, as when a table is built from it, each value gets a process.
// Then, and where a slow op or set-up makes the slices long, the values make ordinary short runs, all at once on one
// core, unless the benchmark uses threads or waits. If there is no time to race every benchmark, the race takes some
// from end to end.
//
// Once no single knob gains, one takes a step that loses and the others follow, which finds an optimum along a
// diagonal valley.
//
// # The trials
//
// A leader that fails the tests gives way to the next best. If the current value leads, its best rival on each side is
// tried in real builds. So is the best power of two where the number divides, masks or shifts, since the compiler
// favours those.
package param
