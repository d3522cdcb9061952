package cpu

import "unsafe"

// A processorRecord is Windows's SYSTEM_LOGICAL_PROCESSOR_INFORMATION, with the fields that it
// has for a cache.
type processorRecord struct {
	processors   uintptr // a bit for each that shares the cache
	relationship uint32
	_            [unsafe.Sizeof(uintptr(0)) - 4]byte

	level uint8
	_     uint8
	line  uint16
	bytes uint32
	kind  uint32
	_     uint32
}

// Values of a record's relationship, and of its kind.
const (
	relationCache = 2

	unifiedCache = 0
	dataCache    = 2
)

// firstProcessorCaches describes processor 0, which on Intel's hybrid chips is a performance core.
func firstProcessorCaches(records []processorRecord) cacheReport {
	report := cacheReport{source: "windows"}
	for _, r := range records {
		servesFirst := r.processors&1 != 0
		holdsData := r.kind == unifiedCache || r.kind == dataCache
		if r.relationship == relationCache && servesFirst && holdsData {
			report.add(int(r.level), int(r.bytes), int(r.line))
		}
	}
	return report
}
