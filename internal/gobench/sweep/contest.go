package sweep

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/harness/machine"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/loops"
	"github.com/crossover/crossover/internal/gobench/names"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// reach is the factor by which a sweep may go past the sizes that were written.
const reach = 1000

// A contest is the sweep of one table of benchmarks. It knows how to run each candidate at each size.
type contest struct {
	*search.Sweeper
	options Options
	program *program

	written []map[int]names.Cell // by arm, and then by size
	entries []map[int]*entry     // likewise
	loops   []int                // by arm: the one that gives its sizes, or 0
	groups  map[int]*driver.Group
}

// An entry is one candidate at one size.
type entry struct {
	*driver.Member
	took time.Duration // by a process, for one iteration and its set-up
	op   float64       // the least nanoseconds of an op so far, or 0
}

func (o Options) newContest(ctx context.Context, p *program, t *names.Table) *contest {
	c := &contest{options: o, program: p, groups: map[int]*driver.Group{}, loops: make([]int, len(t.Candidates))}

	// A loop's own values show what K stands for.
	const bothKs = 1000 + 1024
	if other, cells := bothKs-t.K, t.CellsOf(0); len(p.loopsOf(cells, t.K)) == 0 && len(p.loopsOf(cells, other)) > 0 {
		t.K = other
	}
	c.Sweeper = o.newSweeper(t, samples.Benchmarks, p.leaves[t.Cells[0].Name].Declared)
	var fixed []string
	for arm, candidate := range t.Candidates {
		cells := t.CellsOf(arm)
		c.written, c.entries = append(c.written, map[int]names.Cell{}), append(c.entries, map[int]*entry{})
		for _, cell := range cells {
			c.written[arm][cell.Size(t.K)] = cell
		}
		if c.loops[arm] = c.findLoop(ctx, arm, p.loopsOf(cells, t.K)); c.loops[arm] == 0 {
			fixed = append(fixed, candidate)
		}
	}
	const because = ", since the written ones come from no list or loop that can safely take others."
	if len(t.Candidates)-len(fixed) < 2 {
		note(c.Sweeper, "No sizes were added"+because)
		return c
	}
	sizes := c.Field.Sizes
	c.Reach = [2]int{1, max(min(sizes[len(sizes)-1], search.Farthest/reach)*reach, sizes[len(sizes)-1])}
	if len(fixed) > 0 {
		note(c.Sweeper, "No sizes were added for "+someOf(fixed)+because)
	}
	return c
}

// loopsOf returns the loops that had the sizes of some cells when those ran.
func (p *program) loopsOf(cells []names.Cell, k int) []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(p.leaves[cells[0].Name].loops)), func(loop int) bool {
		return slices.ContainsFunc(cells, func(cell names.Cell) bool {
			return !slices.Contains(p.leaves[cell.Name].loops[loop], cell.Size(k))
		})
	})
}

// findLoop returns the suspect that, when it has only a candidate's least size, runs just that. It returns 0 if none
// does.
func (c *contest) findLoop(ctx context.Context, arm int, suspects []int) int {
	size := slices.Min(slices.Collect(maps.Keys(c.written[arm])))
	cell := c.written[arm][size]
	for _, loop := range suspects {
		found := c.discover(ctx, cell, loops.Only(loop, size, size), c.options.Timeout)
		if len(c.written[arm]) > 1 && slices.Equal(found.Leaves, []string{cell.Name}) {
			return loop
		}
	}
	return 0
}

// discover runs the benchmarks that differ from a cell's only in their size.
func (c *contest) discover(
	ctx context.Context, cell names.Cell, variable string, timeout time.Duration,
) driver.Inventory {
	o := c.options.Options
	o.Bench, o.Timeout = cell.AnySize, timeout
	return o.Discover(ctx, c.program.binaries[0].WithEnv(variable), driver.Top(cell.Name), driver.Visit{})
}

func (c *contest) group(size int) *driver.Group {
	if c.groups[size] == nil {
		c.groups[size] = &driver.Group{Unit: c.options.Unit, Support: c.program.tree.Support()}
	}
	return c.groups[size]
}

// slowSetUp is the time of a process from which a written size does without the set-up of the others. Below it, the
// benchmark runs just as under go test.
const slowSetUp = 50 * time.Millisecond

// errFixed is the error of a candidate to which no size can be added. That has a note already.
var errFixed = errors.New("has only its written sizes")

// entry returns a candidate at a size. An error reads on from the candidate's name.
func (c *contest) entry(ctx context.Context, size, arm int) (*entry, error) {
	if e := c.entries[arm][size]; e != nil {
		return e, nil
	}
	cell, isWritten := c.written[arm][size]
	name, found := cell.Name, c.program.leaves[cell.Name].Inventory
	var env []string
	switch {
	case isWritten && c.loops[arm] > 0 && found.Took(name) > slowSetUp:
		env = []string{loops.Only(c.loops[arm], size, size)}
	case !isWritten:
		var err error
		if found, env, err = c.addSize(ctx, size, arm); err != nil {
			return nil, err
		}
		name = found.Leaves[0]
	}
	first := found.First(name)
	if op := time.Duration(first.Nanoseconds()); op > c.options.longestCall() && found.Took(name) > op {
		return nil, errTooSlow
	}
	c.entries[arm][size] = &entry{Member: driver.NewMember(name, env, found.Took(name)), took: found.Took(name)}
	return c.entries[arm][size], nil
}

var errTooSlow = errors.New("is too slow for the budget")

// addSize runs a candidate once at a size that its source lacks. That takes the place of the next written one below, so
// that it meets the same conditions.
func (c *contest) addSize(ctx context.Context, size, arm int) (found driver.Inventory, env []string, _ error) {
	if c.loops[arm] == 0 {
		return found, nil, errFixed
	}
	timeout := c.options.Timeout
	below, above := neighbours(c.entries[arm], size)
	if e := c.entries[arm][above]; e != nil {
		timeout = min(timeout, hangsAfter(e.took))
	} else if e := c.entries[arm][below]; e != nil {
		times := map[int]time.Duration{}
		for known, other := range c.entries[arm] {
			times[known] = time.Duration(other.op)
		}
		growth := float64(size) / float64(max(below, 1))
		if max(forecast(times, size), time.Duration(float64(e.took)*growth)) > c.options.longestCall() {
			return found, nil, errTooSlow
		}
		if free := machine.Detect().Memory.Value; free > 0 && float64(e.PeakMemory())*growth*growth > float64(free)/2 {
			return found, nil, errors.New("may need too much memory")
		}
		timeout = min(timeout, hangsAfter(time.Duration(float64(e.took)*growth*growth)))
	}
	anchor, next := neighbours(c.written[arm], size)
	if anchor < 0 {
		anchor = next
	}
	cell, variable := c.written[arm][anchor], loops.Only(c.loops[arm], anchor, size)
	found = c.discover(ctx, cell, variable, timeout)
	switch fault := found.Failure(driver.Top(cell.Name)); {
	case fault != nil:
		return found, nil, fault
	case len(found.Leaves) != 1:
		return found, nil, errors.New("does not run that size")
	}
	return found, []string{variable}, nil
}

// hangsAfter returns the time after which a run that should take about so long has hung.
func hangsAfter(usual time.Duration) time.Duration {
	const least, factor = 2 * time.Second, 20
	return least + factor*usual
}

// neighbours returns the keys next to a size, or -1 where there is none.
func neighbours[V names.Cell | *entry](bySize map[int]V, size int) (below, above int) {
	below, above = -1, -1
	for known := range bySize {
		if known < size {
			below = max(below, known)
		} else if known > size && (above < 0 || known < above) {
			above = known
		}
	}
	return below, above
}

// noteTime takes in the nanoseconds of an op. It fails for an added size that is too quick to be real, as when its
// input was to come from a map that has only the written ones.
func (c *contest) noteTime(size, arm int, op float64) error {
	const leastShare = 0.3
	e := c.entries[arm][size]
	if e == nil { // another round of its batch has dropped it
		return nil
	}
	isFirst := e.op == 0
	if isFirst || op < e.op {
		e.op = op
	}
	if _, isWritten := c.written[arm][size]; isWritten || !isFirst {
		return nil
	}
	below, above := neighbours(c.written[arm], size)
	var expected []float64
	for _, known := range []int{below, above} {
		if other := c.entries[arm][known]; other != nil {
			shrink := min(float64(size)/float64(max(known, 1)), 1)
			expected = append(expected, other.op*shrink*shrink*shrink)
		}
	}
	if len(expected) > 0 && op < leastShare*expected[0] {
		return errors.New("takes far less time than at the written sizes round it, so it may not do its work")
	}
	return nil
}

// drop notes why a candidate is left out at a size, and returns its arm.
func (c *contest) drop(size, arm int, why error) int {
	delete(c.entries[arm], size)
	if !errors.Is(why, errFixed) {
		candidate := c.Field.Candidates[arm]
		note(c.Sweeper, fmt.Sprintf("Size %d was dropped for %s, which %s.", size, candidate, inOneLine(why)))
	}
	return arm
}

// inOneLine returns an error with only the first line of output that says anything.
func inOneLine(err error) string {
	lines := slices.DeleteFunc(strings.Split(err.Error(), "\n"), func(line string) bool {
		line = strings.TrimSpace(line)
		isName := strings.HasPrefix(line, "Benchmark") && len(strings.Fields(line)) == 1
		return line == "" || isName || strings.HasPrefix(line, "--- FAIL")
	})
	text := strings.Join(strings.Fields(strings.Join(lines[:min(len(lines), 2)], " ")), " ")
	return strings.TrimRight(text, ".:")
}
