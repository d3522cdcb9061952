//go:build !linux

package inside

import "time"

// Where no core can be shared, a benchmark runs alone and is judged by its elapsed time. The meter then needs nothing
// of the system.

func pinProcess(int) {}

func cpuTime() time.Duration { return 0 }

func childrenTime() time.Duration { return 0 }

func peakMemory() int64 { return 0 }

func hasChildren() bool { return false }

type waits struct{}

func readWaits() waits { return waits{} }
