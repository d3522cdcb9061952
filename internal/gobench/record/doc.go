// Package record holds all that a comparison of two variants has observed, and no verdict.
//
// # Words
//
// The two variants are the sides. A run is one process of one side, which runs one benchmark for a fixed count of
// iterations. An [Observation] is a run of each side, with the same count and on the same link layout. A whole run
// lasts as long as one of go test. A short run is the same but for its length.
//
// Package verdict judges a [Record]. [Write] and [Read] store it, and [Join] makes one of several.
//
// # The file
//
// Each line of record.jsonl is a JSON object with these keys:
//
//	record       the version, 1, on the first line
//	header       on the first line too
//	  base, head   each has commit, go, whether it is edited, and a digest of the edits
//	  machine, method, slow_path, goos, goarch, benchtime_ns, settings, selection, empty_loop_sec
//	  changed_functions, unmeasured, edited_rules, skipped
//	  tracing      partial or none, if it was not whole
//	  ending       deadline or signal, if one of those ended the run
//	  shard        index, count, digests of the plan and the rules, any error, and the benchmarks left elsewhere
//	  shard_faults what a join found wrong with its shards
//	unit         what the benchmarks declared of one
//	benchmark    package, name, note, causes, its first pair as prescan, whether it was traced,
//	             a status if it was not measured, and any failure
//	observation  of the benchmark before it: method (shared core or alone), whole, layout, crowded, and two runs,
//	             each with n, values by unit, work_ns, elapsed_ns and peak_bytes
//
// old.txt and new.txt are exports of it. They have a line for each run that a benchmark's figure of time is from, and
// the record itself in lines that start with #crossover. A digest of the figures tells tune compare whether they were
// edited.
package record
