package driver

import (
	"context"
	"errors"
	"maps"
	"os"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
)

// A process goes on to the next benchmark if it took this long to reach the last, as after much
// set-up. Otherwise each gets a new one, in which no other has left anything behind.
const dearStart = 40 * time.Millisecond

// layoutOfGrowth returns the layout that the check of a large N waits for, so that it does not delay a first
// look at the others. Only a screen can end before it.
func (b *Benchmark) layoutOfGrowth() int {
	if b.Brief {
		return MinLayouts - 1
	}
	return 2
}

// An open session is one that may serve another benchmark.
type open struct {
	*session
	binaries Binaries
	visited  map[string]bool
}

// visitInside has the agent take a pair. If it cannot, the benchmark is to run apart from then on, and
// that shows whether it is at fault.
func (l *Layouts) visitInside(ctx context.Context, b *Benchmark, binaries Binaries) []Pair {
	for {
		stops := child.Stops()
		pairs, err := l.tryInside(ctx, b, binaries)
		if err == nil || ctx.Err() != nil {
			b.setbacks = 0
			return pairs
		}
		if child.Stops() != stops {
			continue
		}
		b.setbacks++
		if len(b.Layouts) == 0 || b.setbacks >= mostSetbacks || errors.Is(err, os.ErrDeadlineExceeded) {
			b.setbacks = 0
			b.Apart = true
			b.LargeN = 0
			b.forget()
			return nil
		}
	}
}

// tryInside returns no pair if it has changed the pace, and so dropped the earlier ones.
func (l *Layouts) tryInside(ctx context.Context, b *Benchmark, binaries Binaries) ([]Pair, error) {
	slice := l.options.Slice
	if !b.pace.checked && !b.pace.isLong() && len(b.Layouts) >= b.layoutOfGrowth() {
		if err := l.checkGrowth(ctx, b, binaries); err != nil || b.LargeN > 0 {
			return nil, err
		}
	}
	var pair Pair
	used := b.pace
	err := l.at(ctx, b, binaries, func(s *session) {
		start := time.Now()
		if b.pace.n == 0 {
			b.pace = s.calibrate(slice)
			used = b.pace
			l.oneOff += time.Since(start) / 2 // the rest stands for the warm-up of a later visit
		} else {
			s.warm(b.pace)
		}
		pair = s.time(b, slice)
	})
	if err != nil {
		return nil, err
	}
	if b.pace.method() != used.method() {
		b.forget()
		return nil, nil
	}
	return []Pair{pair}, nil
}

// checkGrowth moves a benchmark to a large N if the cost of its op depends on N, as when it fills a queue.
func (l *Layouts) checkGrowth(ctx context.Context, b *Benchmark, binaries Binaries) (err error) {
	l.closeSession()
	start := time.Now()
	size, last := faithfulSize(b.pace.shares, func() (all sizings) {
		err = l.at(ctx, b, binaries, func(s *session) {
			s.warm(b.pace)
			all = s.size(b.pace, l.options.Slice)
		})
		if err != nil {
			return sizings{}
		}
		return all
	})
	l.oneOff += time.Since(start)
	b.pace.checked = err == nil
	if size != short {
		b.pace.n, b.pace.wall, b.pace.steady = last.n, last.wall, last.steady
		b.LargeN = b.pace.n
		b.forget()
	}
	return err
}

// at calls visit with a session that has reached a benchmark. visit must leave that.
func (l *Layouts) at(ctx context.Context, b *Benchmark, binaries Binaries, visit func(*session)) error {
	if l.open.session != nil && l.open.binaries == binaries && !l.open.visited[b.Name] {
		l.open.seek(b.Name)
	} else {
		l.closeSession()
	}
	isDear := true
	if l.open.session == nil || l.open.err != nil { // it may have passed that benchmark
		l.closeSession()
		start := time.Now()
		l.open = open{l.options.startPair(ctx, binaries), binaries, map[string]bool{}}
		l.open.seek(b.Name)
		isDear = time.Since(start) >= dearStart
	}
	l.open.visited[b.Name] = true
	l.open.likely = b.VisitTime
	visit(l.open.session)
	err := l.open.err
	if err != nil || !isDear {
		l.closeSession()
	}
	return err
}

func (l *Layouts) closeSession() {
	if l.open.session == nil {
		return
	}
	l.open.close()
	for _, output := range l.open.outputs {
		maps.Copy(l.Declared, output.declared)
	}
	l.open = open{}
}
