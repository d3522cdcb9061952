package driver

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
	"github.com/crossover/crossover/internal/measure/host"
)

// A session is a process whose agent runs slices on command.
//
// After an error it sends nothing more, and each command returns a reply that measures nothing.
// So a caller may check err once, after many.
type session struct {
	process *agent.Process // nil if it did not start
	timeout time.Duration
	kill    func()
	err     error
	core    int // to settle on
	procs   int // that the user has asked for, or 0

	reply inside.Reply // to the last command
}

func (r Runner) startSession(ctx context.Context, b *build.Binary) *session {
	ctx, kill := context.WithCancel(ctx)
	s := &session{timeout: r.Timeout, kill: kill, core: host.Core(), procs: b.Procs}
	s.process, s.err = agent.Start(b.Command(ctx, benchArgs(".", Iterations(1))...)) // the agent chooses among them
	return s
}

// do sends a command, and waits for its reply.
func (s *session) do(command inside.Command) {
	if s.err == nil {
		s.process.Send(command)
		s.process.SetDeadline(time.Now().Add(s.timeout))
		s.reply, s.err = s.process.Receive()
	}
	if s.err != nil {
		s.reply = inside.Reply{Slices: make([]inside.Slice, 1)}
	}
}

func (s *session) seek(name string) { s.do(inside.Command{Verb: inside.Seek, Name: name}) }

func (s *session) leave() { s.do(inside.Command{Verb: inside.Leave}) }

// settle holds the benchmark to one core, unless it shares its work.
//
// A warm heap is as a long run has it. All its pages have been touched, and the next collection is a random
// distance away, so that a short run has its share of them on average.
func (s *session) settle(shares, warmHeap bool) {
	c := inside.Command{Verb: inside.Settle, Core: s.core}
	if shares {
		c.Core = inside.AnyCore
	}
	if warmHeap {
		c.Garbage = 1 + rand.Float64()
	}
	s.do(c)
}

// A series is some slices of n iterations.
type series struct {
	n, slices int
	count     bool // as inside.Command's
	stores    []inside.Store
	sample    inside.Sampling
}

func (s *session) run(r series) {
	s.do(inside.Command{Verb: inside.Run, N: r.n, Slices: r.slices, Count: r.count, Stores: r.stores, Sample: r.sample})
}

// close lets the process clean up, and kills it if that takes too long.
func (s *session) close() {
	defer s.kill()
	defer time.AfterFunc(s.timeout, s.kill).Stop()
	if errors.Is(s.err, os.ErrDeadlineExceeded) {
		s.kill()
	}
	if s.process != nil {
		s.process.Dismiss()
		_ = s.process.Wait() // a failure that matters has left a command without its reply
	}
}
