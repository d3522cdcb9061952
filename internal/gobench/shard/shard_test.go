package shard

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/testkit"
)

func name(text string) record.Name { return record.Name{Package: "p", Name: text} }

// measured returns a benchmark that took so long.
func measured(leaf record.Name, cost time.Duration) *record.Benchmark {
	o := record.Observation{Kind: record.Kind{Method: record.Alone}}
	o.Runs[record.After].Elapsed = cost
	return &record.Benchmark{Package: leaf.Package, Name: leaf.Name, Observations: []record.Observation{o}}
}

func TestEachLeafIsInAShardThatVisitsIt(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		var tops []Top
		leaves, past := map[record.Name][]record.Name{}, &record.Record{}
		for i := range 1 + rng.IntN(12) {
			top := Top{name(fmt.Sprint("Benchmark", i)), rng.IntN(2) == 0}
			tops = append(tops, top)
			for j := range 1 + rng.IntN(6) {
				leaf := name(fmt.Sprint(top.Name.Name, "/", j))
				if leaves[top.Name] = append(leaves[top.Name], leaf); rng.IntN(3) == 0 {
					past.Benchmarks = append(past.Benchmarks, measured(leaf, time.Duration(rng.IntN(1e9))))
				}
			}
		}
		count := 1 + rng.IntN(7)
		split, again := NewSplit(tops, count, past), NewSplit(tops, count, past)
		for top, own := range leaves {
			for place, leaf := range own {
				owner := split.Owner(leaf, place)
				if owner < 1 || owner > count || !split.Visits(owner, top) || owner != again.Owner(leaf, place) {
					t.Fatalf("%v is for shard %d of %d, which does not take it", leaf, owner, count)
				}
			}
		}
	})
}

func TestAPastRecordBalancesTheShards(t *testing.T) {
	var tops []Top
	past := &record.Record{}
	seconds := []int{9, 1, 1, 1, 9, 1, 1, 1, 6, 3, 3} // of which every fourth would go to the first shard
	for i, cost := range seconds {
		tops = append(tops, Top{Name: name(fmt.Sprint("Benchmark", i))})
		past.Benchmarks = append(past.Benchmarks, measured(tops[i].Name, time.Duration(cost)*time.Second))
	}
	for r, want := range map[*record.Record]int{nil: 24, past: 9} {
		split, loads := NewSplit(tops, 4, r), make([]int, 4)
		for i, top := range tops {
			loads[split.Owner(top.Name, 0)-1] += seconds[i]
		}
		testkit.WantEqual(t, "the seconds of the slowest shard", slices.Max(loads), want)
	}
}

func TestALeafThatNoShardTookIsUndecided(t *testing.T) {
	part := func(index int, took record.Name, left ...record.Name) Part {
		header := record.Header{Shard: &record.Shard{Index: index, Count: 2, Elsewhere: left}}
		return Part{Record: &record.Record{Header: header, Benchmarks: []*record.Benchmark{measured(took, 1)}}}
	}
	// The second machine lacks the middle leaf, and so counts differently.
	joined, _, err := Join([]Part{
		part(1, name("BenchmarkA/go"), name("BenchmarkA/avx512"), name("BenchmarkA/sse"), name("BenchmarkSkips")),
		part(2, name("BenchmarkA/sse"), name("BenchmarkA/go")),
	})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, b := range joined.Benchmarks {
		got = append(got, b.Name+" "+b.Note)
	}
	want := []string{"BenchmarkA/avx512 no shard measured it", "BenchmarkA/go ", "BenchmarkA/sse "}
	testkit.WantEqual(t, "benchmarks", got, want)
}

func TestShardsThatMustNotPass(t *testing.T) {
	for want, spoil := range map[string]func(*record.Header){
		"shard 2/2 in b ended with an error: no room": func(h *record.Header) { h.Shard.Error = "no room" },
		"shard 2/2 in b was interrupted":              func(h *record.Header) { h.Ending = record.BySignal },
		"shard 2/2 in b is from /arm64":               func(h *record.Header) { h.Arch = "arm64" },
		"shard 2/2 in b has other rules":              func(h *record.Header) { h.Shard.Rules = "lax" },
	} {
		var parts []Part
		for i, folder := range []string{"a", "b"} {
			header := record.Header{Shard: &record.Shard{Index: i + 1, Count: 2}}
			parts = append(parts, Part{Folder: folder, Record: &record.Record{Header: header}})
		}
		spoil(&parts[1].Record.Header)
		joined, _, err := Join(parts)
		if err != nil {
			t.Fatal(err)
		}
		testkit.WantError(t, verdict.Report{Header: &joined.Header}.ShardError(), want)
	}
}
