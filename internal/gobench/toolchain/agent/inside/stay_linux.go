package inside

import (
	"runtime"
	"time"
)

// A Benchmark is what the agent needs of a testing.B.
type Benchmark interface {
	// Call calls the benchmark's function once. If that uses b.Loop, the loop asks [Stay.NextInLoop]
	// for its slices, and lasts until the stay ends.
	Call(n int) (ok bool)

	// Reported returns what the last call gave to ReportMetric.
	Reported() map[string]float64

	// Depth returns how many goroutines package testing has, with that of the benchmark.
	Depth() int
}

// A Stay is the agent's time at one benchmark, from Seek to Leave.
type Stay struct {
	Timer

	agent     *Agent
	benchmark Benchmark
	command   Command // being obeyed
	reply     Reply   // to it, so far

	seat seat

	// At the start of the slice.
	wall  time.Time
	cpu   time.Duration
	waits waits

	inLoop bool // NextInLoop has taken over
}

// NewStay prepares to serve the target.
func (a *Agent) NewStay(b Benchmark) *Stay {
	return &Stay{agent: a, benchmark: b, seat: seat{core: AnyCore}}
}

// Serve obeys commands until the next Seek. It needs a goroutine of its own, which b.Fatal may end.
func (s *Stay) Serve() {
	done := false
	defer func() {
		s.seat.leave()
		if !done {
			s.agent.hangUp()
		}
	}()
	for !s.inLoop && s.awaitSlice() {
		if !s.benchmark.Call(s.command.N) {
			return
		}
		if !s.inLoop {
			s.endSlice()
		}
		s.noteReported()
	}
	s.sendReply()
	s.agent.target = s.agent.receive().Name
	done = true
}

// NextInLoop returns the iterations of the next slice of a b.Loop, or 0 at its end.
func (s *Stay) NextInLoop() int {
	if s.inLoop {
		s.Stop()
		s.endSlice()
		if !s.awaitSlice() {
			return 0
		}
		s.nextLap()
		s.Start()
	}
	s.inLoop = true
	return s.command.N
}

// awaitSlice returns when it is time for a slice, or reports false if it is time to leave.
func (s *Stay) awaitSlice() bool {
	for len(s.reply.Slices) >= s.command.Slices {
		s.sendReply()
		s.command = s.agent.receive()
		switch s.command.Verb {
		case Settle:
			s.seat.take(s.command.Core)
			s.reply.Collection, s.reply.Runway = collect()
			makeGarbage(s.command.Garbage, s.reply.Runway)
		case Run:
			s.counts = s.command.Count
		default:
			return false
		}
	}
	for len(s.command.Stores) > 0 && s.command.Stores[0].Slice <= len(s.reply.Slices) {
		s.command.Stores[0].apply()
		s.command.Stores = s.command.Stores[1:]
	}
	s.seat.keep()
	s.sampler.sliceStarts(s.command.Sample, s.seat.thread, s.inLoop)
	s.heap.sliceStarts()
	s.waits = readWaits()
	s.cpu = cpuTime()
	s.wall = time.Now()
	return true
}

func (s *Stay) endSlice() {
	slice := s.lap
	slice.Wall = time.Since(s.wall)
	slice.CPU = cpuTime() - s.cpu
	slice.Waited = readWaits() != s.waits
	s.reply.Slices = append(s.reply.Slices, slice)
	if s.counts && (s.spawned || runtime.NumGoroutine() > s.benchmark.Depth() || hasChildren()) {
		s.reply.Shares = true
	}
}

func (s *Stay) noteReported() {
	for unit, value := range s.benchmark.Reported() {
		s.reply.Metrics = append(s.reply.Metrics, Metric{unit, value})
	}
}

func (s *Stay) sendReply() {
	s.agent.send(s.reply)
	s.reply.Slices = s.reply.Slices[:0]
	s.reply.Metrics = s.reply.Metrics[:0]
}
