// Package samples is the record of every timing in a run, from which all results are
// computed.
//
// A [Run] has experiments, an [Experiment] has stages, and a [Stage] has rounds; package race
// defines those words. An experiment only ever grows at its end, so a [Log] can save it as
// it grows, and a run that is killed loses almost nothing. [Pool] joins the rounds of several
// stages for a result that rests on them all.
//
// # The file
//
// Each line of samples.jsonl is a JSON object with one key, and belongs to the last line of the kind above it:
//
//	run
//	  version      1
//	  started, seed, machine   the machine as a profile has it
//	  build, plan  digests of the program and of the experiments
//	experiment
//	  kind         cutoff, crossover, comparison, growth or sweep
//	  name, unit
//	  knob         for a cutoff; a sweep has field, and any other the names a and b
//	  given        the values of the knobs that it depends on
//	  recurrence   for a growth, whose values are sizes
//	  precision    the radius that settles a comparison
//	  all_levels   b has its tuned leaves
//	  same_leaves  b has a for its leaves
//	  workloads    their names, if those tell it from another experiment of its name
//	  audit        it is a cutoff whose value needs one, or a comparison that is a kernel's
//	  joint        the value awaits such a comparison too
//	  leaves       the size that outgrows each cache
//	  crowded      other work held the cores
//	stage
//	  name
//	  values       their indexes are the arms; without them, 0 is a and 1 is b
//	  cases        each has a size and an input
//	  same         same[case][arm] is the arm that is timed, because it does the same work
//	  window       the range that a coarse race covers
//	  spread       the first case counts half
//	  kernel       the audit that a joint stage is from
//	round
//	  case
//	  arms         in the order in which they ran
//	  calls, ns    for each arm, the number of calls and the time of one
//	  bytes        what each slice allocated, if any did
//	end            closes the experiment
//	  skipped      the sizes too slow for the budget, or with no upper end the first of them
//	  cleared      the tuned value passed the audits of its kernels
//
// A knob has its default, min and max, and switch, threads, unit and unbounded, which says that no upper end was
// given. A cutoff's stages are bracket, bisect, coarse, fine, confirm, audit and repeat; package search explains them.
// A joint stage withdraws its value, and has the rounds of the kernel's audit that it lost. A crossover's stages are
// bracket, sweep and repeat. Samples of the first release also have recheck, which is a second confirm.
//
// A cutoff of tune param has benchmarks for its cases, and has builds, with these keys:
//
//	objective  the unit of its ns, unless that is a time
//	folded     the compiler may favour a power of two
//	trials     those in real builds, each with its value, speedup and outcome (won, lost or undecided),
//	           and with joint if other numbers moved too
//	bars       each value that must not be used, with the reason; one that only the gate is against has
//	           its speedup, and has foreseen if only the race has shown that
//	left_out   the benchmarks that there was no time to race
//
// A field has the candidates, whose indexes are the arms; their origin (benchmarks, commands or saved); the sizes that
// were given; the metric, with higher if more is better and counts if it is memory; and size_name, slice, assumed and
// notes, as in the JSON of tune sweep. A sweep's stages are short and whole. Its ns are in the metric's unit unless
// that is a time, and may be 0.
//
// An experiment without an end was interrupted. While a run lasts, it writes an experiment again whole each time that
// it returns to it. Of several with one kind, name and workloads the last counts, unless an earlier one got further. A
// torn last line is ignored.
package samples
