//go:build workprobe

// Command workprobe holds each Work function of the suite to its kernel. It must be built with
// atomic coverage counters. It prints a line for each pair of values that Work calls alike, but
// under which the kernel runs some statement more or less often, and last what it has compared.
package main

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"log"
	"runtime"
	"runtime/coverage"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/suite"
)

var onOrOff = flag.String("onoroff", "", "take this `threshold` for one that only turns an algorithm on or off")

func main() {
	flag.Parse()
	runtime.GOMAXPROCS(2)
	pairs := 0
	for _, k := range suite.Knobs() {
		alike := k.Alike
		if *onOrOff != "" {
			if k.Name != *onOrOff {
				continue
			}
			alike = func(size, a, b int) bool { return (size >= a) == (size >= b) }
		}
		for _, size := range sizesOf(k) {
			pairs += check(k, size, alike)
		}
	}
	fmt.Println("compared", pairs, "pairs")
}

// sizesOf returns sizes that reach several levels of k's recursion, and take little time.
func sizesOf(k suite.Knob) []int {
	switch k.Unit() {
	case "rows":
		return []int{23, 64, 101}
	case "words":
		if k.Name == "exp.redc" || k.Name == "exp.window" {
			return []int{5, 30}
		}
		if k.Name == "poly.binary" { // whose words have 64 coefficients
			return []int{37, 130}
		}
	}
	return []int{37, 130, 263, 700, 1100, 2100}
}

// check compares each value with the next, if the two are said to be alike, and returns how many were.
func check(k suite.Knob, size int, alike func(size, a, b int) bool) (pairs int) {
	const leastShare = 40 // of the size; smaller values only take long
	values := harness.Spread(max(size/leastShare, 1), size, 30)
	for _, edge := range []int{size / 3, size / 2, size - 40, size} {
		values = append(values, max(edge-1, 1), max(edge, 1), max(edge+1, 1), max(edge+2, 1))
	}
	values = append(values, 3*size)
	slices.Sort(values)
	values = slices.Compact(values)
	known := map[int][]byte{}
	countersOf := func(value int) []byte {
		if known[value] == nil {
			known[value] = count(k, size, value)
		}
		return known[value]
	}
	for i, b := range values[1:] {
		a := values[i]
		if !alike(size, a, b) {
			continue
		}
		pairs++
		if !bytes.Equal(countersOf(a), countersOf(b)) {
			fmt.Printf("%s on size %d: %d and %d do different work\n", k.Name, size, a, b)
		}
	}
	return pairs
}

// count returns the counters of one call, after another has built any tables.
func count(k suite.Knob, size, value int) []byte {
	k.Probe(size, value)()
	return counted(k.Probe(size, value))
}

func counted(call func()) []byte {
	var counters bytes.Buffer
	if err := coverage.ClearCounters(); err != nil {
		log.Fatal(err)
	}
	call()
	if err := coverage.WriteCounters(&counters); err != nil {
		log.Fatal(err)
	}
	return withoutHeader(counters.Bytes())
}

// withoutHeader drops what comes before the counters, since it lists the program's arguments in
// random order. The last eight bytes of its fixed part give the lengths of the two that follow.
func withoutHeader(data []byte) []byte {
	const fixed = 48
	names := binary.LittleEndian.Uint32(data[fixed-8:])
	arguments := binary.LittleEndian.Uint32(data[fixed-4:])
	return data[fixed+names+arguments:]
}
