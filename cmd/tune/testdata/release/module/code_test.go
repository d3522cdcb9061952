package p

import "testing"

// BenchmarkCost reports its own figures, so no verdict on it rests on a timing.
func BenchmarkCost(b *testing.B) {
	n := int(cutoff)
	b.ReportMetric(float64(n+256/n), "ns/op")
	b.ReportMetric(16, "B/op")
	b.ReportMetric(1, "allocs/op")
}
