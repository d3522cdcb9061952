package testkit

import (
	"os"
	"testing"
)

// LongVariable is the environment variable that turns on the long tests, as .ci/run does. Most of those link
// test binaries by the dozen, so go test ./... by itself leaves them out.
const LongVariable = "CROSSOVER_LONG_TESTS"

// IsLong reports whether the long tests are to run.
func IsLong() bool { return os.Getenv(LongVariable) != "" && !testing.Short() }

// Long skips a test unless the long tests are to run.
func Long(t *testing.T) {
	t.Helper()
	if !IsLong() {
		t.Skip("is long; set " + LongVariable + "=1 to run it")
	}
}

// Simulation skips a test under -short, since it simulates many runs.
func Simulation(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("simulates many runs")
	}
}
