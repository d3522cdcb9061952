package driver

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/format"
)

// An alternation says how two binaries take turns on a benchmark.
type alternation struct {
	name       string
	iterations int           // in a run
	runs       int           // of each binary
	runTimeout time.Duration // for one run, or the start of a process

	// lowAlloc says that a run allocates too little to start a collection. Those between
	// runs then stop the world, and need not wait for a core that is busy.
	lowAlloc bool
}

var errCannotAlternate = errors.New("its runs cannot be told apart as they end")

// alternate starts each binary once, and lets the two take turns in shuffled pairs.
// The one that waits is stopped by a signal. No process starts between the two runs
// of a pair, so they see the same machine, and cost little.
//
// An error says only that this does not work, perhaps because two processes cannot be
// alive at once. [Runner.Run] tells whether the benchmark is at fault.
func (r Runner) alternate(ctx context.Context, binaries Binaries, a alternation) ([]Pair, error) {
	if !child.CanPause {
		return nil, errors.ErrUnsupported
	}
	ctx, cancel := context.WithTimeout(ctx, r.Timeout)
	defer cancel()
	processes := [2]*benchProcess{
		{alternation: a, binary: binaries[Before], output: newTranscript(a.name)},
		{alternation: a, binary: binaries[After], output: newTranscript(a.name)},
	}
	paired, turnsErr := takeTurns(ctx, processes, a.runs)

	// Both end in their own time, so that they clean up.
	var results [2][]format.Result
	var errs [2]error
	var both sync.WaitGroup
	for side, p := range processes {
		both.Go(func() { results[side], errs[side] = p.finish() })
	}
	both.Wait()
	if err := errors.Join(turnsErr, errs[Before], errs[After]); err != nil {
		return nil, err
	}
	if len(paired) == 0 {
		return nil, errCannotAlternate
	}
	pairs := make([]Pair, len(paired))
	for i, runs := range paired {
		pairs[i] = Pair{results[Before][runs[Before]], results[After][runs[After]]}
	}
	return pairs, nil
}

// takeTurns goes on until a process has made all its runs. For each pair it returns which
// run of each process is in it.
func takeTurns(ctx context.Context, processes [2]*benchProcess, runs int) ([][2]int, error) {
	var paired [][2]int
	for max(processes[Before].reported, processes[After].reported) < runs {
		var pair [2]int
		for _, side := range rand.Perm(len(processes)) {
			run, err := processes[side].turn(ctx)
			if errors.Is(err, io.EOF) {
				return paired, nil
			}
			if err != nil {
				return nil, err
			}
			pair[side] = run
		}
		paired = append(paired, pair)
	}
	return paired, nil
}
