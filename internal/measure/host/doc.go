// Package host keeps this process's own doings out of its timings, and notices those of
// others.
//
// [Pin] keeps the timing goroutine on one core. A [Collector] moves garbage collection from
// within timed slices to between them. [Contended] tells whether other work holds some of
// the cores, which would hide what threads gain. [Interleave] has the system switch often among
// all that shares a core, and [SideBySide] times long calls that way.
package host
