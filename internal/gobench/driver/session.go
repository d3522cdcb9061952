package driver

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/agent"
	"github.com/crossover/crossover/internal/gobench/agent/inside"
	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/measure/host"
)

// A session is a process of each side, or of one, whose agents get the same commands.
//
// After an error it sends nothing more, and each command returns replies that measure nothing.
// So a caller may check err once, after many.
type session struct {
	processes []*agent.Process
	outputs   []*transcript
	timeout   time.Duration
	kill      func()
	err       error
	core      int // to settle on
	procs     int // that the user has asked for, or 0

	replies []inside.Reply // to the last command

	likely time.Duration // about the most that the next command takes, if that is known
}

// patience returns how long to wait for what should take about some time. Two processes may never get on, as
// when their set-up takes a lock, and a whole timeout for each such benchmark would use up the budget.
func patience(likely time.Duration) time.Duration {
	const least, factor = 5 * time.Second, 10
	return least + factor*likely
}

// newSession returns the commands that are to be started for it.
func (r Runner) newSession(ctx context.Context, binaries ...*build.Binary) (*session, []*child.Cmd) {
	ctx, kill := context.WithCancel(ctx)
	s := &session{timeout: r.Timeout, kill: kill, core: host.Core(), replies: make([]inside.Reply, len(binaries))}
	s.procs = binaries[0].Procs
	var cmds []*child.Cmd
	for _, b := range binaries {
		cmd := b.Command(ctx, benchArgs(".", Iterations(1))...) // the agent chooses among them
		output := newTranscript("")
		cmd.Stdout, cmd.Stderr = output, output
		cmds = append(cmds, cmd)
		s.outputs = append(s.outputs, output)
	}
	return s, cmds
}

func (r Runner) startPair(ctx context.Context, binaries Binaries) *session {
	s, cmds := r.newSession(ctx, binaries[:]...)
	s.processes, s.err = agent.StartPair([2]*child.Cmd(cmds))
	return s
}

func (r Runner) startAlone(ctx context.Context, b *build.Binary, traceFile string) *session {
	s, cmds := r.newSession(ctx, b)
	var p *agent.Process
	if p, s.err = agent.StartAlone(cmds[0], traceFile); s.err == nil {
		s.processes = []*agent.Process{p}
	}
	return s
}

// do sends each process a command, and waits for their replies.
func (s *session) do(command func(side int) inside.Command) {
	if s.err == nil {
		for side, p := range s.processes {
			p.Send(command(side))
		}
		s.receive()
	}
	if s.err != nil {
		for side := range s.replies {
			s.replies[side] = inside.Reply{Slices: make([]inside.Slice, 1)}
		}
	}
}

// receive waits for all the processes at once, since one that has ended may have left the other stopped.
func (s *session) receive() {
	start, limit := time.Now(), s.timeout*time.Duration(len(s.processes))
	if s.likely > 0 {
		limit, s.likely = min(limit, patience(s.likely)), 0
	}
	errs := make(chan error)
	for side, p := range s.processes {
		p.SetDeadline(start.Add(limit))
		go func() {
			var err error
			s.replies[side], err = p.Receive()
			errs <- err
		}()
	}
	for range s.processes {
		if s.err = cmp.Or(s.err, <-errs); s.err != nil {
			limit = 0
		}
		for _, p := range s.processes {
			p.SetDeadline(start.Add(min(limit, patience(time.Since(start)))))
		}
	}
}

func (s *session) seek(name string) {
	s.do(func(int) inside.Command { return inside.Command{Verb: inside.Seek, Name: name} })
}

func (s *session) leave() {
	s.do(func(int) inside.Command { return inside.Command{Verb: inside.Leave} })
}

// settle puts both sides on one core. If the benchmark shares its work, they keep their processors, and
// each stops all of the other during its turns.
//
// A warm heap is as a long run has it. All its pages have been touched, and the next collection is a random
// distance away, so that a short run has its share of them on average. That distance is the same on both
// sides, so that it cancels.
func (s *session) settle(shares, warmHeap bool) {
	if len(s.processes) > 1 { // the best one may have changed
		s.core = host.Core()
	}
	var garbage float64
	if warmHeap {
		garbage = 1 + rand.Float64()
	}
	s.do(func(side int) inside.Command {
		c := inside.Command{Verb: inside.Settle, Core: s.core, Garbage: garbage}
		if shares {
			c.Core = inside.AnyCore
		}
		if shares && len(s.processes) > 1 {
			c.Peer = s.processes[1-side].Group()
		}
		return c
	})
}

// A series is some slices of n iterations.
type series struct {
	n, slices int
	count     bool // as inside.Command's
	together  bool // and not in turn
	stores    []inside.Store
	sample    inside.Sampling
}

// run runs a series on each side.
func (s *session) run(r series) {
	first := rand.IntN(len(s.replies))
	s.do(func(side int) inside.Command {
		c := inside.Command{Verb: inside.Run, N: r.n, Slices: r.slices, Count: r.count, Stores: r.stores}
		c.Sample = r.sample
		switch {
		case len(s.replies) == 1:
			c.Turn = inside.Alone
		case r.together:
			c.Turn = inside.Together
		case side == first:
			c.Turn = inside.First
		default:
			c.Turn = inside.Second
		}
		return c
	})
}

// close lets the processes clean up, and kills them if that takes too long.
func (s *session) close() {
	defer s.kill()
	defer time.AfterFunc(s.timeout, s.kill).Stop()
	if errors.Is(s.err, os.ErrDeadlineExceeded) {
		s.kill()
	}
	var all sync.WaitGroup
	for _, p := range s.processes {
		p.Dismiss()
		all.Go(func() { _ = p.Wait() }) // a failure that matters has left a command without its reply
	}
	all.Wait()
}
