package inside

import "runtime/metrics"

var started = []metrics.Sample{{Name: "/sched/goroutines-created:goroutines"}}

// goroutinesStarted returns how many there have been since the start of the process. Its first call allocates.
func goroutinesStarted() uint64 {
	metrics.Read(started)
	if started[0].Value.Kind() != metrics.KindUint64 {
		unknown++ // a release that has dropped the metric must not seem to run nothing beside a benchmark
		return unknown
	}
	return started[0].Value.Uint64()
}

var unknown uint64
