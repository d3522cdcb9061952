package cpu

import (
	"os"
	"strings"
)

// godebug is the variable as the process started with it. The runtime, too, takes no later
// change to its cpu settings.
var godebug = os.Getenv("GODEBUG")

// noLevel stands for a GOAMD64 level beyond the highest.
const noLevel = 5

// features has those of the runtime's CPU features that a family needs. NEON has none, as every
// arm64 has it, and IFMA has none of its own.
var features = map[string]struct {
	neededBy Path

	// requiredFrom is the GOAMD64 level from which the compiler assumes the feature. The
	// runtime then has no setting for it.
	requiredFrom int
}{
	"adx":      {ADX, noLevel},
	"popcnt":   {AVX2, 2},
	"avx":      {AVX2, 3},
	"avx2":     {AVX2, 3},
	"fma":      {AVX2, 3},
	"bmi2":     {ADX | AVX2, 3},
	"avx512f":  {AVX512, 4},
	"avx512cd": {AVX512, 4}, // the runtime's idea of AVX-512 includes it
	"avx512bw": {AVX512, 4},
	"avx512dq": {AVX512, 4},
	"avx512vl": {AVX512, 4},
}

// switchedOff returns the families that a GODEBUG value turns off at a GOAMD64 level.
func switchedOff(godebug string, level int) Path {
	var off Path
	for name, feature := range features {
		if level < feature.requiredFrom && isOff(godebug, name) {
			off |= feature.neededBy
		}
	}
	return off
}

// isOff reads GODEBUG as the runtime does: the last setting of the feature, or of cpu.all,
// decides, and a value other than "on" or "off" counts for nothing.
func isOff(godebug, feature string) bool {
	off := false
	for setting := range strings.SplitSeq(godebug, ",") {
		switch setting {
		case "cpu.all=off", "cpu." + feature + "=off":
			off = true
		case "cpu.all=on", "cpu." + feature + "=on":
			off = false
		}
	}
	return off
}
