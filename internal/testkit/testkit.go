// Package testkit holds what the project's tests share: property tests that repeat ([Check]),
// input files in every encoding ([Files], [WriteFile], [Encodings]), assertions that say what
// they got and wanted ([WantEqual] and its kin), and buffers that catch assembly which strays
// past their ends ([Fenced]). [Long] marks the tests that run only when they are asked for.
package testkit

import (
	"flag"
	"math/rand/v2"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

// Check runs a property test from a fixed seed, unless -rapid.seed gives
// another. The property also gets a generator for bulk data, which would be
// slow to draw value by value.
func Check(t *testing.T, property func(t *rapid.T, rng *rand.Rand)) {
	t.Helper()
	if err := fixSeed(); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) { property(t, Rand(rapid.Uint64().Draw(t, "seed"))) })
}

var fixSeed = sync.OnceValue(func() error {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		return seed.Set("1")
	}
	return nil
})

// Rand returns a seeded generator.
func Rand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }
