package inside

import (
	"runtime"
	"syscall"
	"time"
)

// A Benchmark is what the agent needs of a testing.B.
type Benchmark interface {
	// Call calls the benchmark's function once. If that uses b.Loop, the loop asks [Visit.NextInLoop]
	// for its slices, and lasts until the visit ends.
	Call(n int) (ok bool)

	// Reported returns what the last call gave to SetBytes and ReportMetric.
	Reported() (bytes int64, metrics map[string]float64)

	// Depth returns how many goroutines package testing has, with that of the benchmark.
	Depth() int
}

// A Visit is the agent's stay at one benchmark, from Seek to Leave.
type Visit struct {
	Timer

	agent     *Agent
	benchmark Benchmark
	command   Command // being obeyed
	reply     Reply   // to it, so far

	seat seat
	peer int

	// At the start of the slice.
	wall  time.Time
	cpu   time.Duration
	waits waits

	inLoop bool // NextInLoop has taken over
}

// NewVisit prepares to serve the target.
func (a *Agent) NewVisit(b Benchmark) *Visit {
	return &Visit{Timer: Timer{tracer: a.tracer}, agent: a, benchmark: b, seat: seat{core: AnyCore}}
}

// Serve obeys commands until the next Seek. It needs a goroutine of its own, which b.Fatal may end.
func (v *Visit) Serve() {
	done := false
	defer func() {
		v.seat.leave()
		if !done {
			v.signalPeer(syscall.SIGCONT)
			v.agent.hangUp()
		}
	}()
	v.tracer.beginVisit(v.benchmark.Depth())
	for !v.inLoop && v.awaitSlice() {
		if !v.benchmark.Call(v.command.N) {
			return
		}
		if !v.inLoop {
			v.endSlice()
		}
		v.noteReported()
	}
	v.sendReply()
	v.agent.target = v.agent.receive().Name
	done = true
}

// NextInLoop returns the iterations of the next slice of a b.Loop, or 0 at its end.
func (v *Visit) NextInLoop() int {
	if v.inLoop {
		v.Stop()
		v.endSlice()
		if !v.awaitSlice() {
			return 0
		}
		v.nextLap()
		v.Start()
	}
	v.inLoop = true
	return v.command.N
}

// awaitSlice returns when it is time for a slice, or reports false if it is time to leave.
func (v *Visit) awaitSlice() bool {
	for len(v.reply.Slices) >= v.command.Slices {
		v.sendReply()
		v.command = v.agent.receive()
		switch v.command.Verb {
		case Settle:
			v.peer = v.command.Peer
			v.seat.take(v.command.Core)
			v.reply.Collection, v.reply.Runway = collect()
			makeGarbage(v.command.Garbage, v.reply.Runway)
		case Run:
			v.counts = v.command.Count
			v.byCPU = v.command.Turn == Together
		default:
			return false
		}
	}
	for len(v.command.Stores) > 0 && v.command.Stores[0].Slice <= len(v.reply.Slices) {
		v.command.Stores[0].apply()
		v.command.Stores = v.command.Stores[1:]
	}
	v.seat.keep()
	v.sampler.sliceStarts(v.command.Sample, v.seat.thread, v.inLoop)
	v.awaitTurn()
	v.heap.sliceStarts()
	v.waits = readWaits()
	v.cpu = cpuTime()
	v.wall = time.Now()
	return true
}

func (v *Visit) endSlice() {
	s := v.lap
	s.Wall = time.Since(v.wall)
	s.CPU = cpuTime() - v.cpu
	s.Waited = readWaits() != v.waits
	v.reply.Slices = append(v.reply.Slices, s)
	v.tracer.sliceEnds()
	if v.counts && (v.spawned || runtime.NumGoroutine() > v.benchmark.Depth() || hasChildren()) {
		v.reply.Shares = true
	}
	v.endTurn()
}

func (v *Visit) awaitTurn() {
	switch v.command.Turn {
	case First:
		if len(v.reply.Slices) == 0 { // the peer may not have its command yet
			awaitPeer()
		}
		v.signalPeer(syscall.SIGSTOP)
	case Second:
		if len(v.reply.Slices) == 0 {
			wakePeer()
			awaitPeer()
		}
		v.signalPeer(syscall.SIGSTOP)
	case Together:
		wakePeer()
		awaitPeer()
	}
}

// endTurn lets the peer run, and returns after its slice. So neither replies while the other is timed.
func (v *Visit) endTurn() {
	if v.command.Turn != First && v.command.Turn != Second {
		return
	}
	v.signalPeer(syscall.SIGCONT)
	wakePeer()
	if v.command.Turn == First || len(v.reply.Slices) < v.command.Slices {
		awaitPeer()
	}
}

func (v *Visit) signalPeer(s syscall.Signal) {
	if v.peer != 0 {
		_ = syscall.Kill(-v.peer, s) // if it has ended, the tool sees that
	}
}

func (v *Visit) noteReported() {
	var metrics map[string]float64
	v.reply.Bytes, metrics = v.benchmark.Reported()
	for unit, value := range metrics {
		v.reply.Metrics = append(v.reply.Metrics, Metric{unit, value})
	}
}

func (v *Visit) sendReply() {
	v.reply.Traced = v.tracer.finding()
	v.agent.send(v.reply)
	v.reply.Slices = v.reply.Slices[:0]
	v.reply.Metrics = v.reply.Metrics[:0]
}
