// Package shard divides a suite of benchmarks among machines, and joins their records.
//
// The jobs cannot talk to each other, so each works out the same [Split] from the source. That shows the top-level
// benchmarks, but only a run shows their sub-benchmarks. So there are three cases:
//
//	a past record has it       its leaves are dealt out by their cost, and a new leaf goes where its first one does
//	its source calls b.Run     every shard finds its leaves, and takes them in turn
//	any other                  it is dealt out whole, at the usual cost
//
// Machines may differ in the leaves that they find. So each shard notes what it has left to the others, and [Join]
// gives a row to any benchmark that none of them took.
//
// The risk of a false alarm is divided over the benchmarks of all shards, in each shard as in the join.
package shard

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
)

// Parse reads text such as 2/4.
func Parse(text string) (*record.Shard, error) {
	const most = 10_000
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(before))
	count, countErr := strconv.Atoi(strings.TrimSpace(after))
	if indexErr != nil || countErr != nil || index < 1 || index > count || count > most {
		return nil, fmt.Errorf("--shard is %q; want I/N, such as 2/4, with I from 1 to N", text)
	}
	return &record.Shard{Index: index, Count: count}, nil
}

// A Top is a top-level benchmark, as its source shows it.
type Top struct {
	record.Name
	MayHaveLeaves bool
}

// A Split says which shard has each benchmark. Shards count from 1.
type Split struct {
	count  int
	plan   string
	leaves map[record.Name]int // that a past record has
	tops   map[record.Name]*placement
}

// A placement is that of a top-level benchmark.
type placement struct {
	home     int // has its first leaf
	inTurn   bool
	visitors []int // have any leaf that the past record knows
}

// An item is what is dealt out.
type item struct {
	name, top record.Name
	cost      time.Duration
}

// NewSplit divides some benchmarks, which every shard must give in the same order. past may be nil.
func NewSplit(tops []Top, count int, past *record.Record) *Split {
	s := &Split{count: count, leaves: map[record.Name]int{}, tops: map[record.Name]*placement{}}
	known, usual := itemsIn(past)
	var items []item
	var divided []record.Name
	for _, top := range tops {
		s.tops[top.Name] = &placement{}
		switch {
		case known[top.Name] != nil:
			items = append(items, known[top.Name]...)
		case top.MayHaveLeaves:
			divided = append(divided, top.Name)
		default:
			items = append(items, item{top.Name, top.Name, usual})
		}
	}
	s.plan = fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, count, items, divided)))

	// The costliest goes first, and each to the shard that has least so far.
	slices.SortStableFunc(items, func(a, b item) int { return cmp.Compare(b.cost, a.cost) })
	loads := make([]time.Duration, count)
	deal := func(cost time.Duration) int {
		least := slices.Index(loads, slices.Min(loads))
		loads[least] += cost
		return least + 1
	}
	for _, it := range items {
		shard, p := deal(it.cost), s.tops[it.top]
		s.leaves[it.name], p.home, p.visitors = shard, cmp.Or(p.home, shard), append(p.visitors, shard)
	}
	for _, top := range divided {
		s.tops[top].home, s.tops[top].inTurn = deal(usual), true
	}
	return s
}

// itemsIn returns the leaves of a record by their top-level benchmark, and the median cost of those that it measured.
// One that it had no need to measure gets that cost, since the next change may reach it.
func itemsIn(past *record.Record) (known map[record.Name][]item, usual time.Duration) {
	known, usual = map[record.Name][]item{}, time.Second
	if past == nil {
		return known, usual
	}
	var costs []time.Duration
	for _, b := range past.Benchmarks {
		if cost := costOf(b); cost > 0 {
			costs = append(costs, cost)
		}
	}
	if slices.Sort(costs); len(costs) > 0 {
		usual = costs[len(costs)/2]
	}
	for _, b := range past.Benchmarks {
		if b.Status == record.Measured || b.Status == record.Spared {
			name := record.Name{Package: b.Package, Name: b.Name}
			known[topOf(name)] = append(known[topOf(name)], item{name, topOf(name), cmp.Or(costOf(b), usual)})
		}
	}
	return known, usual
}

// costOf returns about how long a benchmark held a machine of two cores.
func costOf(b *record.Benchmark) (cost time.Duration) {
	for _, o := range b.Observations {
		both := o.Runs[record.Before].Elapsed + o.Runs[record.After].Elapsed
		if o.Method == record.Shared { // the two overlap, and the other core has a pair too
			both /= 4
		}
		cost += both
	}
	return cost
}

func topOf(leaf record.Name) record.Name {
	return record.Name{Package: leaf.Package, Name: driver.Top(format.WithoutProcs(leaf.Name))}
}

// Plan returns a digest of the split.
func (s *Split) Plan() string { return s.plan }

// Visits reports whether a shard must start a top-level benchmark.
func (s *Split) Visits(shard int, top record.Name) bool {
	p := s.tops[top]
	return p.inTurn || slices.Contains(p.visitors, shard)
}

// Owner returns the shard of a leaf, which has that place among those of its top-level benchmark, counting from 0.
func (s *Split) Owner(leaf record.Name, place int) int {
	p := s.tops[topOf(leaf)]
	if p.inTurn {
		return (p.home-1+place)%s.count + 1
	}
	return cmp.Or(s.leaves[leaf], p.home)
}
