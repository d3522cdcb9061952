package cpu

import (
	"syscall"
	"unsafe"
)

// systemCaches leaves it to cpuid's flag for hybrid chips to say whether the cores differ.
func systemCaches() (report cacheReport, coresDiffer bool) {
	return firstProcessorCaches(processorRecords()), false
}

func systemKeepsMasks() bool { return true }

// processorRecords returns what Windows says of its processors, or nil if it fails.
func processorRecords() []processorRecord {
	query := syscall.NewLazyDLL("kernel32.dll").NewProc("GetLogicalProcessorInformation")
	if query.Find() != nil {
		return nil
	}
	var bytes uint32
	_, _, _ = query.Call(0, uintptr(unsafe.Pointer(&bytes))) // fails, and tells the room it needs

	records := make([]processorRecord, uintptr(bytes)/unsafe.Sizeof(processorRecord{})+1)
	ok, _, _ := query.Call(uintptr(unsafe.Pointer(&records[0])), uintptr(unsafe.Pointer(&bytes)))
	if ok == 0 {
		return nil
	}
	return records
}
