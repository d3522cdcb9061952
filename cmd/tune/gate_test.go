//go:build !race && !purego

package main

import "testing"

// TestGateScripts spends its time in the go command, which the build tags of this test do not change.
// The benchmarks report their own figures, or put them in their names, so nothing rests on a timing.
func TestGateScripts(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	runScripts(t, "testdata/gate")
}
