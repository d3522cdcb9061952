package cpu

import (
	"encoding/binary"
	"errors"
	"strconv"
	"testing"
	"unsafe"

	"github.com/crossover/crossover/internal/testkit"
)

func sysctlOf(values map[string]string) sysctl {
	return func(name string) (string, error) {
		if value, ok := values[name]; ok {
			return value, nil
		}
		return "", errors.ErrUnsupported
	}
}

func TestSysctlCaches(t *testing.T) {
	number := func(n uint64) string { return string(binary.LittleEndian.AppendUint64(nil, n)[:7]) }
	report, coresDiffer := sysctlOf(map[string]string{
		"hw.nperflevels":             number(2),
		"hw.cachelinesize":           number(128),
		"hw.l1dcachesize":            number(64 << 10),
		"hw.perflevel0.l1dcachesize": number(128 << 10),
		"hw.perflevel0.l2cachesize":  number(12 << 20),
	}).caches()
	testkit.WantEqual(t, "caches", report, cacheReport{"sysctl", 128 << 10, 12 << 20, 0, 128})
	testkit.WantEqual(t, "cores differ", coresDiffer, true)
}

func TestSysctlKeepsMasks(t *testing.T) {
	for release, want := range map[string]bool{
		"19.6.0": false, "20.6.0": false, "21.2.0": false, "unknown": false,
		"21.3.0": true, "21.10.0": true, "22.0.0": true,
	} {
		t.Run(release, func(t *testing.T) {
			got := sysctlOf(map[string]string{"kern.osrelease": release}).keepsMasks()
			testkit.WantEqual(t, "keeps masks", got, want)
		})
	}
	t.Run("no answer", func(t *testing.T) {
		testkit.WantEqual(t, "keeps masks", sysctlOf(nil).keepsMasks(), false)
	})
}

func TestFirstProcessorCaches(t *testing.T) {
	const instructionCache = 1
	cache := func(processors uintptr, level uint8, kind, bytes uint32) processorRecord {
		return processorRecord{
			processors: processors, relationship: relationCache,
			level: level, kind: kind, bytes: bytes, line: 64,
		}
	}
	got := firstProcessorCaches([]processorRecord{
		cache(0b011, 1, dataCache, 48<<10),
		cache(0b011, 1, instructionCache, 32<<10),
		cache(0b011, 2, unifiedCache, 2<<20),
		cache(0b111, 3, unifiedCache, 30<<20),
		cache(0b100, 1, dataCache, 32<<10),
		cache(0b100, 2, unifiedCache, 4<<20),
		{processors: 0b011, level: 1}, // a core, not a cache
	})
	testkit.WantEqual(t, "caches", got, cacheReport{"windows", 48 << 10, 2 << 20, 30 << 20, 64})

	sizeInWindows := map[int]uintptr{32: 24, 64: 32}[strconv.IntSize]
	testkit.WantEqual(t, "size of a record", unsafe.Sizeof(processorRecord{}), sizeInWindows)
}

func TestBlockDepth(t *testing.T) {
	for name, test := range map[string]struct {
		l1, bytes int
		path      Path
		want      int
	}{
		"float64":              {32 << 10, 8, AVX2, 240},
		"float32":              {32 << 10, 4, AVX2 | AVX512, 464},
		"float64 with AVX-512": {48 << 10, 8, AVX2 | AVX512, 704},
		"a tiny L1":            {4 << 10, 8, Portable, 80},
		"a huge L1":            {128 << 10, 8, NEON, 512},
	} {
		t.Run(name, func(t *testing.T) {
			caches := Caches{L1: Size{Bytes: test.l1}}
			testkit.WantEqual(t, "depth", caches.BlockDepth(test.path, test.bytes), test.want)
		})
	}
}
