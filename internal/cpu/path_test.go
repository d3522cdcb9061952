package cpu

import (
	"fmt"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestSwitchedOff(t *testing.T) {
	const x86, whole = ADX | AVX2 | AVX512 | IFMA, "avx512+adx+ifma"
	for _, test := range []struct {
		godebug string
		level   int
		want    string
	}{
		{"", 1, whole},
		{"gctrace=1,cpu.avx512f=off", 1, "avx2+adx"},
		{"cpu.avx512cd=off", 1, "avx2+adx"},
		{"cpu.fma=off", 1, "adx"},
		{"cpu.adx=off,cpu.avx512f=off", 1, "avx2"},
		{"cpu.all=off", 1, "portable"},
		{"cpu.avx2=on", 1, whole},

		// The last setting of each feature decides.
		{"cpu.avx2=off,cpu.avx2=on", 1, whole},
		{"cpu.avx2=on,cpu.avx2=off", 1, "adx"},
		{"cpu.fma=off,cpu.avx2=on", 1, "adx"},
		{"cpu.avx2=off,cpu.all=on", 1, whole},
		{"cpu.adx=on,cpu.bmi2=on,cpu.all=off", 1, "portable"},
		{"cpu.all=off,cpu.adx=on", 1, "portable"},
		{"cpu.all=off,cpu.adx=on,cpu.bmi2=on", 1, "adx"},

		// The runtime skips what it cannot read.
		{"cpu.avx2=off,cpu.avx2=1,cpu.avx2", 1, "adx"},
		{"cpu.AVX2=off, cpu.avx2=off,cpu.avx2=OFF,avx2=off", 1, whole},

		// What the build requires cannot be turned off.
		{"cpu.popcnt=off", 2, whole},
		{"cpu.avx2=off", 3, whole},
		{"cpu.all=off", 3, "avx2"},
		{"cpu.all=off", 4, "avx512+ifma"},
	} {
		t.Run(fmt.Sprintf("v%d %s", test.level, test.godebug), func(t *testing.T) {
			got := x86.without(switchedOff(test.godebug, test.level))
			testkit.WantEqual(t, "path", got.String(), test.want)
		})
	}
	t.Run("arm64 requires NEON", func(t *testing.T) {
		testkit.WantEqual(t, "path", NEON.without(switchedOff("cpu.all=off", 1)), NEON)
	})
}

func TestSubsets(t *testing.T) {
	want := []Path{ADX | AVX2 | AVX512, AVX2 | AVX512, ADX, Portable, ADX | AVX2, AVX2}
	testkit.WantEqual(t, "subsets", want[0].Subsets(), want)
}
