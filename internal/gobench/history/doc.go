// Package history follows benchmarks through the commits of a repository.
//
// Bare times from shared runners show the runners. So each commit is measured side by side with one fixed commit, the
// anchor, and only the ratio is kept. That is a point. Ratios from one commit to the next would add up their errors,
// and these do not: the last point is the drift, however small each commit's part in it was.
//
// Two points may differ through noise, or through another machine or an edited benchmark. So the curve only says where
// to look. A step is shown only once the commit has met the one before it, on one machine and with one benchmark, and
// the gate's judge has found a change.
//
//	store   a folder with a file for each comparison
//	curve   the stored points, as ratios to the present anchor
//	filler  what to measure next
//	Report  the series, their steps and their drift: as text, as JSON or as a page
//
// # What is measured
//
// A commit is not measured if the store has it for the same folder, packages, pattern, skips and tags. One that
// changes only prose or the settings of tools, or whose compiled code is that of a measured commit, shares that
// commit's point.
//
// The two ends of a range come first. Then the gap in which a series moves most is halved, until it lies between two
// neighbours. What time is left goes to the widest gaps, since a rise and a fall may cancel.
//
// A new anchor is measured once against the one before. The older points are divided by that ratio, and their
// intervals grow by its own. A series that had ended by then keeps its old anchor, and has no drift.
//
// # The store
//
// Each comparison is one file, which appears whole and never changes. Its name has a random part, so writers need no
// lock. The store's .gitignore leaves out the page.
//
//	{"history":1,"kind":"point","commit":{"hash":…},"base":{…},"machine":…}
//	package example.com/m
//	BenchmarkParse 1a2b3c4d sec/op 1.25 1.24 1.26 1.5e-07 allocs/op 1 1 1 4
//	end
//
// The key history has the version. The kind is point if the base is the anchor, step if it is the commit before, and
// same if the commit shares the base's figures. A benchmark's line has a digest of its source, and for each unit the
// ratio, its interval and the commit's own median.
package history
